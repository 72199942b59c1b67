// The few operations that cameras need. wgpu-matrix builds all its functions in factories, so a bundler cannot leave
// any out, and a minimal app has no room for them.
import type { Vector3 } from './box.js';

export const subtract = (a: Vector3, b: Vector3): number[] => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vector3): number => Math.sqrt(dot(a, a));
export const scaled = (a: Vector3, factor: number): number[] => [a[0] * factor, a[1] * factor, a[2] * factor];
export const normalize = (a: Vector3): number[] => scaled(a, 1 / length(a));

/** `a` plus `factor` times `b`. */
export const addScaled = (a: Vector3, b: Vector3, factor: number): number[] => subtract(a, scaled(b, -factor));

export function cross(a: Vector3, b: Vector3): number[] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The rotation that rolls about Z, then pitches about X, then turns about Y, by so many radians. */
export function quaternionOfAngles(x: number, y: number, z: number): [number, number, number, number] {
  const [sx, sy, sz] = [Math.sin(x / 2), Math.sin(y / 2), Math.sin(z / 2)];
  const [cx, cy, cz] = [Math.cos(x / 2), Math.cos(y / 2), Math.cos(z / 2)];
  return [
    sx * cy * cz + cx * sy * sz,
    cx * sy * cz - sx * cy * sz,
    cx * cy * sz - sx * sy * cz,
    cx * cy * cz + sx * sy * sz,
  ];
}

/** `out` = `a` × `b`, for column-major 4×4 matrices. */
export function multiply(a: ArrayLike<number>, b: ArrayLike<number>, out: Float64Array): void {
  for (let column = 0; column < 16; column += 4) {
    for (let row = 0; row < 4; row++) {
      out[column + row] =
        a[row] * b[column] + a[4 + row] * b[column + 1] + a[8 + row] * b[column + 2] + a[12 + row] * b[column + 3];
    }
  }
}

const rows = /* @__PURE__ */ new Float64Array(16);

/** Inverts a 4×4 matrix by Gauss-Jordan elimination with the largest pivots. A singular one gives non-finite numbers. */
export function invert(matrix: ArrayLike<number>, out: Float64Array): void {
  rows.set(matrix);
  for (let at = 0; at < 16; at++) out[at] = at % 5 === 0 ? 1 : 0;
  for (let step = 0; step < 4; step++) {
    let pivot = step;
    for (let line = step + 1; line < 4; line++) {
      if (Math.abs(rows[4 * line + step]) > Math.abs(rows[4 * pivot + step])) pivot = line;
    }
    const factor = 1 / rows[4 * pivot + step];
    for (let at = 0; at < 4; at++) {
      const left = rows[4 * pivot + at] * factor;
      const right = out[4 * pivot + at] * factor;
      rows[4 * pivot + at] = rows[4 * step + at];
      out[4 * pivot + at] = out[4 * step + at];
      rows[4 * step + at] = left;
      out[4 * step + at] = right;
    }
    for (let line = 0; line < 4; line++) {
      const times = line === step ? 0 : rows[4 * line + step];
      for (let at = 0; at < 4; at++) {
        rows[4 * line + at] -= times * rows[4 * step + at];
        out[4 * line + at] -= times * out[4 * step + at];
      }
    }
  }
}
