import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import { checkLimit } from '../../rhi/checks.js';

/** Changed rows go up in at most this many writes, whatever their number. */
const MAX_WRITES = 8;
/** A write costs as much as copying about this many bytes, so shorter gaps between changed rows are uploaded too. */
const GAP_BYTES = 1024;

/** Cuts a sorted list of rows at its widest gaps, and returns where in the list each piece ends. */
function writeEnds(rows: readonly number[], stride: number): number[] {
  const gapBefore = (index: number): number => (rows[index] - rows[index - 1] - 1) * stride;
  const cuts = [...rows.keys()]
    .filter((index) => index > 0 && gapBefore(index) > GAP_BYTES)
    .sort((a, b) => gapBefore(b) - gapBefore(a))
    .slice(0, MAX_WRITES - 1);
  return [...cuts.sort((a, b) => a - b), rows.length];
}

/** The storage buffer that holds a row for each material of one type, and a copy of it. */
export class MaterialRows {
  /** Replaced by `upload` when the rows have outgrown it. */
  buffer: Buffer;
  private bytes: Uint8Array;
  private count = 0;
  private readonly freeRows: number[] = [];
  private readonly changedRows = new Set<number>();

  constructor(
    private readonly pool: BufferPool,
    private readonly name: string,
    private readonly stride: number,
  ) {
    this.bytes = new Uint8Array(stride * 16);
    this.buffer = pool.createBuffer({ name, size: this.bytes.length });
  }

  get isEmpty(): boolean {
    return this.freeRows.length === this.count;
  }

  allocate(): number {
    const { bytes, stride } = this;
    if (this.freeRows.length === 0 && this.count * stride === bytes.length) {
      const limit = Math.min(...this.buffer.devices.map(({ limits }) => limits.maxStorageBufferBindingSize));
      checkLimit(`the size of the rows of material type "${this.name}"`, bytes.length + stride, limit);
      this.bytes = new Uint8Array(Math.min(bytes.length * 2, limit - (limit % stride)));
      this.bytes.set(bytes);
    }
    return this.freeRows.pop() ?? this.count++;
  }

  free(row: number): void {
    this.freeRows.push(row);
  }

  write(row: number, data: Uint8Array): void {
    this.bytes.set(data, row * this.stride);
    this.changedRows.add(row);
  }

  /** Returns whether the buffer was replaced. */
  upload(): boolean {
    const { bytes, stride, buffer } = this;
    if (this.changedRows.size === 0) return false;
    if (buffer.size < bytes.length) {
      this.buffer = this.pool.createBuffer(
        { name: this.name, size: bytes.length },
        bytes.subarray(0, this.count * stride),
      );
      buffer.dispose();
    } else {
      const rows = [...this.changedRows].sort((a, b) => a - b);
      let first = 0;
      for (const end of rows.length > 1 ? writeEnds(rows, stride) : [1]) {
        buffer.write(rows[first] * stride, bytes.subarray(rows[first] * stride, (rows[end - 1] + 1) * stride));
        first = end;
      }
    }
    this.changedRows.clear();
    return this.buffer !== buffer;
  }
}
