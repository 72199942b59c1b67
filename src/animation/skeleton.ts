import { fail } from '../shared/errors.js';
import type { RigNode } from '../shared/model-rig.js';
import {
  CLIP_HEADER,
  MATRIX_SIZE,
  NODE_COUNT,
  NODE_SIZE,
  POSE_SIZE,
  POSITION,
  ROTATION,
  ROTATION_COUNT,
  SCALAR_COUNT,
  SCALE,
  SKELETON_HEADER,
  type Words,
} from './jobs/layout.js';
import { createWords } from './words.js';

/** Checked nodes, laid out for the pose kernels. */
export interface Skeleton {
  readonly words: Words;
  /** Where in a pose each node's morph weights start. One more entry gives the pose's size. */
  readonly morphOffsets: Int32Array;
}

export function packSkeleton(nodes: readonly RigNode[]): Skeleton {
  const morphOffsets = new Int32Array(nodes.length + 1);
  morphOffsets[0] = nodes.length * NODE_SIZE;
  for (const [index, node] of nodes.entries()) {
    const fault = faultOf(node, index);
    if (fault) fail('invalid-argument', `node ${index} (${JSON.stringify(node?.name)}) ${fault}`);
    morphOffsets[index + 1] = morphOffsets[index] + (node.morphWeights?.length ?? 0);
  }
  const bind = SKELETON_HEADER + nodes.length;
  const poseSize = morphOffsets[nodes.length];
  const words = createWords(bind + poseSize + CLIP_HEADER + poseSize - 3 * nodes.length);
  const { f32, i32 } = words;
  i32[NODE_COUNT] = nodes.length;
  i32[POSE_SIZE] = poseSize;
  for (const [index, { parent, position, rotation, scale, morphWeights }] of nodes.entries()) {
    const at = bind + index * NODE_SIZE;
    i32[SKELETON_HEADER + index] = (parent < 0 ? nodes.length : parent) * MATRIX_SIZE;
    f32.set(position, at + POSITION);
    f32.set(rotation, at + ROTATION);
    f32.set(scale, at + SCALE);
    normaliseRotation(f32, at + ROTATION);
    if (morphWeights) f32.set(morphWeights, bind + morphOffsets[index]);
  }
  listAllTargets(i32.subarray(bind + poseSize), nodes.length, poseSize);
  return { words, morphOffsets };
}

function listAllTargets(clip: Int32Array, nodeCount: number, poseSize: number): void {
  clip[SCALAR_COUNT] = poseSize - 4 * nodeCount;
  clip[ROTATION_COUNT] = nodeCount;
  for (let at = 0, scalar = CLIP_HEADER, rotation = scalar + clip[SCALAR_COUNT]; at < poseSize; at++) {
    if (at < nodeCount * NODE_SIZE && at % NODE_SIZE === ROTATION) {
      clip[rotation++] = at;
      at += 3;
    } else clip[scalar++] = at;
  }
}

export function normaliseRotation(f32: Float32Array, at: number): void {
  const length = Math.hypot(f32[at], f32[at + 1], f32[at + 2], f32[at + 3]);
  for (let i = at; i < at + 4; i++) f32[i] /= length;
}

function faultOf(node: RigNode, index: number): string | undefined {
  if (!Number.isInteger(node?.parent) || node.parent < -1 || node.parent >= index) {
    return `has parent ${node?.parent}; give the index of an earlier node, or -1`;
  }
  const { position, rotation, scale, morphWeights = [] } = node;
  if (!areFinite(position, 3)) return 'needs a position of 3 finite numbers';
  if (!areFinite(rotation, 4) || !rotation.some(Math.fround)) return 'needs a rotation that is a unit quaternion';
  if (!areFinite(scale, 3)) return 'needs a scale of 3 finite numbers';
  if (!areFinite(morphWeights, morphWeights?.length)) return 'needs morph weights that are finite numbers';
  return undefined;
}

function areFinite(values: readonly number[] | undefined, count: number): boolean {
  return !!values && values.length === count && values.every((value) => Number.isFinite(Math.fround(value)));
}
