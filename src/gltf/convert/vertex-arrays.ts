import type { GeometryData } from '../../render/geometry/geometry-data.js';

const WIDTHS = { positions: 3, normals: 3, tangents: 4, uvs: 2, uvs1: 2, colors: 4, joints: 4, weights: 4 } as const;
const KEYS = ['positions', 'normals', 'tangents', 'uvs', 'uvs1', 'colors', 'joints', 'weights'] as const;

/** The place of the first NaN or infinity, or -1. */
export function findNonFinite(values: ArrayLike<number>): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** The elements of `values`, each of `width` numbers, at the places that `order` lists. */
export function gather(values: ArrayLike<number>, width: number, order: ArrayLike<number>): Float32Array {
  const result = new Float32Array(order.length * width);
  for (let i = 0; i < order.length; i++) {
    for (let k = 0; k < width; k++) result[i * width + k] = values[order[i] * width + k];
  }
  return result;
}

/** Gives a geometry the vertices that `order` lists, in every attribute and morph target. */
export function selectVertices(geometry: GeometryData, order: ArrayLike<number>): void {
  for (const key of KEYS) {
    const values = geometry[key];
    if (values) geometry[key] = gather(values, WIDTHS[key], order);
  }
  geometry.joints &&= new Uint16Array(geometry.joints);
  geometry.morphTargets &&= geometry.morphTargets.map((target) =>
    Object.fromEntries(Object.entries(target).map(([key, values]) => [key, gather(values, 3, order)])),
  );
}

/** Renumbers `indices` from 0 in order of first use, and returns the old number of each vertex that they use. */
export function compactIndices(indices: Uint32Array): number[] {
  const places = new Map<number, number>();
  for (let i = 0; i < indices.length; i++) {
    const place = places.get(indices[i]) ?? places.size;
    places.set(indices[i], place);
    indices[i] = place;
  }
  return [...places.keys()];
}
