import { fail } from '../../shared/errors.js';
import type { Buffer } from '../buffers/buffer.js';
import type { Image } from '../images/image.js';
import type { TransientHeapType } from './transient-options.js';

/** A resource that attachments take turns in. */
export interface Slot {
  readonly resource: Buffer | Image;
  readonly key: string;
  readonly bytes: number;
  /** The last round that used it. */
  lastRound: number;
}

/** Memory that the GPU refused is asked for again. */
const isUsable = ({ resource }: Slot): boolean => !resource.isRefused && !resource.isDisposed;

/** The resources of one budget. WebGPU cannot place resources in raw memory, so only equal descriptors share. */
export class TransientHeap {
  reservedBytes = 0;
  /** Of the slots that this round has used. */
  usedBytes = 0;
  /** Oldest first. */
  readonly slots = new Set<Slot>();
  private used: Slot[] = [];
  /** Stacks, which start a round with the oldest on top, so that the same requests get the same resources. */
  private readonly freeByKey = new Map<string, Slot[]>();
  private round = 0;

  constructor(
    readonly type: TransientHeapType,
    readonly budget: number,
  ) {}

  /** Whether the slots of this round can serve another. */
  get canRepeat(): boolean {
    return this.used.every(isUsable);
  }

  /** Starts a round with every slot free. */
  begin(): void {
    this.round++;
    this.used = [];
    this.usedBytes = 0;
    this.freeByKey.clear();
    for (const slot of [...this.slots].reverse()) this.release(slot);
  }

  /** Counts a round that uses the slots of the last. */
  repeat(): void {
    this.round++;
    for (const slot of this.used) slot.lastRound = this.round;
  }

  takeFree(key: string): Slot | undefined {
    const free = this.freeByKey.get(key);
    for (let slot = free?.pop(); slot; slot = free?.pop()) if (isUsable(slot)) return this.use(slot);
    return undefined;
  }

  takeNew(id: string, key: string, bytes: number, create: () => Buffer | Image): Slot {
    const needed = this.usedBytes + bytes;
    if (this.budget && needed > this.budget) {
      fail(
        'out-of-memory',
        `transient "${id}" takes the ${this.type} heap to ${needed} bytes, over its budget of ${this.budget}`,
      );
    }
    const slot = this.use({ resource: create(), key, bytes, lastRound: -1 });
    this.slots.add(slot);
    this.reservedBytes += bytes;
    if (this.budget) this.shrink(this.budget, 0);
    return slot;
  }

  release(slot: Slot): void {
    if (!this.freeByKey.get(slot.key)?.push(slot)) this.freeByKey.set(slot.key, [slot]);
  }

  /** Frees resources that have gone unused for more than `rounds`, stalest first, until `bytes` or fewer are left. */
  shrink(bytes: number, rounds: number): void {
    if (this.reservedBytes <= bytes) return;
    const stale = [...this.slots].filter(({ lastRound }) => this.round - lastRound > rounds);
    for (const slot of stale.sort((a, b) => a.lastRound - b.lastRound)) {
      if (this.reservedBytes <= bytes) return;
      this.slots.delete(slot);
      this.reservedBytes -= slot.bytes;
      slot.resource.dispose();
    }
  }

  private use(slot: Slot): Slot {
    if (slot.lastRound === this.round) return slot;
    slot.lastRound = this.round;
    this.used.push(slot);
    this.usedBytes += slot.bytes;
    return slot;
  }
}
