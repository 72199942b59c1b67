import { deviceOf, type GraphDeclaration, writes } from './declarations.js';
import type { Lifetime, Zeroing } from './plan.js';
import { usageFlagsOf, zeroingFlagOf } from './usage-flags.js';

/** Finds the first and last step that uses each attachment, and the usage flags and devices that it needs. */
export function findLifetimes(
  { attachments, scopes }: GraphDeclaration,
  live: readonly number[],
  zeroings: readonly (readonly Zeroing[])[],
): (Lifetime | undefined)[] {
  const lifetimes = attachments.map((): Lifetime | undefined => undefined);
  live.forEach((index, step) => {
    const scope = scopes[index];
    for (const use of scope.uses) {
      const { shape } = attachments[use.attachment];
      const lifetime = lifetimes[use.attachment] ?? {
        first: step,
        last: step,
        usage: shape.usage,
        deviceMask: 0,
        isWritten: false,
        viewFormat: undefined,
      };
      lifetime.last = step;
      lifetime.usage |= usageFlagsOf(use, shape);
      lifetime.deviceMask |= 1 << deviceOf(scope, use);
      lifetime.isWritten ||= writes(use);
      lifetime.viewFormat ??= use.viewFormat;
      lifetimes[use.attachment] = lifetime;
    }
    for (const { attachment } of zeroings[step]) {
      (lifetimes[attachment] as Lifetime).usage |= zeroingFlagOf(attachments[attachment].shape);
    }
  });
  return lifetimes;
}
