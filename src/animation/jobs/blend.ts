import { CLIP_HEADER, type Layer, ROTATION_COUNT, SCALAR_COUNT } from './layout.js';
import { slerpFactor } from './slerp.js';

/** Moves what the clip at word `clip` animates from `pose` toward `goal`: by the layer's weight, or by 1 minus it. */
export function blendTargets(
  pose: Float64Array,
  goal: Float64Array,
  i32: Int32Array,
  clip: number,
  layer: Layer,
  byRest: boolean,
): void {
  const weight = byRest ? 1 - layer.weight : layer.weight;
  const rotations = clip + CLIP_HEADER + i32[clip + SCALAR_COUNT];
  for (let target = clip + CLIP_HEADER; target < rotations; target++) {
    const at = i32[target];
    pose[at] += (goal[at] - pose[at]) * weight;
  }
  for (let target = rotations, end = rotations + i32[clip + ROTATION_COUNT]; target < end; target++) {
    const at = i32[target];
    const ax = pose[at];
    const ay = pose[at + 1];
    const az = pose[at + 2];
    const aw = pose[at + 3];
    const bx = goal[at];
    const by = goal[at + 1];
    const bz = goal[at + 2];
    const bw = goal[at + 3];
    const cosine = ax * bx + ay * by + az * bz + aw * bw;
    const gap = Math.abs(cosine) - 1;
    const a = slerpFactor(1 - weight, gap);
    const b = slerpFactor(weight, gap) * (cosine < 0 ? -1 : 1);
    pose[at] = a * ax + b * bx;
    pose[at + 1] = a * ay + b * by;
    pose[at + 2] = a * az + b * bz;
    pose[at + 3] = a * aw + b * bw;
  }
}

/** Adds to `pose` the weighted offset of `sample` from `bind`. Spoils `sample`. */
export function addTargets(
  pose: Float64Array,
  sample: Float64Array,
  bind: Float64Array,
  i32: Int32Array,
  clip: number,
  layer: Layer,
): void {
  // Weighing the sample first leaves a whole offset to add: slerp(1, bind⁻¹·s, w) is bind⁻¹·slerp(s, bind, 1 − w).
  blendTargets(sample, bind, i32, clip, layer, true);
  const rotations = clip + CLIP_HEADER + i32[clip + SCALAR_COUNT];
  for (let target = clip + CLIP_HEADER; target < rotations; target++) {
    const at = i32[target];
    pose[at] += sample[at] - bind[at];
  }
  for (let target = rotations, end = rotations + i32[clip + ROTATION_COUNT]; target < end; target++) {
    multiplyRotation(pose, bind, i32[target], -1);
    multiplyRotation(pose, sample, i32[target], 1);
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
