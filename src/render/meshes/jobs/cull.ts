import { rangeJob } from '../../../shared/jobs.js';
import { kernelsOf } from '../../../shared/kernels.js';
import { type DrawListSink, DrawListWriter } from '../../drawing/jobs/draw-list-writer.js';
import { type Columns, LAYER_SHIFT } from '../../scene/jobs/columns.js';
import base64 from './cull.as';

export interface CullView {
  sink: DrawListSink;
  /** The address of its planes. */
  shape: number;
  layers: number;
}

/** Few enough to stay in the cache from one view to the next. */
const CHUNK_ROWS = 1024;
const kernels = /* @__PURE__ */ kernelsOf<{ cull(...numbers: number[]): number }>(base64);

/** The arrays that `cull` in cull.as takes. `packets` has each part's packet, or −1. */
export function cullArguments({ spheres, states, links, worlds, levelRanges }: Columns, packets: Int32Array): number[] {
  return [spheres, states, links, worlds, levelRanges, packets].map(({ byteOffset }) => byteOffset);
}

/** Adds each row's packet to every view that sees the row. */
export const cullMeshes = /* @__PURE__ */ rangeJob<{ addresses: number[]; views: CullView[] }>(
  'heddle/cull',
  (range, data, { arena, heap }) => {
    const { cull } = kernels(heap);
    const writers = data.views.map(({ sink }) => new DrawListWriter(arena, sink, range));
    for (let first = range.first; first < range.end; first += CHUNK_ROWS) {
      const end = Math.min(first + CHUNK_ROWS, range.end);
      for (let index = 0; index < writers.length; index++) {
        const { shape, layers } = data.views[index];
        const entries = 4 * writers[index].reserve(end - first);
        writers[index].commit(cull(first, end, entries, shape, layers << LAYER_SHIFT, ...data.addresses));
      }
    }
  },
);
