import {
  CLIP_HEADER,
  CUBIC,
  GROUP_COUNT,
  GROUP_INTERPOLATION,
  GROUP_KEYS,
  GROUP_ROTATIONS,
  GROUP_SCALARS,
  GROUP_SIZE,
  GROUP_TIMES,
  GROUP_VALUES,
  type Layer,
  ROTATION_COUNT,
  SCALAR_COUNT,
  STEP,
} from './layout.js';
import { slerpFactor } from './slerp.js';

/** Writes what the clip at word `clip` animates, as it is at the layer's time, into `pose`, and leaves the rest. */
export function sampleClip(pose: Float64Array, f32: Float32Array, i32: Int32Array, clip: number, layer: Layer): void {
  const { time } = layer;
  let scalar = clip + CLIP_HEADER;
  let rotation = scalar + i32[clip + SCALAR_COUNT];
  let group = rotation + i32[clip + ROTATION_COUNT];
  for (let left = i32[clip + GROUP_COUNT]; left > 0; left--, group += GROUP_SIZE) {
    const interpolation = i32[group + GROUP_INTERPOLATION];
    const last = i32[group + GROUP_KEYS] - 1;
    const times = clip + i32[group + GROUP_TIMES];
    const scalars = i32[group + GROUP_SCALARS];
    const rotations = i32[group + GROUP_ROTATIONS];
    const scalarEnd = scalar + scalars;
    const rotationEnd = rotation + rotations;
    const run = scalars + 4 * rotations;
    const key = findKey(f32, times, last, layer);
    const start = f32[times + key];
    let at = clip + i32[group + GROUP_VALUES] + (interpolation === CUBIC ? 3 * key + 1 : key) * run;

    if (interpolation === STEP || key === last || time <= start) {
      for (; scalar < scalarEnd; scalar++) pose[i32[scalar]] = f32[at++];
      for (; rotation < rotationEnd; rotation++, at += 4) {
        const to = i32[rotation];
        pose[to] = f32[at];
        pose[to + 1] = f32[at + 1];
        pose[to + 2] = f32[at + 2];
        pose[to + 3] = f32[at + 3];
      }
      continue;
    }

    const span = f32[times + key + 1] - start;
    const t = (time - start) / span;
    const s = 1 - t;
    if (interpolation === CUBIC) {
      // Hermite factors of this key's value and out-tangent, and of the next key's in-tangent and value.
      const a = s * s * (1 + 2 * t);
      const b = s * s * t * span;
      const c = -t * t * s * span;
      const d = 1 - a;
      for (; scalar < scalarEnd; scalar++, at++) {
        pose[i32[scalar]] = a * f32[at] + b * f32[at + run] + c * f32[at + 2 * run] + d * f32[at + 3 * run];
      }
      for (; rotation < rotationEnd; rotation++, at += 4) {
        const to = i32[rotation];
        for (let i = 0, from = at; i < 4; i++, from++) {
          pose[to + i] = a * f32[from] + b * f32[from + run] + c * f32[from + 2 * run] + d * f32[from + 3 * run];
        }
        normalise(pose, to, f32, at);
      }
      continue;
    }

    for (; scalar < scalarEnd; scalar++, at++) pose[i32[scalar]] = f32[at] + (f32[at + run] - f32[at]) * t;
    // Neighbouring keys were put in the same hemisphere when the clip was packed.
    for (; rotation < rotationEnd; rotation++, at += 4) {
      const next = at + run;
      const ax = f32[at];
      const ay = f32[at + 1];
      const az = f32[at + 2];
      const aw = f32[at + 3];
      const bx = f32[next];
      const by = f32[next + 1];
      const bz = f32[next + 2];
      const bw = f32[next + 3];
      const gap = ax * bx + ay * by + az * bz + aw * bw - 1;
      const a = slerpFactor(s, gap);
      const b = slerpFactor(t, gap);
      const to = i32[rotation];
      pose[to] = a * ax + b * bx;
      pose[to + 1] = a * ay + b * by;
      pose[to + 2] = a * az + b * bz;
      pose[to + 3] = a * aw + b * bw;
    }
  }
}

/** The last key that is not after `time`, or 0. */
function findKey(f32: Float32Array, times: number, last: number, { time }: Layer): number {
  const first = f32[times];
  if (time < first) return 0;
  if (time >= f32[times + last]) return last;
  // Most keys are evenly spaced.
  const guess = Math.min((((time - first) / (f32[times + last] - first)) * last) | 0, last - 1);
  if (f32[times + guess] <= time && time < f32[times + guess + 1]) return guess;
  let low = 0;
  for (let high = last; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (f32[times + middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** A spline can pass through zero, which is no rotation; the key at `fallback` then stands in. */
function normalise(pose: Float64Array, at: number, f32: Float32Array, fallback: number): void {
  const length = Math.sqrt(
    pose[at] * pose[at] + pose[at + 1] * pose[at + 1] + pose[at + 2] * pose[at + 2] + pose[at + 3] * pose[at + 3],
  );
  for (let i = 0; i < 4; i++) pose[at + i] = length > 1e-12 ? pose[at + i] / length : f32[fallback + i];
}
