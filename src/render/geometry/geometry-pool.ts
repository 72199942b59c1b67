import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { BufferUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { RangeAllocator } from '../../shared/range-allocator.js';
import type { CheckedGeometry } from './check-geometry.js';
import { packGeometry, type VertexLayout, vertexLayoutOf } from './vertex-layout.js';

const LEAST_PAGE_WORDS = 1 << 14;
/** Pages grow up to this, unless one geometry needs more. */
const USUAL_PAGE_WORDS = 1 << 24;
/** Geometries that lie side by side are uploaded together, up to this many words. */
const UPLOAD_WORDS = 1 << 21;

/** One buffer that holds many geometries. Draws from one page need no binding between them. */
export interface GeometryPage {
  readonly id: number;
  readonly buffer: Buffer;
  readonly free: RangeAllocator;
}

/** Where one state of a geometry lies on the GPU. */
export interface GeometrySlot {
  readonly id: number;
  readonly data: CheckedGeometry;
  readonly layout: VertexLayout;
  readonly page: GeometryPage;
  /** In words. */
  readonly start: number;
  users: number;
}

/** Keeps the geometry of all a renderer's scenes in a few large buffers. Main thread only. */
export class GeometryPool extends Owned {
  private readonly buffers: BufferPool;
  private readonly maxWords: number;
  private readonly slots = new Map<CheckedGeometry, GeometrySlot>();
  private readonly pages = new Set<GeometryPage>();
  private unwritten: GeometrySlot[] = [];
  private nextId = 0;

  constructor(rhi: Rhi) {
    super();
    this.buffers = new BufferPool(rhi, { name: 'geometry', usage: BufferUsage.STORAGE | BufferUsage.INDEX });
    const { maxStorageBufferBindingSize, maxBufferSize } = rhi.devices[0].limits;
    this.maxWords = Math.floor(Math.min(maxStorageBufferBindingSize, maxBufferSize, 2 ** 31) / 4);
  }

  /** The words that a geometry would add to the pool. */
  wordsNeededFor(data: CheckedGeometry): number {
    return this.slots.has(data) ? 0 : vertexLayoutOf(data).size;
  }

  /** Counts a user of a geometry that is not empty. `expectedWords` is about to be acquired in all, and sizes a new page. */
  acquire(data: CheckedGeometry, expectedWords: number): GeometrySlot {
    const slot = this.slots.get(data) ?? this.place(data, expectedWords);
    slot.users++;
    return slot;
  }

  release(slot: GeometrySlot): void {
    if (--slot.users > 0) return;
    const { page } = slot;
    this.slots.delete(slot.data);
    page.free.free(slot.start, slot.layout.size);
  }

  /** Uploads what was acquired, and frees the pages that have become empty. */
  flush(): void {
    const slots = this.unwritten.filter((slot) => slot.users > 0);
    this.unwritten = [];
    for (let first = 0, end = 1; first < slots.length; first = end++) {
      const { page, start } = slots[first];
      let size = slots[first].layout.size;
      for (; slots[end]?.page === page && slots[end].start === start + size && size < UPLOAD_WORDS; end++) {
        size += slots[end].layout.size;
      }
      const floats = new Float32Array(size);
      const words = new Uint32Array(floats.buffer);
      for (const slot of slots.slice(first, end))
        packGeometry(slot.data, slot.layout, floats, words, slot.start - start);
      page.buffer.write(4 * start, words);
    }
    for (const page of this.pages) {
      if (4 * page.free.available < page.buffer.size) continue;
      page.buffer.dispose();
      this.pages.delete(page);
    }
  }

  dispose(): void {
    this.buffers.dispose();
  }

  private place(data: CheckedGeometry, expectedWords: number): GeometrySlot {
    const layout = vertexLayoutOf(data);
    if (layout.size > this.maxWords) {
      const sizes = `${4 * layout.size} bytes, and this device binds at most ${4 * this.maxWords}`;
      fail('limit-exceeded', `geometry "${data.name}" takes ${sizes}; split it`);
    }
    let page: GeometryPage | undefined;
    let start = -1;
    let heldWords = 0;
    for (page of this.pages) {
      start = page.free.allocate(layout.size);
      if (start >= 0) break;
      heldWords += page.buffer.size / 4;
    }
    if (!page || start < 0) {
      // A quarter to spare, so that the next few additions share the page, and thus its batches.
      const wanted = Math.max(Math.ceil(1.25 * expectedWords), heldWords, LEAST_PAGE_WORDS);
      page = this.addPage(Math.max(Math.min(wanted, USUAL_PAGE_WORDS, this.maxWords), layout.size));
      start = page.free.allocate(layout.size);
    }
    const slot = { id: this.nextId++, data, layout, page, start, users: 0 };
    this.slots.set(data, slot);
    this.unwritten.push(slot);
    return slot;
  }

  private addPage(words: number): GeometryPage {
    const buffer = this.buffers.createBuffer({ name: 'geometry page', size: 4 * words });
    const page = { id: this.nextId++, buffer, free: new RangeAllocator() };
    page.free.free(0, words);
    this.pages.add(page);
    return page;
  }
}
