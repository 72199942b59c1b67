/** A node of a model at rest. */
export interface RigNode {
  name: string;
  /** The index of its parent, which comes earlier in the list, or -1. */
  parent: number;
  position: readonly number[];
  /** A unit quaternion: x, y, z, w. */
  rotation: readonly number[];
  scale: readonly number[];
  /** One weight for each morph target of its mesh. */
  morphWeights?: readonly number[];
  /** The index of the skin that deforms its mesh. */
  skin?: number;
}

/** The joints that deform a mesh. */
export interface SkinData {
  /** Node indices. */
  joints: readonly number[];
  /** A column-major 4×4 matrix for each joint. */
  inverseBindMatrices: Float32Array;
}

/** The keyframes of one property of one node. */
export interface TrackData {
  node: number;
  path: 'position' | 'rotation' | 'scale' | 'morphWeights';
  interpolation: 'step' | 'linear' | 'cubic-spline';
  /** Seconds. */
  times: Float32Array;
  /** One value a key; for a cubic spline three: in-tangent, value, out-tangent. */
  values: Float32Array;
}

/** The keyframes of one motion. */
export interface MotionData {
  name: string;
  tracks: readonly TrackData[];
}
