import {
  ADDITIVE,
  CLIP_HEADER,
  MATRIX_SIZE,
  NODE_COUNT,
  NODE_SIZE,
  OVERWRITING,
  POSE_SIZE,
  ROTATION,
  ROTATION_COUNT,
  SCALAR_COUNT,
  SKELETON_HEADER,
  TARGET_SET,
} from './layout.js';
import { sampleClip } from './sample.js';
import { slerpFactor } from './slerp.js';

const NO_TARGETS = -1;
const MIXED_TARGETS = -2;

/**
 * Working memory in which one skeleton's pose is blended, layer by layer. Nothing of one pose reaches the next, so
 * a result does not depend on what the thread did before.
 */
export class PoseBuilder {
  readonly nodeCount: number;
  readonly parents: Int32Array;
  readonly pose: Float64Array;
  /** Room for the matrix of each node. */
  readonly matrices: Float64Array;
  readonly #bind: Float64Array;
  readonly #sample: Float64Array;
  /** The target set that all layers so far have had. */
  #targets = NO_TARGETS;

  constructor(f32: Float32Array, i32: Int32Array, skeleton: number) {
    this.nodeCount = i32[skeleton + NODE_COUNT];
    const bind = skeleton + SKELETON_HEADER + this.nodeCount;
    this.parents = i32.slice(skeleton + SKELETON_HEADER, bind);
    this.#bind = new Float64Array(f32.subarray(bind, bind + i32[skeleton + POSE_SIZE]));
    this.pose = this.#bind.slice();
    this.#sample = this.#bind.slice();
    this.matrices = new Float64Array(this.nodeCount * MATRIX_SIZE);
  }

  /** Goes back to the bind pose. */
  reset(): void {
    this.pose.set(this.#bind);
    this.#targets = NO_TARGETS;
  }

  /** Blends the clip at word `clip` over the layers so far. */
  addLayer(f32: Float32Array, i32: Int32Array, clip: number, time: number, weight: number, blend: number): void {
    const { pose } = this;
    const sample = this.#sample;
    const targets = i32[clip + TARGET_SET];
    const coversLower = this.#targets === NO_TARGETS || this.#targets === targets;
    this.#targets = coversLower ? targets : MIXED_TARGETS;

    if (blend === OVERWRITING && !coversLower) {
      // What lower layers moved and this one does not goes toward the bind pose.
      sample.set(this.#bind);
      sampleClip(sample, f32, i32, clip, time);
      blendWholePose(pose, sample, this.nodeCount, weight);
    } else if (blend !== ADDITIVE && weight === 1) {
      sampleClip(pose, f32, i32, clip, time);
    } else {
      sampleClip(sample, f32, i32, clip, time);
      if (blend === ADDITIVE) addTargets(pose, sample, this.#bind, i32, clip, weight);
      else blendTargets(pose, sample, i32, clip, weight);
    }
  }
}

function blendTargets(pose: Float64Array, sample: Float64Array, i32: Int32Array, clip: number, weight: number): void {
  const rotations = clip + CLIP_HEADER + i32[clip + SCALAR_COUNT];
  for (let target = clip + CLIP_HEADER; target < rotations; target++) {
    const at = i32[target];
    pose[at] += (sample[at] - pose[at]) * weight;
  }
  for (let target = rotations, end = rotations + i32[clip + ROTATION_COUNT]; target < end; target++) {
    blendRotation(pose, sample, i32[target], weight);
  }
}

function blendWholePose(pose: Float64Array, sample: Float64Array, nodeCount: number, weight: number): void {
  let at = 0;
  for (let node = 0; node < nodeCount; node++) {
    const rotation = node * NODE_SIZE + ROTATION;
    for (; at < rotation; at++) pose[at] += (sample[at] - pose[at]) * weight;
    blendRotation(pose, sample, rotation, weight);
    at += 4;
  }
  for (; at < pose.length; at++) pose[at] += (sample[at] - pose[at]) * weight;
}

function blendRotation(pose: Float64Array, sample: Float64Array, at: number, weight: number): void {
  const ax = pose[at];
  const ay = pose[at + 1];
  const az = pose[at + 2];
  const aw = pose[at + 3];
  const bx = sample[at];
  const by = sample[at + 1];
  const bz = sample[at + 2];
  const bw = sample[at + 3];
  const cosine = ax * bx + ay * by + az * bz + aw * bw;
  const gap = Math.abs(cosine) - 1;
  const a = slerpFactor(1 - weight, gap);
  const b = slerpFactor(weight, gap) * (cosine < 0 ? -1 : 1);
  pose[at] = a * ax + b * bx;
  pose[at + 1] = a * ay + b * by;
  pose[at + 2] = a * az + b * bz;
  pose[at + 3] = a * aw + b * bw;
}

function addTargets(
  pose: Float64Array,
  sample: Float64Array,
  bind: Float64Array,
  i32: Int32Array,
  clip: number,
  weight: number,
): void {
  const rotations = clip + CLIP_HEADER + i32[clip + SCALAR_COUNT];
  for (let target = clip + CLIP_HEADER; target < rotations; target++) {
    const at = i32[target];
    pose[at] += (sample[at] - bind[at]) * weight;
  }
  for (let target = rotations, end = rotations + i32[clip + ROTATION_COUNT]; target < end; target++) {
    const at = i32[target];
    // pose · slerp(1, bind⁻¹ · sample) is pose · bind⁻¹ · slerp(bind, sample), and slerp(bind, sample, w) is
    // slerp(sample, bind, 1 − w).
    blendRotation(sample, bind, at, 1 - weight);
    multiplyRotation(pose, bind, at, -1);
    multiplyRotation(pose, sample, at, 1);
  }
}

/** Multiplies the quaternion of `pose` on the right by that of `other`, or by its inverse if `sign` is −1. */
function multiplyRotation(pose: Float64Array, other: Float64Array, at: number, sign: number): void {
  const ax = pose[at];
  const ay = pose[at + 1];
  const az = pose[at + 2];
  const aw = pose[at + 3];
  const bx = other[at] * sign;
  const by = other[at + 1] * sign;
  const bz = other[at + 2] * sign;
  const bw = other[at + 3];
  pose[at] = aw * bx + ax * bw + ay * bz - az * by;
  pose[at + 1] = aw * by + ay * bw + az * bx - ax * bz;
  pose[at + 2] = aw * bz + az * bw + ax * by - ay * bx;
  pose[at + 3] = aw * bw - ax * bx - ay * by - az * bz;
}
