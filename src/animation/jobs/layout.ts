// Skeletons and clips are blocks of 32-bit words. Every offset in a block counts from the block's start, so the same
// words serve in an array of their own and anywhere on the heap.

/** Two views of the same words. */
export interface Words {
  readonly f32: Float32Array;
  readonly i32: Int32Array;
}

// A pose: for each node its position, rotation and scale; then the morph weights of all nodes.
export const POSITION = 0;
export const ROTATION = 3;
export const SCALE = 7;
export const NODE_SIZE = 10;

/** An affine matrix is three rows of four numbers. */
export const MATRIX_SIZE = 12;

// A skeleton: this header, where the matrix of each node's parent is, the bind pose, then the start of a clip whose
// targets are the whole pose.
export const NODE_COUNT = 0;
export const POSE_SIZE = 1;
export const SKELETON_HEADER = 2;

// A clip, which is a motion laid out for one skeleton: this header, where in a pose each of its scalars goes, where
// each of its rotations goes, its groups, then their keys.
/** Equal for two clips of a skeleton only if they animate the same numbers. */
export const TARGET_SET = 0;
export const SCALAR_COUNT = 1;
export const ROTATION_COUNT = 2;
export const GROUP_COUNT = 3;
export const CLIP_HEADER = 4;

// A group is all tracks with the same times and interpolation, so that one search serves them all. A key's values
// lie together, scalars first; a cubic spline has three such runs a key: in-tangents, values, out-tangents.
export const GROUP_INTERPOLATION = 0;
export const GROUP_KEYS = 1;
export const GROUP_SCALARS = 2;
export const GROUP_ROTATIONS = 3;
export const GROUP_TIMES = 4;
export const GROUP_VALUES = 5;
export const GROUP_SIZE = 6;

export const STEP = 0;
export const LINEAR = 1;
export const CUBIC = 2;

// How a layer blends.
export const OVERWRITING = 0;
export const MIXING = 1;
export const ADDITIVE = 2;

/** Passed as an object, since a fraction passed to a function that is not inlined is boxed on the JS heap. */
export interface Layer {
  time: number;
  weight: number;
  blend: number;
}

// A skin: the number of joints; then for each, where its node's matrix is, and its inverse bind matrix.
export const SKIN_HEADER = 1;
export const JOINT_SIZE = 1 + MATRIX_SIZE;

// A shape, from which a deformed mesh's bounds follow: this header; for each morph target the box of its offsets;
// then for each joint that moves a vertex, where its matrix is in the palette and the box of those vertices.
// A box is a centre and half of each side. A mesh with no skin has one box, and −1 for its matrix.
export const SHAPE_MORPHS = 0;
export const SHAPE_BOXES = 1;
export const SHAPE_HEADER = 2;
export const BOX_SIZE = 6;

// The rest is on the heap only, and refers to other blocks by the index of their first word in it.

// A rig: this header; for each palette its skin, its place among an actor's floats in the pose table, and whether it
// is mirrored in x; then for each set of morph weights its place in a pose, its place among those floats, and its size.
export const RIG_SKELETON = 0;
export const RIG_PALETTES = 1;
export const RIG_MORPHS = 2;
export const RIG_HEADER = 3;
export const RIG_ENTRY_SIZE = 3;

// An actor: this header; for each deformed mesh its row, its shape, and where its palette and weights are in the pose
// table; for each follower its row and where its node's matrix is; then each layer's clip, blend, time and weight.
export const ACTOR_RIG = 0;
export const ACTOR_POSES = 1;
export const ACTOR_MESHES = 2;
export const ACTOR_FOLLOWERS = 3;
export const ACTOR_LAYERS = 4;
export const ACTOR_HEADER = 5;
export const MESH_SIZE = 4;
export const FOLLOWER_SIZE = 2;
export const LAYER_CLIP = 0;
export const LAYER_BLEND = 1;
export const LAYER_TIME = 2;
export const LAYER_WEIGHT = 3;
export const LAYER_SIZE = 4;
