import { label, quote } from '../../gltf/load-context.js';
import type { Box, Vector3 } from '../../render/scene/box.js';
import { Camera } from '../../render/scene/camera.js';
import type { ModelInstance } from '../../render/scene/model-instance.js';
import type { Scene } from '../../render/scene/scene.js';
import { addScaled, length, normalize, subtract } from '../../render/scene/vectors.js';
import { fail } from '../../shared/errors.js';
import type { PictureFlags } from './picture-flags.js';

/** By the camera's name, its node's name, or its index in the file. */
export function findCamera({ source, cameras }: ModelInstance, wanted: string): Camera {
  const indices = source.data.nodes.flatMap(({ camera }) => camera?.index ?? []).sort((a, b) => a - b);
  const found =
    cameras.find(({ name }) => name === wanted) ??
    cameras.find(({ object }) => object?.name === wanted) ??
    cameras[indices.map(String).indexOf(wanted)];
  if (found) return found;
  const names = cameras.slice(0, 20).map(({ name, object }, i) => label('camera', indices[i], name || object?.name));
  return fail(
    'not-found',
    `--camera: there is no camera ${quote(wanted)} in ${source.name}; it has ${names.join(', ') || 'none'}`,
  );
}

/** A turntable is framed so that the subject fits from this many sides. */
const FRAMED_SIDES = 24;

/** A copy of the camera, taken round the vertical through its target so that the subject seems to turn anticlockwise. */
export function turnCamera(camera: Camera, turns: number): Camera {
  const { position, target } = camera;
  if (!position) return camera;
  const angle = -2 * Math.PI * (turns % 1);
  const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
  const [x, y, z] = subtract(position, target);
  return new Camera({ ...camera, position: addScaled(target, [x * cosine + z * sine, y, z * cosine - x * sine], 1) });
}

function frameAllRound(camera: Camera, box: Box, aspect: number): void {
  if (!camera.position) return;
  const distances = Array.from({ length: FRAMED_SIDES }, (_, side) => {
    const turned = turnCamera(camera, side / FRAMED_SIDES);
    turned.frame(box, aspect);
    return length(subtract(turned.position as Vector3, turned.target));
  });
  camera.position = addScaled(
    camera.target,
    normalize(subtract(camera.position, camera.target)),
    Math.max(...distances),
  );
}

/** A copy of the scene's camera, changed by the flags. What neither gives comes from framing the box that `measure` gives. */
export async function aimCamera(scene: Scene, flags: PictureFlags, measure: () => Promise<Box>): Promise<Camera> {
  const { cameraPosition, cameraTarget, fov, size } = flags;
  const camera = new Camera({ ...scene.camera, ...(fov && { fov }) });
  if (!camera.object && !camera.position && !(cameraPosition && cameraTarget)) {
    const box = await measure();
    camera.frame(box, size[0] / size[1]);
    if (flags.turntable) frameAllRound(camera, box, size[0] / size[1]);
  }
  camera.position = cameraPosition ?? camera.position;
  camera.target = cameraTarget ?? camera.target;
  if (String(camera.position) === String(camera.target)) {
    // From the very middle of a model, as inside a room, there is nothing to turn towards.
    camera.target = camera.target.map((value, axis) => (axis === 2 ? value - Math.max(Math.abs(value), 1) : value));
  }
  return camera;
}
