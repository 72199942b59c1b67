import { rangeJob } from '../../../shared/jobs.js';
import { BLOCK_SHIFT, type Columns, Flag, LINK_SIZE, Stale } from './columns.js';

export interface TransformData {
  columns: Columns;
  /** Each part's sphere in its geometry's space. */
  partSpheres: Float32Array;
  staleBlocks: Uint8Array;
  /** The rows of one depth below the top. Without them the range is of all rows, and takes those with no parent. */
  rows: Int32Array | undefined;
}

const { visible: VISIBLE, ownMatrix: OWN_MATRIX, ownSphere: OWN_SPHERE, mirrored: MIRRORED, drawn: DRAWN } = Flag;

/** Works out world matrix, bounding sphere and state for each row in the range that changed, or whose parent did. */
export function composeRows(first: number, end: number, data: TransformData): void {
  const { columns, partSpheres, staleBlocks, rows } = data;
  const { positions, rotations, scales, changed, parents, flags, links, worlds, spheres, states } = columns;
  const { localMatrices, localSpheres } = columns;
  let lastBlock = -1;
  for (let item = first; item < end; item++) {
    const row = rows === undefined ? item : rows[item];
    if (rows === undefined) {
      if (changed[row] === 0 || parents[row] >= 0) continue;
    } else {
      if ((changed[row] | changed[parents[row]]) === 0) continue;
      changed[row] = 1;
    }
    let state = flags[row];
    // The matrix by rows: a, b and c. `stretch` is the most that it lengthens any vector.
    let a0: number, a1: number, a2: number, a3: number;
    let b0: number, b1: number, b2: number, b3: number;
    let c0: number, c1: number, c2: number, c3: number;
    let stretch = 0;
    let determinant = 0;
    const at = row * 12;

    if ((state & OWN_MATRIX) === 0) {
      const x = rotations[row * 4];
      const y = rotations[row * 4 + 1];
      const z = rotations[row * 4 + 2];
      const w = rotations[row * 4 + 3];
      const sx = scales[row * 3];
      const sy = scales[row * 3 + 1];
      const sz = scales[row * 3 + 2];
      const two = 2 / (x * x + y * y + z * z + w * w);
      const x2 = x * two;
      const y2 = y * two;
      const z2 = z * two;
      a0 = (1 - y * y2 - z * z2) * sx;
      a1 = (x * y2 - w * z2) * sy;
      a2 = (x * z2 + w * y2) * sz;
      a3 = positions[row * 3];
      b0 = (x * y2 + w * z2) * sx;
      b1 = (1 - x * x2 - z * z2) * sy;
      b2 = (y * z2 - w * x2) * sz;
      b3 = positions[row * 3 + 1];
      c0 = (x * z2 - w * y2) * sx;
      c1 = (y * z2 + w * x2) * sy;
      c2 = (1 - x * x2 - y * y2) * sz;
      c3 = positions[row * 3 + 2];
      stretch = Math.abs(sx);
      if (Math.abs(sy) > stretch) stretch = Math.abs(sy);
      if (Math.abs(sz) > stretch) stretch = Math.abs(sz);
      determinant = sx * sy * sz;
    } else {
      a0 = localMatrices[at];
      a1 = localMatrices[at + 1];
      a2 = localMatrices[at + 2];
      a3 = localMatrices[at + 3];
      b0 = localMatrices[at + 4];
      b1 = localMatrices[at + 5];
      b2 = localMatrices[at + 6];
      b3 = localMatrices[at + 7];
      c0 = localMatrices[at + 8];
      c1 = localMatrices[at + 9];
      c2 = localMatrices[at + 10];
      c3 = localMatrices[at + 11];
    }

    if (rows !== undefined) {
      const up = parents[row] * 12;
      if ((states[parents[row]] & VISIBLE) === 0) state &= ~VISIBLE;
      for (let line = 0; line < 12; line += 4) {
        const p0 = worlds[up + line];
        const p1 = worlds[up + line + 1];
        const p2 = worlds[up + line + 2];
        worlds[at + line] = p0 * a0 + p1 * b0 + p2 * c0;
        worlds[at + line + 1] = p0 * a1 + p1 * b1 + p2 * c1;
        worlds[at + line + 2] = p0 * a2 + p1 * b2 + p2 * c2;
        worlds[at + line + 3] = p0 * a3 + p1 * b3 + p2 * c3 + worlds[up + line + 3];
      }
      a0 = worlds[at];
      a1 = worlds[at + 1];
      a2 = worlds[at + 2];
      a3 = worlds[at + 3];
      b0 = worlds[at + 4];
      b1 = worlds[at + 5];
      b2 = worlds[at + 6];
      b3 = worlds[at + 7];
      c0 = worlds[at + 8];
      c1 = worlds[at + 9];
      c2 = worlds[at + 10];
      c3 = worlds[at + 11];
    } else {
      worlds[at] = a0;
      worlds[at + 1] = a1;
      worlds[at + 2] = a2;
      worlds[at + 3] = a3;
      worlds[at + 4] = b0;
      worlds[at + 5] = b1;
      worlds[at + 6] = b2;
      worlds[at + 7] = b3;
      worlds[at + 8] = c0;
      worlds[at + 9] = c1;
      worlds[at + 10] = c2;
      worlds[at + 11] = c3;
    }

    if (rows !== undefined || (state & OWN_MATRIX) !== 0) {
      // Under shear the longest column is no bound. Gershgorin's theorem on the columns' products gives one.
      const xy = Math.abs(a0 * a1 + b0 * b1 + c0 * c1);
      const xz = Math.abs(a0 * a2 + b0 * b2 + c0 * c2);
      const yz = Math.abs(a1 * a2 + b1 * b2 + c1 * c2);
      const xx = a0 * a0 + b0 * b0 + c0 * c0;
      const yy = a1 * a1 + b1 * b1 + c1 * c1;
      const zz = a2 * a2 + b2 * b2 + c2 * c2;
      stretch = Math.sqrt(Math.max(xx + xy + xz, yy + xy + yz, zz + xz + yz));
      determinant = a0 * (b1 * c2 - b2 * c1) - a1 * (b0 * c2 - b2 * c0) + a2 * (b0 * c1 - b1 * c0);
    }

    const part = links[row * LINK_SIZE];
    if (part !== 0 && (state & VISIBLE) !== 0) {
      const source = (state & OWN_SPHERE) === 0 ? partSpheres : localSpheres;
      const from = ((state & OWN_SPHERE) === 0 ? part : row) * 4;
      const x = source[from];
      const y = source[from + 1];
      const z = source[from + 2];
      const worldX = a0 * x + a1 * y + a2 * z + a3;
      const worldY = b0 * x + b1 * y + b2 * z + b3;
      const worldZ = c0 * x + c1 * y + c2 * z + c3;
      const radius = source[from + 3] * stretch;
      spheres[row * 4] = worldX;
      spheres[row * 4 + 1] = worldY;
      spheres[row * 4 + 2] = worldZ;
      spheres[row * 4 + 3] = radius;
      // False for NaN too.
      if (Math.abs(worldX + worldY + worldZ) + radius < 1e38) state |= DRAWN;
    }
    states[row] = determinant < 0 ? state | MIRRORED : state;
    if (row >> BLOCK_SHIFT !== lastBlock) {
      lastBlock = row >> BLOCK_SHIFT;
      staleBlocks[lastBlock] = Stale.all;
    }
  }
}

export const composeTransforms = rangeJob<TransformData>('heddle/transforms', ({ first, end }, data) =>
  composeRows(first, end, data),
);
