import type { GeometryData } from '../../render/geometry/geometry-data.js';

export type Topology = NonNullable<GeometryData['topology']>;

const LINES = 1;
const LINE_LOOP = 2;
const TRIANGLES = 4;
const TRIANGLE_STRIP = 5;

export function topologyOf(mode: number): Topology {
  return mode === 0 ? 'point-list' : mode < TRIANGLES ? 'line-list' : 'triangle-list';
}

/** How many indices the list has that `count` vertices of a glTF mode come to. Vertices left over are dropped. */
export function listLength(mode: number, count: number): number {
  if (mode === 0) return count;
  if (mode === LINES) return count - (count % 2);
  if (mode === TRIANGLES) return count - (count % 3);
  if (mode < TRIANGLES) return count < 2 ? 0 : 2 * (mode === LINE_LOOP ? count : count - 1);
  return 3 * Math.max(count - 2, 0);
}

/** Which of `count` vertices is at place `i` of the list. */
function cornerOf(mode: number, i: number, count: number): number {
  if (mode <= LINES || mode === TRIANGLES) return i;
  if (mode < TRIANGLES) return ((i + 1) >> 1) % count;
  const triangle = Math.floor(i / 3);
  const corner = i % 3;
  // Every other triangle of a strip has two corners swapped, to keep the winding.
  if (mode === TRIANGLE_STRIP) return triangle + (triangle % 2 === 1 && corner > 0 ? 3 - corner : corner);
  return corner === 2 ? 0 : triangle + corner + 1;
}

/** The indices that draw a primitive as a plain list. Undefined if its vertices, in order, already are one. */
export function toList(
  mode: number,
  indices: ArrayLike<number> | undefined,
  vertexCount: number,
): Uint32Array | undefined {
  const count = indices?.length ?? vertexCount;
  const length = listLength(mode, count);
  const isList = length === count && (mode <= LINES || mode === TRIANGLES);
  if (isList) return indices && new Uint32Array(indices);
  const list = new Uint32Array(length);
  for (let i = 0; i < length; i++) {
    const corner = cornerOf(mode, i, count);
    list[i] = indices ? indices[corner] : corner;
  }
  return list;
}
