import type { Heap } from '../../shared/heap.js';
import { RangeAllocator } from '../../shared/range-allocator.js';
import { withRoomFor } from '../../shared/resize.js';

/** A block is 2 to this power floats. */
export const POSE_BLOCK_SHIFT = 10;
const MAX_FLOATS = 2 ** 29;

/** Joint palettes and morph weights, which jobs write and the vertex shader reads. Main thread only. */
export class PoseTable {
  /** The floats in use end here. */
  end = 4;
  /** One byte a block: whether it must be uploaded. */
  staleBlocks = new Uint8Array(1);
  isStale = false;
  /** `values` as it last was, which can be read at any time. */
  current: Float32Array;
  private readonly unused = new RangeAllocator();

  constructor(private readonly heap: Heap) {
    this.current = heap.allocate(Float32Array, 64);
    // Offset 0 means "none".
    this.unused.free(4, MAX_FLOATS);
  }

  /** Read it anew each frame, and only when no job is using it: it moves when it grows. */
  get values(): Float32Array {
    this.current = withRoomFor(this.heap, this.current, this.end);
    return this.current;
  }

  /** The offset of that many floats, a multiple of 4. Their contents are undefined. */
  allocate(floats: number): number {
    const offset = this.unused.allocate(rounded(floats));
    this.end = Math.max(this.end, offset + rounded(floats));
    if (this.end >> POSE_BLOCK_SHIFT >= this.staleBlocks.length) {
      const larger = new Uint8Array(2 * (this.end >> POSE_BLOCK_SHIFT));
      larger.set(this.staleBlocks);
      this.staleBlocks = larger;
    }
    return offset;
  }

  free(offset: number, floats: number): void {
    this.unused.free(offset, rounded(floats));
  }

  /** Says that this frame writes those floats. */
  markStale(offset: number, floats: number): void {
    const last = (offset + floats - 1) >> POSE_BLOCK_SHIFT;
    for (let block = offset >> POSE_BLOCK_SHIFT; block <= last; block++) this.staleBlocks[block] = 1;
    this.isStale = true;
  }

  dispose(): void {
    this.heap.free(this.current);
  }
}

const rounded = (floats: number): number => Math.max((floats + 3) & ~3, 4);
