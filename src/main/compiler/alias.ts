import type { GraphDeclaration } from './declarations.js';
import type { Lifetime, Plan, Slot } from './plan.js';

interface OpenSlot extends Slot {
  shape: Slot['shape'];
  viewFormat: Slot['viewFormat'];
  readonly attachments: number[];
}

/**
 * Gives each transient a slot. WebGPU cannot place resources in a heap, so only equal shapes share, and the slot has
 * the usage flags of them all. Buffers too must be equal in size, or `arrayLength` would tell aliasing on from off.
 */
export function alias(
  { attachments, scopes }: GraphDeclaration,
  lifetimes: readonly (Lifetime | undefined)[],
  isEnabled: boolean,
): Pick<Plan, 'slots' | 'slotOf'> {
  const starting = scopes.map((): number[] => []);
  const ending = scopes.map((): number[] => []);
  lifetimes.forEach((lifetime, index) => {
    if (!lifetime || attachments[index].lifetime !== 'transient') return;
    starting[lifetime.first].push(index);
    ending[lifetime.last].push(index);
  });

  const slots: OpenSlot[] = [];
  const slotOf = attachments.map(() => -1);
  const freeByShape = new Map<string, number[]>();
  const freeListOf: number[][] = [];
  starting.forEach((started, step) => {
    for (const index of started) {
      const { shape } = attachments[index];
      const { usage, deviceMask, viewFormat } = lifetimes[index] as Lifetime;
      const { format, dimension, width, height, extent, mipLevels, sampleCount, isCubemap } = shape;
      const key = [format, dimension, width, height, extent, mipLevels, sampleCount, isCubemap, deviceMask].join();
      const free = freeByShape.get(key) ?? [];
      freeByShape.set(key, free);
      const at = free.pop() ?? slots.push({ shape, deviceMask, viewFormat, attachments: [] }) - 1;
      slots[at].shape = { ...shape, usage: slots[at].shape.usage | usage };
      slots[at].viewFormat ??= viewFormat;
      slots[at].attachments.push(index);
      slotOf[index] = at;
      freeListOf[at] = free;
    }
    if (isEnabled) for (const index of ending[step]) freeListOf[slotOf[index]].push(slotOf[index]);
  });
  return { slots, slotOf };
}
