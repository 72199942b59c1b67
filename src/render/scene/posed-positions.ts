import { LINK_SIZE, WORLD_SIZE } from './jobs/columns.js';
import type { ObjectStore } from './object-store.js';
import type { Part } from './part-table.js';

/** Adds `weight` times the point under the 3×4 matrix at `from` to the three numbers at `to`. */
function addTransformed(
  out: Float64Array,
  to: number,
  matrices: Float32Array,
  from: number,
  point: Float64Array,
  weight: number,
): void {
  for (let axis = 0; axis < 3; axis++) {
    const at = from + 4 * axis;
    out[to + axis] +=
      weight * (matrices[at] * point[0] + matrices[at + 1] * point[1] + matrices[at + 2] * point[2] + matrices[at + 3]);
  }
}

/** A row's vertices in world space, morphed and skinned as `mesh.wgsl` does it. */
export function posedPositions({ columns, poses }: ObjectStore, row: number, { geometry }: Part): Float64Array {
  const { positions, joints, weights, morphTargets = [], vertexCount } = geometry.checked;
  const [, palette, morphWeights] = columns.links.subarray(row * LINK_SIZE, (row + 1) * LINK_SIZE);
  const pose = poses.current;
  const out = new Float64Array(3 * vertexCount);
  const point = new Float64Array(3);
  const skinned = new Float64Array(3);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let axis = 0; axis < 3; axis++) {
      point[axis] = positions[3 * vertex + axis];
      for (let target = 0; morphWeights !== 0 && target < morphTargets.length; target++) {
        point[axis] += pose[morphWeights + target] * (morphTargets[target].positions?.[3 * vertex + axis] ?? 0);
      }
    }
    if (palette !== 0 && joints && weights) {
      skinned.fill(0);
      for (let at = 4 * vertex; at < 4 * vertex + 4; at++) {
        if (weights[at] !== 0) addTransformed(skinned, 0, pose, palette + WORLD_SIZE * joints[at], point, weights[at]);
      }
      point.set(skinned);
    }
    addTransformed(out, 3 * vertex, columns.worlds, row * WORLD_SIZE, point, 1);
  }
  return out;
}
