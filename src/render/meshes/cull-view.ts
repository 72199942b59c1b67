import type { FrameArena } from '../../shared/arena.js';
import type { View } from '../drawing/view.js';
import type { Vector3 } from '../scene/box.js';
import { type CullView, VIEW_SHAPE_DOUBLES } from './jobs/cull.js';

/** Each plane as factors on a row of the clip matrix and on its last row: left, right, bottom, top, near and far. */
const PLANES = [
  [0, 1, 1],
  [0, -1, 1],
  [1, 1, 1],
  [1, -1, 1],
  [2, -1, 1],
  [2, 1, 0],
];

/** Writes a view's frustum into the arena, for the culling job. */
export function describeForCulling(view: View, arena: FrameArena, defaultLevelOrigin: Vector3): CullView {
  const shape = arena.allocate(8 * VIEW_SHAPE_DOUBLES) >> 3;
  const { f64 } = arena.heap;
  const { worldToClip: m, worldToView } = view;
  let at = shape;
  for (const [row, sign, last] of PLANES) {
    for (let part = 0; part < 4; part++) f64[at + part] = sign * m[4 * part + row] + last * m[4 * part + 3];
    // A far plane at infinity has no normal, and lets everything through.
    const length = Math.sqrt(f64[at] ** 2 + f64[at + 1] ** 2 + f64[at + 2] ** 2) || 1;
    for (let part = 0; part < 4; part++) f64[at++] /= length;
  }
  for (let part = 0; part < 4; part++) f64[at++] = -worldToView[4 * part + 2];
  f64.set(view.levelOrigin ?? defaultLevelOrigin, at);
  return { sink: view.drawLists.createSink(), shape, layers: view.layers };
}
