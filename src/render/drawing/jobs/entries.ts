import type { Arena } from '../../../shared/arena.js';
import { fail } from '../../../shared/errors.js';
import { kernelsOf } from '../../../shared/kernels.js';
import hex from './entries.as';
import { SEGMENT_WORDS, Segment } from './packet-layout.js';

const kernels = /* @__PURE__ */ kernelsOf<Record<'count' | 'scatter', (...numbers: number[]) => number>>(hex);

/** An array in the arena, with undefined contents. */
export function allocateWords(arena: Arena, length: number): Int32Array {
  const start = arena.allocate(4 * length) >> 2;
  return arena.heap.i32.subarray(start, start + length);
}

export function refuseSource(source: number): never {
  fail('stale-handle', `the draw packet ${source >> 1} was added to a view, but was disposed of or never made`);
}

/** How many of the segments' entries each source has. */
export function countEntries(arena: Arena, segments: readonly number[], sourceCount: number): Int32Array {
  const counts = allocateWords(arena, sourceCount).fill(0);
  const { i32 } = arena.heap;
  const { count } = kernels(arena.heap);
  for (const segment of segments) {
    const stray = count(4 * (segment + SEGMENT_WORDS), i32[segment + Segment.count], counts.byteOffset, sourceCount);
    if (stray !== 0) refuseSource(i32[stray >> 2]);
  }
  return counts;
}

/** Writes the instances of counted entries from the word `instances` on, each source's from its place in `cursors`. */
export function scatterEntries(
  { heap }: Arena,
  segments: readonly number[],
  cursors: Int32Array,
  instances: number,
): void {
  const { scatter } = kernels(heap);
  for (const segment of segments) {
    scatter(4 * (segment + SEGMENT_WORDS), heap.i32[segment + Segment.count], cursors.byteOffset, 4 * instances);
  }
}
