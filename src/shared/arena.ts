import { fail } from './errors.js';
import type { Heap } from './heap.js';
import { alignUp, type HeapView } from './heap-view.js';

// An arena's header, in words. USED counts all that was asked for, so it says how large the block should have been.
const USED = 0;
const BLOCK = 1;
const CAPACITY = 2;
const LAST_OVERFLOW = 3;
// An overflow block starts with the address of the one before it and its own size.
const OVERFLOW_HEADER_BYTES = 16;

const FIRST_CAPACITY = 65536;
const MAX_ALLOCATION = 2 ** 30;
const MAX_USED = 2 ** 31;

/** Scratch memory that lasts until its frame ends. Lock-free, so a dying worker blocks nobody. Any thread. */
export class Arena<View extends HeapView = HeapView> {
  /** @internal */
  constructor(
    readonly heap: View,
    /** @internal */
    readonly address: number,
  ) {}

  /** The address of that many bytes, aligned to 16, with undefined contents. The heap's views may be new afterwards. */
  allocate(byteLength: number): number {
    if (!(byteLength >= 0 && byteLength <= MAX_ALLOCATION)) {
      fail('limit-exceeded', `a frame allocation must be from 0 to ${MAX_ALLOCATION} bytes, not ${byteLength}`);
    }
    const { heap } = this;
    const header = this.address >> 2;
    const size = alignUp(byteLength, 16);
    // The add gives each caller a range of its own.
    const offset = Atomics.add(heap.i32, header + USED, size) >>> 0;
    if (offset + size <= heap.i32[header + CAPACITY]) return heap.i32[header + BLOCK] + offset;

    // Callers that catch a refusal could otherwise ask for so much that the count wraps, and the block is handed out again.
    if (offset + size > MAX_USED) Atomics.store(heap.i32, header + USED, MAX_USED);
    // A large overflow also takes room for all before it, so that once freed it can hold the whole frame by itself.
    const bytes = OVERFLOW_HEADER_BYTES + size + (offset <= size / 8 ? offset : 0);
    const overflow = heap.claim(bytes);
    heap.i32[(overflow >> 2) + 1] = bytes;
    // The exchange keeps the list whole when several threads add to it. It is read only after they have finished.
    heap.i32[overflow >> 2] = Atomics.exchange(heap.i32, header + LAST_OVERFLOW, overflow);
    return overflow + OVERFLOW_HEADER_BYTES;
  }
}

/** An arena as its owner sees it. Main thread only. */
export class FrameArena extends Arena<Heap> {
  /** @internal The heap's `quarantinesBegun` when its present use began. */
  since = 0;

  /** @internal */
  constructor(
    heap: Heap,
    private readonly onRelease: (arena: FrameArena) => void,
  ) {
    super(heap, heap.allocateBytes(16));
    this.resize(FIRST_CAPACITY);
  }

  /** @internal How many bytes it holds in one block. */
  get capacity(): number {
    return this.heap.i32[(this.address >> 2) + CAPACITY];
  }

  /** @internal Ends the use of all that was allocated. */
  release(): void {
    this.onRelease(this);
  }

  /** @internal Empties the arena, and makes it large enough to hold as much again in one block. */
  reset(): void {
    const { heap } = this;
    const header = this.address >> 2;
    heap.sync();
    for (let overflow = heap.i32[header + LAST_OVERFLOW]; overflow !== 0; overflow = heap.i32[overflow >> 2]) {
      heap.reclaim(overflow, heap.i32[(overflow >> 2) + 1]);
    }
    const used = heap.i32[header + USED] >>> 0;
    heap.i32[header + LAST_OVERFLOW] = 0;
    heap.i32[header + USED] = 0;
    // Overflows come only from the top of the heap. So near its limit a frame fits again only in the room that it freed.
    if (used > this.capacity && !this.resize(alignUp(used * 1.5, FIRST_CAPACITY))) this.resize(used);
  }

  private resize(capacity: number): boolean {
    const { heap } = this;
    const header = this.address >> 2;
    let block: number;
    try {
      block = heap.allocateBytes(capacity);
    } catch {
      // The old block still works. If a frame needs more than there is, that frame gets the error.
      return false;
    }
    if (heap.i32[header + BLOCK] !== 0) heap.freeBytes(heap.i32[header + BLOCK]);
    heap.i32[header + BLOCK] = block;
    heap.i32[header + CAPACITY] = capacity;
    return true;
  }
}
