import type { View } from '../drawing/view.js';
import { cornersOf, isEmptyBox } from './box.js';
import type { Camera, CameraPose } from './camera.js';
import type { Scene } from './scene.js';
import { dot, length, subtract } from './vectors.js';

const NEAR_FRACTION = 1e-3;
/** Depth is a reversed 32-bit float, which is as precise at this range as at a narrow one. */
const FAR_OVER_NEAR = 1e8;

function depthRange(camera: Camera, { position, forward }: CameraPose, scene: Scene): [near: number, far: number] {
  const far = camera.far === Infinity ? undefined : camera.far;
  if (camera.type === 'perspective') {
    const focus = camera.object ? 10 : length(subtract(camera.target, position));
    const near = camera.near ?? Math.min(focus, far ?? focus) * NEAR_FRACTION;
    return [near, far ?? near * FAR_OVER_NEAR];
  }
  if (camera.near !== undefined && far !== undefined) return [camera.near, far];
  // Here depth is linear, so the range must be tight.
  const { bounds } = scene;
  const depths = isEmptyBox(bounds) ? [1] : cornersOf(bounds).map((corner) => dot(subtract(corner, position), forward));
  const near = camera.near ?? Math.min(Math.max(0.99 * Math.min(...depths), 0), (far ?? Infinity) / 2);
  return [near, far ?? near + 1.01 * (Math.max(Math.max(...depths) - near, 0) || 1)];
}

/** Gives the view the camera's matrices, for an output of that size. */
export function aimView(view: View, camera: Camera, scene: Scene, width: number, height: number): void {
  const pose = camera.pose();
  const { position, right: r, up: u, forward: f } = pose;
  const [near, far] = depthRange(camera, pose, scene);
  const [left, top, wide, tall] = camera.extent(width / height);
  const [x, y, span] = [(2 * left + wide) / wide, (2 * top - tall) / tall, far - near];
  // biome-ignore format: one column a line
  const worldToView = [
    r[0], u[0], -f[0], 0,
    r[1], u[1], -f[1], 0,
    r[2], u[2], -f[2], 0,
    -dot(r, position), -dot(u, position), dot(f, position), 1,
  ];
  const viewToClip =
    camera.type === 'perspective'
      ? [2 / wide, 0, 0, 0, 0, 2 / tall, 0, 0, x, y, near / span, -1, 0, 0, (near * far) / span, 0]
      : [2 / wide, 0, 0, 0, 0, 2 / tall, 0, 0, 0, 0, 1 / span, 0, -x, -y, far / span, 1];
  view.width = width;
  view.height = height;
  view.layers = camera.layers;
  view.setMatrices(worldToView, viewToClip);
  view.levelOrigin = position;
}
