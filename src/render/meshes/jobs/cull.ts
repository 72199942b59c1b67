import { rangeJob } from '../../../shared/jobs.js';
import { kernelsOf } from '../../../shared/kernels.js';
import { type DrawListSink, DrawListWriter } from '../../drawing/jobs/draw-list-writer.js';
import { type SortData, sortRange } from '../../drawing/jobs/sort-lists.js';
import { type Columns, LAYER_SHIFT } from '../../scene/jobs/columns.js';
import hex from './cull.as';

export interface CullView {
  sink: DrawListSink;
  /** The address of its planes. */
  shape: number;
  layers: number;
}

/** Few enough to stay in the cache from one view to the next. */
const CHUNK_ROWS = 1024;
const kernels = /* @__PURE__ */ kernelsOf<{ cull(...numbers: number[]): number }>(hex);

/** The arrays that `cull` in cull.as takes. `packets` has each part's packet, or −1. */
export function cullArguments({ spheres, states, links, worlds, levelRanges }: Columns, packets: Int32Array): number[] {
  return [spheres, states, links, worlds, levelRanges, packets].map(({ byteOffset }) => byteOffset);
}

export interface CullData {
  addresses: number[];
  views: CullView[];
  /** Lists for the thread that culls the last rows to sort, and the word of the heap that counts the rows left. */
  finale?: SortData & { rowsLeft: number };
}

/** Adds each row's packet to every view that sees the row. */
export const cullMeshes = /* @__PURE__ */ rangeJob<CullData>('heddle/cull', (range, data, context) => {
  const { arena, heap } = context;
  const { addresses, views, finale } = data;
  const { cull } = kernels(heap);
  const writers = views.map(({ sink }) => new DrawListWriter(arena, sink, range));
  for (let first = range.first; first < range.end; first += CHUNK_ROWS) {
    const end = Math.min(first + CHUNK_ROWS, range.end);
    for (let index = 0; index < writers.length; index++) {
      const { shape, layers } = views[index];
      const entries = 4 * writers[index].reserve(end - first);
      writers[index].commit(cull(first, end, entries, shape, layers << LAYER_SHIFT, ...addresses));
    }
  }
  const rows = range.end - range.first;
  // The subtraction orders the entries of every other range before this thread's reads.
  if (!finale || Atomics.sub(heap.i32, finale.rowsLeft, rows) !== rows) return;
  heap.sync();
  sortRange({ first: 0, end: finale.lists.length }, finale, context);
});
