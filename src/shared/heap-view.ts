import { fail } from './errors.js';

export const PAGE_BYTES = 65536;
/** Blocks start on a cache line, so that threads which write different blocks never share one. */
export const BLOCK_ALIGNMENT = 64;
/** The word that holds the first address nobody has claimed. It starts at 0, which stands for one block in. */
const TOP = 0;
const LEAST_GROWTH_PAGES = 64;

export const alignUp = (size: number, alignment: number): number => Math.ceil(size / alignment) * alignment;

/** One thread's view of the shared heap. Addresses are byte offsets, and 0 is never one. Any thread. */
export class HeapView {
  bytes!: Uint8Array;
  i32!: Int32Array;
  f32!: Float32Array;
  f64!: Float64Array;
  /** Each growth makes a new buffer object, and arrays over the earlier ones stay valid. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();

  /** @internal */
  constructor(
    /** For WebAssembly of your own to work on the heap in place. */
    readonly memory: WebAssembly.Memory,
  ) {
    this.takeViews();
  }

  /** How many bytes have been claimed. */
  get size(): number {
    return Atomics.load(this.i32, TOP) + BLOCK_ALIGNMENT;
  }

  /** Whether the array is a view of this heap. */
  holds(array: ArrayBufferView): boolean {
    return this.buffers.has(array.buffer);
  }

  /** Makes the views cover all that any thread has claimed. Call before reading at an address from another thread. */
  sync(): void {
    if (this.size > this.bytes.length) this.takeViews();
  }

  /** @internal Takes zeroed bytes from the top of the heap, growing it if need be. Lock-free. */
  claim(byteLength: number): number {
    const size = alignUp(byteLength, BLOCK_ALIGNMENT);
    for (;;) {
      const top = Atomics.load(this.i32, TOP);
      const address = top + BLOCK_ALIGNMENT;
      // Memory grows before the top moves, so whoever sees the new top can also reach the bytes below it.
      this.growTo(address + size);
      if (Atomics.compareExchange(this.i32, TOP, top, top + size) === top) return address;
    }
  }

  private growTo(end: number): void {
    if (end > this.bytes.length) this.takeViews();
    const missing = Math.ceil((end - this.bytes.length) / PAGE_BYTES);
    if (missing <= 0) return;
    if (!this.tryGrow(Math.max(missing, LEAST_GROWTH_PAGES))) this.tryGrow(missing);
    // Even after two refusals another thread may have grown it far enough.
    this.takeViews();
    if (end > this.bytes.length) {
      fail('out-of-memory', `the shared heap cannot grow to ${end} bytes; raise heapLimit, or use less memory`);
    }
  }

  private tryGrow(pages: number): boolean {
    try {
      this.memory.grow(pages);
      return true;
    } catch {
      return false;
    }
  }

  private takeViews(): void {
    // After another thread has grown the memory, `buffer` may be the old one until this thread asks to grow too.
    this.memory.grow(0);
    const { buffer } = this.memory;
    this.buffers.add(buffer);
    this.bytes = new Uint8Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }
}
