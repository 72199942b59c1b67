import { fail } from '../../shared/errors.js';
import type { Buffer } from '../buffers/buffer.js';
import type { Image } from '../images/image.js';

export type TransientHeapType = 'buffer' | 'image' | 'renderTarget';

/** A resource that attachments take turns in. */
export interface Slot {
  readonly resource: Buffer | Image;
  readonly key: string;
  readonly bytes: number;
  isTaken: boolean;
  /** The last round of `begin` to `end` that used it. */
  lastRound: number;
}

/** The resources of one budget. WebGPU cannot place resources in raw memory, so only equal descriptors share. */
export class TransientHeap {
  reservedBytes = 0;
  /** By key, oldest first, so that the same requests get the same resources every frame. */
  private readonly slotsByKey = new Map<string, Slot[]>();
  readonly slots = new Set<Slot>();

  constructor(
    readonly type: TransientHeapType,
    readonly budget: number,
  ) {}

  findFree(key: string): Slot | undefined {
    return this.slotsByKey.get(key)?.find((slot) => !slot.isTaken);
  }

  add(id: string, key: string, bytes: number, round: number, create: () => Buffer | Image): Slot {
    const needed = this.bytesUsedIn(round) + bytes;
    if (this.budget && needed > this.budget) {
      fail(
        'out-of-memory',
        `transient "${id}" takes the ${this.type} heap to ${needed} bytes, over its budget of ${this.budget}`,
      );
    }
    const slot: Slot = { resource: create(), key, bytes, isTaken: false, lastRound: round };
    this.slotsByKey.set(key, [...(this.slotsByKey.get(key) ?? []), slot]);
    this.slots.add(slot);
    this.reservedBytes += bytes;
    if (this.budget) this.shrink(this.budget, round);
    // Memory that the GPU refused is asked for again next time.
    slot.resource.allocated().catch(() => this.forget(slot));
    return slot;
  }

  bytesUsedIn(round: number): number {
    let bytes = 0;
    for (const slot of this.slots) if (slot.lastRound === round) bytes += slot.bytes;
    return bytes;
  }

  /** Frees resources last used before round `before`, stalest first, until `bytes` or fewer are left. */
  shrink(bytes: number, before: number): void {
    if (this.reservedBytes <= bytes) return;
    const stale = [...this.slots].filter((slot) => slot.lastRound < before).sort((a, b) => a.lastRound - b.lastRound);
    for (const slot of stale) {
      if (this.reservedBytes <= bytes) return;
      this.forget(slot);
      this.slots.delete(slot);
      this.reservedBytes -= slot.bytes;
      slot.resource.dispose();
    }
  }

  private forget(slot: Slot): void {
    const rest = this.slotsByKey.get(slot.key)?.filter((other) => other !== slot) ?? [];
    if (rest.length) this.slotsByKey.set(slot.key, rest);
    else this.slotsByKey.delete(slot.key);
  }
}
