import { JOINT_SIZE, MATRIX_SIZE, SKIN_HEADER } from './layout.js';

/** Writes, from `to` on, each joint's matrix times its inverse bind matrix, for the skin at word `skin`. */
export function writePalette(
  out: Float32Array,
  to: number,
  matrices: Float64Array,
  f32: Float32Array,
  i32: Int32Array,
  skin: number,
): void {
  for (let left = i32[skin], at = skin + SKIN_HEADER; left > 0; left--, at += JOINT_SIZE) {
    const m00 = f32[at + 1];
    const m01 = f32[at + 2];
    const m02 = f32[at + 3];
    const m03 = f32[at + 4];
    const m10 = f32[at + 5];
    const m11 = f32[at + 6];
    const m12 = f32[at + 7];
    const m13 = f32[at + 8];
    const m20 = f32[at + 9];
    const m21 = f32[at + 10];
    const m22 = f32[at + 11];
    const m23 = f32[at + 12];
    for (let row = i32[at], end = row + MATRIX_SIZE; row < end; row += 4, to += 4) {
      const a = matrices[row];
      const b = matrices[row + 1];
      const c = matrices[row + 2];
      out[to] = a * m00 + b * m10 + c * m20;
      out[to + 1] = a * m01 + b * m11 + c * m21;
      out[to + 2] = a * m02 + b * m12 + c * m22;
      out[to + 3] = a * m03 + b * m13 + c * m23 + matrices[row + 3];
    }
  }
}
