/** Offsets that a morph target adds to each vertex at weight 1. Three numbers a vertex in each. */
export interface MorphTargetData {
  positions?: ArrayLike<number>;
  normals?: ArrayLike<number>;
  tangents?: ArrayLike<number>;
}

/** The vertices and indices of a geometry. Front faces wind counter-clockwise. */
export interface GeometryData {
  name?: string;
  /** Default `'triangle-list'`. */
  topology?: 'triangle-list' | 'line-list' | 'point-list';
  /** x, y, z. */
  positions: ArrayLike<number>;
  /** x, y, z. Without them triangles are shaded flat. */
  normals?: ArrayLike<number>;
  /** x, y, z and handedness. Without them a normal map uses the slopes of the texture coordinates. */
  tangents?: ArrayLike<number>;
  /** u, v, with 0, 0 at the top left of a texture. */
  uvs?: ArrayLike<number>;
  /** A second set of texture coordinates. */
  uvs1?: ArrayLike<number>;
  /** Linear red, green, blue and alpha. */
  colors?: ArrayLike<number>;
  /** Four joint indices a vertex. */
  joints?: ArrayLike<number>;
  /** Four weights a vertex, which add up to 1. */
  weights?: ArrayLike<number>;
  morphTargets?: readonly MorphTargetData[];
  /** Without them the vertices are drawn in order. */
  indices?: ArrayLike<number>;
}
