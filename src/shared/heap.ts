import { fail } from './errors.js';
import { alignUp, BLOCK_ALIGNMENT, HeapView, PAGE_BYTES } from './heap-view.js';
import { RangeAllocator } from './range-allocator.js';

/** The kinds of array that can live on the heap and be part of a job's data. */
export type SharedArray =
  Float32Array | Float64Array | Int32Array | Uint32Array | Int16Array | Uint16Array | Int8Array | Uint8Array;

/** The constructor of a `SharedArray`. */
export interface SharedArrayType<Array extends SharedArray> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Array;
  readonly BYTES_PER_ELEMENT: number;
}

/** Addresses are stored as signed 32-bit integers. */
export const MAX_HEAP_BYTES = 2 ** 31 - PAGE_BYTES;
const FIRST_PAGES = 16;

function createMemory(limit: number): WebAssembly.Memory {
  if (!(limit >= FIRST_PAGES * PAGE_BYTES && limit <= MAX_HEAP_BYTES)) {
    fail('invalid-argument', `heapLimit must be from ${FIRST_PAGES * PAGE_BYTES} to ${MAX_HEAP_BYTES}, not ${limit}`);
  }
  // Phones refuse to reserve a large maximum, so ask for less until they agree.
  for (let maximum = Math.floor(limit / PAGE_BYTES); ; maximum >>= 1) {
    try {
      return new WebAssembly.Memory({ initial: FIRST_PAGES, maximum, shared: true });
    } catch (error) {
      if (maximum < 2 * FIRST_PAGES) fail('out-of-memory', 'the shared heap cannot be created', error);
    }
  }
}

/** The memory that all threads share. Main thread only. Jobs see it as a `HeapView`. */
export class Heap extends HeapView {
  private readonly freed = new RangeAllocator();
  /** The size of each live block, by address. */
  private readonly blocks = new Map<number, number>();
  /** @internal How many quarantines have begun. */
  quarantinesBegun = 0;
  /** Oldest first, each with what was freed between its start and the next one's. */
  private readonly quarantines: { isOver: boolean; postponed: (() => void)[] }[] = [];

  /** @internal */
  constructor(limit = MAX_HEAP_BYTES) {
    super(createMemory(limit));
  }

  /** Bytes that are allocated and not yet freed. */
  get usedBytes(): number {
    return this.size - this.freed.available;
  }

  /** A zeroed array that jobs on every thread can read and write. */
  allocate<Array extends SharedArray>(type: SharedArrayType<Array>, length: number): Array {
    if (!Number.isInteger(length) || length < 0) {
      fail('invalid-argument', `an array's length must be a whole number, not ${length}`);
    }
    const address = this.allocateBytes(length * type.BYTES_PER_ELEMENT);
    return new type(this.bytes.buffer, address, length);
  }

  /** Frees an array from `allocate`. No job may still be using it. */
  free(array: SharedArray): void {
    if (!this.holds(array)) fail('invalid-argument', 'the array to free is not on this heap');
    this.freeBytes(array.byteOffset);
  }

  /** @internal */
  allocateBytes(byteLength: number): number {
    const size = alignUp(Math.max(byteLength, 1), BLOCK_ALIGNMENT);
    let address = this.freed.allocate(size);
    if (address < 0) address = this.claim(size);
    else this.bytes.fill(0, address, address + size);
    this.blocks.set(address, size);
    return address;
  }

  /** @internal */
  freeBytes(address: number): void {
    const size = this.blocks.get(address) ?? fail('invalid-argument', 'the array was freed already, or is part of one');
    this.blocks.delete(address);
    this.reclaim(address, size);
  }

  /** @internal Takes back bytes that some thread got from `claim`. */
  reclaim(address: number, byteLength: number): void {
    this.sync();
    this.whenSafe(() => this.freed.free(address, alignUp(byteLength, BLOCK_ALIGNMENT)));
  }

  /** @internal Keeps all memory from being used again until `isDead` resolves: a worker given up on may still write. */
  quarantine(isDead: Promise<unknown>): void {
    const { quarantines } = this;
    const quarantine = { isOver: false, postponed: [] };
    quarantines.push(quarantine);
    this.quarantinesBegun++;
    void isDead.then(() => {
      quarantine.isOver = true;
      while (quarantines[0]?.isOver) for (const action of quarantines.shift()?.postponed ?? []) action();
    });
  }

  /** @internal Runs `action`, which makes memory reusable, once the quarantines that have begun so far are over. */
  whenSafe(action: () => void): void {
    const latest = this.quarantines.at(-1);
    if (latest) latest.postponed.push(action);
    else action();
  }
}
