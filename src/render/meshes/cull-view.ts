import type { FrameArena } from '../../shared/arena.js';
import type { View } from '../drawing/view.js';
import type { Vector3 } from '../scene/box.js';
import type { CullView } from './jobs/cull.js';

/** Each plane as a row of the clip matrix, a factor on it, and one on the last row: left, right, bottom, top, near and far. */
const PLANES = [
  [0, 1, 1],
  [0, -1, 1],
  [1, 1, 1],
  [1, -1, 1],
  [2, -1, 1],
  [2, 1, 0],
];
const DEPTH_PLANE = 7;
const LEVEL_ORIGIN = 32;
/** Far from the origin a plane's offset is rounded coarsely, so it is moved outwards by this share of itself. */
const SLACK = 1e-6;

/** Planes lie in two sets of four, each as four x parts, four y, four z and four w. */
const placeOf = (plane: number, part: number): number => 16 * (plane >> 2) + 4 * part + (plane & 3);

/** Writes a view's frustum into the arena, for the culling kernel. */
export function describeForCulling(view: View, arena: FrameArena, defaultLevelOrigin: Vector3): CullView {
  const shape = arena.allocate(4 * (LEVEL_ORIGIN + 3));
  const floats = arena.heap.f32.subarray(shape >> 2, (shape >> 2) + LEVEL_ORIGIN + 3).fill(0);
  const { worldToClip: m, worldToView } = view;
  for (let plane = 0; plane < PLANES.length; plane++) {
    const [row, sign, last] = PLANES[plane];
    const x = sign * m[row] + last * m[3];
    const y = sign * m[4 + row] + last * m[7];
    const z = sign * m[8 + row] + last * m[11];
    // A far plane at infinity has no normal, and lets everything through.
    const length = Math.sqrt(x * x + y * y + z * z) || 1;
    const w = (sign * m[12 + row] + last * m[15]) / length;
    floats[placeOf(plane, 0)] = x / length;
    floats[placeOf(plane, 1)] = y / length;
    floats[placeOf(plane, 2)] = z / length;
    floats[placeOf(plane, 3)] = w + SLACK * Math.abs(w);
  }
  for (let part = 0; part < 4; part++) floats[placeOf(DEPTH_PLANE, part)] = -worldToView[4 * part + 2];
  floats.set(view.levelOrigin ?? defaultLevelOrigin, LEVEL_ORIGIN);
  return { sink: view.drawLists.createSink(), shape, layers: view.layers };
}
