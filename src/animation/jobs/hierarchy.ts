import { MATRIX_SIZE, NODE_SIZE, POSITION, ROTATION, SCALE } from './layout.js';

/** Writes each node's matrix in the space of the actor's root. A parent comes before its children. */
export function composeHierarchy(
  matrices: Float64Array,
  pose: Float64Array,
  i32: Int32Array,
  parents: number,
  nodeCount: number,
): void {
  for (let node = 0, at = 0, to = 0; node < nodeCount; node++, at += NODE_SIZE, to += MATRIX_SIZE) {
    const x = pose[at + ROTATION];
    const y = pose[at + ROTATION + 1];
    const z = pose[at + ROTATION + 2];
    const w = pose[at + ROTATION + 3];
    const sx = pose[at + SCALE];
    const sy = pose[at + SCALE + 1];
    const sz = pose[at + SCALE + 2];
    const x2 = x + x;
    const y2 = y + y;
    const z2 = z + z;
    const m00 = (1 - y * y2 - z * z2) * sx;
    const m10 = (x * y2 + w * z2) * sx;
    const m20 = (x * z2 - w * y2) * sx;
    const m01 = (x * y2 - w * z2) * sy;
    const m11 = (1 - x * x2 - z * z2) * sy;
    const m21 = (y * z2 + w * x2) * sy;
    const m02 = (x * z2 + w * y2) * sz;
    const m12 = (y * z2 - w * x2) * sz;
    const m22 = (1 - x * x2 - y * y2) * sz;
    const m03 = pose[at + POSITION];
    const m13 = pose[at + POSITION + 1];
    const m23 = pose[at + POSITION + 2];
    const parent = i32[parents + node];
    for (let row = 0; row < MATRIX_SIZE; row += 4) {
      const a = matrices[parent + row];
      const b = matrices[parent + row + 1];
      const c = matrices[parent + row + 2];
      matrices[to + row] = a * m00 + b * m10 + c * m20;
      matrices[to + row + 1] = a * m01 + b * m11 + c * m21;
      matrices[to + row + 2] = a * m02 + b * m12 + c * m22;
      matrices[to + row + 3] = a * m03 + b * m13 + c * m23 + matrices[parent + row + 3];
    }
  }
}
