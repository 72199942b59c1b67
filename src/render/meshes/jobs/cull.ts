import type { HeapView } from '../../../shared/heap-view.js';
import { rangeJob } from '../../../shared/jobs.js';
import { type DrawListSink, DrawListWriter } from '../../drawing/jobs/draw-list-writer.js';
import { ENTRY_WORDS } from '../../drawing/jobs/packet-layout.js';
import { type Columns, Flag, LAYER_SHIFT, LINK_SIZE, WORLD_SIZE } from '../../scene/jobs/columns.js';

export interface CullView {
  sink: DrawListSink;
  /** The index in the heap's doubles of six planes that face inwards, the plane that gives depth, and the level origin. */
  shape: number;
  layers: number;
}
export const VIEW_SHAPE_DOUBLES = 31;

export interface CullData extends Pick<Columns, 'spheres' | 'states' | 'links' | 'worlds' | 'levelRanges'> {
  /** Each part's packet, or -1. */
  packets: Int32Array;
  views: CullView[];
}

/** Few enough to stay in the cache from one view to the next. */
const CHUNK_ROWS = 1024;
const { drawn: DRAWN, mirrored: MIRRORED, level: LEVEL } = Flag;
const survivors = /* @__PURE__ */ new Int32Array(CHUNK_ROWS + 1);

/**
 * Lists the rows whose spheres reach inside the four side planes. It has no branch that depends on a row, since about
 * half would be guessed wrong.
 */
function testSides(first: number, end: number, spheres: Float32Array, shapes: Float64Array, at: number): number {
  const [ax, ay, az, aw, bx, by, bz, bw, cx, cy, cz, cw, dx, dy, dz, dw] = shapes.subarray(at, at + 16);
  let count = 0;
  for (let row = first; row < end; row++) {
    const x = spheres[row * 4];
    const y = spheres[row * 4 + 1];
    const z = spheres[row * 4 + 2];
    const reach = -spheres[row * 4 + 3];
    survivors[count] = row;
    count +=
      +(ax * x + ay * y + az * z + aw >= reach) &
      +(bx * x + by * y + bz * z + bw >= reach) &
      +(cx * x + cy * y + cz * z + cw >= reach) &
      +(dx * x + dy * y + dz * z + dw >= reach);
  }
  return count;
}

/** Applies the other tests to the survivors, writes an entry for each that passes, and returns how many did. */
function emit(count: number, data: CullData, view: CullView, heap: HeapView, start: number): number {
  const { spheres, states, links, packets, worlds, levelRanges } = data;
  const { i32, f32, f64 } = heap;
  const shape = view.shape | 0;
  const layers = view.layers << LAYER_SHIFT;
  const [nx, ny, nz, nw, fx, fy, fz, fw, dx, dy, dz, dw, ox, oy, oz] = f64.subarray(
    shape + 16,
    shape + VIEW_SHAPE_DOUBLES,
  );
  let at = start;
  for (let index = 0; index < count; index++) {
    const row = survivors[index];
    const state = states[row];
    if ((state & DRAWN) === 0 || (state & layers) === 0) continue;
    const x = spheres[row * 4];
    const y = spheres[row * 4 + 1];
    const z = spheres[row * 4 + 2];
    const reach = -spheres[row * 4 + 3];
    if (nx * x + ny * y + nz * z + nw < reach || fx * x + fy * y + fz * z + fw < reach) continue;
    if ((state & LEVEL) !== 0) {
      const world = row * WORLD_SIZE;
      const distance = Math.sqrt(
        (worlds[world + 3] - ox) ** 2 + (worlds[world + 7] - oy) ** 2 + (worlds[world + 11] - oz) ** 2,
      );
      if (distance < levelRanges[2 * row] || distance >= levelRanges[2 * row + 1]) continue;
    }
    const packet = packets[links[row * LINK_SIZE]];
    if (packet < 0) continue;
    i32[at] = (packet << 1) | +((state & MIRRORED) !== 0);
    i32[at + 1] = row;
    f32[at + 2] = dx * x + dy * y + dz * z + dw;
    at += ENTRY_WORDS;
  }
  return (at - start) / ENTRY_WORDS;
}

/** Adds each row's packet to every view that sees the row. */
export const cullMeshes = rangeJob<CullData>('heddle/cull', (range, data, { arena, heap }) => {
  const writers = data.views.map(({ sink }) => new DrawListWriter(arena, sink, range));
  for (let first = range.first; first < range.end; first += CHUNK_ROWS) {
    const end = Math.min(first + CHUNK_ROWS, range.end);
    for (let index = 0; index < writers.length; index++) {
      const view = data.views[index];
      const count = testSides(first, end, data.spheres, heap.f64, view.shape | 0);
      if (count > 0) writers[index].commit(emit(count, data, view, heap, writers[index].reserve(count)));
    }
  }
});
