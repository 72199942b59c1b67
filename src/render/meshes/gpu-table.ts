import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { BufferPool } from '../../rhi/buffers/buffer-pool.js';

/** Uploading this many bytes that have not changed costs about as much as one more call. */
const BYTES_WORTH_A_CALL = 16384;
const MOST_CALLS = 128;
/** Room for one element of any table. */
const LEAST_BYTES = 256;

/** Runs of blocks that have `bit` set, joined across gaps of up to `gap` blocks, as starts and ends. */
function staleRuns(blocks: Uint8Array, count: number, bit: number, gap: number): number[] {
  const runs: number[] = [];
  for (let block = 0; block < count; block++) {
    if ((blocks[block] & bit) === 0) continue;
    if (runs.length > 0 && block - runs[runs.length - 1] <= gap) runs[runs.length - 1] = block + 1;
    else runs.push(block, block + 1);
  }
  return runs;
}

/** A storage buffer that follows an array, by uploads of the blocks that changed. Main thread only. */
export class GpuTable {
  buffer: Buffer;

  constructor(
    private readonly pool: BufferPool,
    private readonly name: string,
    /** In elements of the array. */
    private readonly blockLength: number,
  ) {
    this.buffer = pool.createBuffer({ name, size: LEAST_BYTES });
  }

  /** Uploads the first `length` elements where `staleBlocks` has `bit`, and clears that bit. True if `buffer` is a new one. */
  upload(array: Float32Array | Uint32Array, length: number, staleBlocks: Uint8Array, bit = 1): boolean {
    const { blockLength } = this;
    const count = Math.ceil(length / blockLength);
    const grows = 4 * length > this.buffer.size;
    let runs = [0, count];
    if (grows) {
      const larger = this.pool.createBuffer({ name: this.name, size: array.byteLength });
      this.buffer.dispose();
      this.buffer = larger;
    } else {
      let gap = Math.ceil(BYTES_WORTH_A_CALL / (4 * blockLength));
      for (runs = staleRuns(staleBlocks, count, bit, gap); runs.length > 2 * MOST_CALLS; ) {
        gap *= 2;
        runs = staleRuns(staleBlocks, count, bit, gap);
      }
    }
    for (let run = 0; run < runs.length; run += 2) {
      const start = runs[run] * blockLength;
      this.buffer.write(4 * start, array.subarray(start, Math.min(runs[run + 1] * blockLength, length)));
      for (let block = runs[run]; block < runs[run + 1]; block++) staleBlocks[block] &= ~bit;
    }
    return grows;
  }
}
