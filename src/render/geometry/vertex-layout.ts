import { ATTRIBUTES, type CheckedGeometry, MORPH_ATTRIBUTES } from './check-geometry.js';

/**
 * How a geometry lies in a page, in 32-bit words from its start: interleaved vertices, then indices, then for each morph
 * target the offsets of each vertex. `mesh.wgsl` reads it.
 */
export interface VertexLayout {
  /** A bit for each of `ATTRIBUTES` that it has. */
  attributes: number;
  stride: number;
  indexStart: number;
  morphStart: number;
  morphCount: number;
  /** 3 with positions only, 6 with normals too, 9 with tangents too. */
  morphStride: number;
  size: number;
}

export function vertexLayoutOf(data: CheckedGeometry): VertexLayout {
  const { vertexCount, indices, morphTargets = [] } = data;
  let attributes = 0;
  let stride = 3;
  ATTRIBUTES.forEach(({ key, size }, bit) => {
    if (!data[key]) return;
    attributes |= 1 << bit;
    stride += size;
  });
  const morphStride = 3 * (1 + MORPH_ATTRIBUTES.findLastIndex((key) => morphTargets.some((target) => target[key])));
  const morphCount = morphStride > 0 ? morphTargets.length : 0;
  const indexStart = vertexCount * stride;
  const morphStart = indexStart + (indices?.length ?? 0);
  const size = morphStart + morphCount * vertexCount * morphStride;
  return { attributes, stride, indexStart, morphStart, morphCount, morphStride, size };
}

function interleave(out: Float32Array, start: number, stride: number, values: ArrayLike<number>, size: number): void {
  for (let from = 0, to = start; from < values.length; to += stride) {
    for (let part = 0; part < size; part++) out[to + part] = values[from++];
  }
}

/** Writes the geometry at that word of two views of the same zeroed memory. */
export function packGeometry(
  data: CheckedGeometry,
  layout: VertexLayout,
  floats: Float32Array,
  words: Uint32Array,
  start: number,
): void {
  const { stride, morphStride } = layout;
  interleave(floats, start, stride, data.positions, 3);
  let at = start + 3;
  for (const { key, size } of ATTRIBUTES) {
    const values = data[key];
    if (!values) continue;
    interleave(floats, at, stride, values, size);
    at += size;
  }
  if (data.indices) words.set(data.indices, start + layout.indexStart);
  for (let target = 0; target < layout.morphCount; target++) {
    const first = start + layout.morphStart + target * data.vertexCount * morphStride;
    for (const [index, key] of MORPH_ATTRIBUTES.entries()) {
      const values = data.morphTargets?.[target][key];
      if (values) interleave(floats, first + 3 * index, morphStride, values, 3);
    }
  }
}
