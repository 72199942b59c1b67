/**
 * The transforms of a scene's objects, in shared memory. The object with the index i has the elements from i × 3,
 * i × 4 and i × 3. After writing any of them, set `changed[i]` to 1.
 */
export interface ObjectArrays {
  positions: Float32Array;
  /** Quaternions: x, y, z, w. */
  rotations: Float32Array;
  scales: Float32Array;
  changed: Uint8Array;
}

/** All of a scene's per-object data, one row an object. */
export interface Columns extends ObjectArrays {
  /** Rows; -1 for none. */
  parents: Int32Array;
  /** `Flag` bits, as the object has them. */
  flags: Int32Array;
  /** `LINK_SIZE` words that the GPU reads too: the part (0 for none), and the places of its palette and morph weights. */
  links: Uint32Array;
  /** The three rows of a 3×4 matrix. This and the rest follow from the above. */
  worlds: Float32Array;
  /** Centre and radius, in world space. */
  spheres: Float32Array;
  /** `Flag` bits once ancestors are taken into account. */
  states: Int32Array;
  /** The three rows of a 3×4 matrix, for rows with `Flag.ownMatrix`. These three are empty until first needed. */
  localMatrices: Float32Array;
  /** Centre and radius in the row's own space, for rows with `Flag.ownSphere`. */
  localSpheres: Float32Array;
  /** The least and greatest distance from the camera, for rows with `Flag.level`. */
  levelRanges: Float32Array;
}

export const LINK_SIZE = 3;
export const WORLD_SIZE = 12;

export const Flag = {
  /** In `states`: it and all its ancestors are. */
  visible: 1,
  ownMatrix: 2,
  ownSphere: 4,
  level: 8,
  /** In `states` only: its world matrix turns it inside out. */
  mirrored: 16,
  /** In `states` only: it is visible, has a part, and its transform is finite. */
  drawn: 32,
} as const;

/** Layers take the bits from here on. All stay within a small integer. */
export const LAYER_SHIFT = 6;
export const ALL_LAYERS = 0xffffff;

/** The bits of a block's byte in `staleBlocks`, which the transform job sets. */
export const Stale = { upload: 1, bounds: 2, all: 3 } as const;
/** A block is 2 to this power rows. */
export const BLOCK_SHIFT = 6;
