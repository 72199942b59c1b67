import type { Heap } from '../../shared/heap.js';
import { withRoomFor } from '../../shared/resize.js';

/** The rows that have a parent, by depth, so that each depth can be worked on in parallel once the one above is done. */
export class DepthLevels {
  /** The first is of depth 1. None is empty. */
  readonly levels: { rows: Int32Array; count: number }[] = [];
  /** For each row, its depth and its place in that level. It stays empty in a scene with no hierarchy. */
  private places = new Int32Array(0);

  constructor(private readonly heap: Heap) {}

  /** Puts a row at a depth, where 0 is none of the levels. */
  place(row: number, depth: number): void {
    const before = this.places[2 * row] ?? 0;
    if (before === depth) return;
    const { levels, heap } = this;
    if (2 * row >= this.places.length) {
      const larger = new Int32Array(2 * Math.ceil(1.5 * row + 64));
      larger.set(this.places);
      this.places = larger;
    }
    const { places } = this;
    while (levels.length < depth) levels.push({ rows: heap.allocate(Int32Array, 16), count: 0 });
    const to = levels[depth - 1];
    if (to) to.rows = withRoomFor(heap, to.rows, to.count + 1);

    if (before > 0) {
      const from = levels[before - 1];
      const last = from.rows[--from.count];
      from.rows[places[2 * row + 1]] = last;
      places[2 * last + 1] = places[2 * row + 1];
    }
    places[2 * row] = depth;
    if (to) {
      places[2 * row + 1] = to.count;
      to.rows[to.count++] = row;
    }
    while (levels.at(-1)?.count === 0) heap.free((levels.pop() as DepthLevels['levels'][number]).rows);
  }

  dispose(): void {
    for (const { rows } of this.levels.splice(0)) this.heap.free(rows);
  }
}
