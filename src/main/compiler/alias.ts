import type { GraphDeclaration } from './declarations.js';
import type { Lifetime, Plan, Slot } from './plan.js';

interface OpenSlot extends Slot {
  readonly shape: Slot['shape'] & { usage: number };
  viewFormat: Slot['viewFormat'];
  readonly attachments: number[];
}

/**
 * Gives each transient a slot. WebGPU cannot place resources in a heap, so only equal shapes share, and the slot has
 * the usage flags of them all. Buffers too must be equal in size, or `arrayLength` would tell aliasing on from off.
 */
export function alias(
  { attachments }: GraphDeclaration,
  lifetimes: readonly (Lifetime | undefined)[],
  isEnabled: boolean,
): Pick<Plan, 'slots' | 'slotOf'> {
  const spanOf = (index: number): Lifetime => lifetimes[index] as Lifetime;
  const transients = [...attachments.keys()].filter(
    (index) => lifetimes[index] && attachments[index].lifetime === 'transient',
  );
  const byEnd = transients.toSorted((a, b) => spanOf(a).last - spanOf(b).last);
  const slots: OpenSlot[] = [];
  const slotOf = attachments.map(() => -1);
  const freeByShape = new Map<string, number[]>();
  const freeListOf: number[][] = [];
  let ended = 0;

  for (const index of transients.sort((a, b) => spanOf(a).first - spanOf(b).first)) {
    const { first, usage, deviceMask, viewFormat } = spanOf(index);
    for (; isEnabled && spanOf(byEnd[ended]).last < first; ended++) {
      const freed = slotOf[byEnd[ended]];
      freeListOf[freed].push(freed);
    }
    const { shape } = attachments[index];
    const { format, dimension, width, height, extent, mipLevels, sampleCount, isCubemap } = shape;
    const key = [format, dimension, width, height, extent, mipLevels, sampleCount, isCubemap, deviceMask].join();
    const free = freeByShape.get(key) ?? [];
    freeByShape.set(key, free);
    const at = free.pop() ?? slots.push({ shape: { ...shape }, deviceMask, viewFormat, attachments: [] }) - 1;
    slots[at].shape.usage |= usage;
    slots[at].viewFormat ??= viewFormat;
    slots[at].attachments.push(index);
    slotOf[index] = at;
    freeListOf[at] = free;
  }
  return { slots, slotOf };
}
