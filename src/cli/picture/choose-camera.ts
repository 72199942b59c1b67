import { label, quote } from '../../gltf/load-context.js';
import { Camera } from '../../render/scene/camera.js';
import type { ModelInstance } from '../../render/scene/model.js';
import type { Scene } from '../../render/scene/scene.js';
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

/** A copy of the scene's camera, changed by the flags. What neither gives comes from framing the scene as it is posed. */
export async function aimCamera(scene: Scene, flags: PictureFlags): Promise<Camera> {
  const { cameraPosition, cameraTarget, fov, size, time } = flags;
  const camera = new Camera({ ...scene.camera, ...(fov && { fov }) });
  if (!camera.object && !camera.position && !(cameraPosition && cameraTarget)) {
    await scene.renderer.simulate(scene, { time });
    camera.frame(scene.measure(), size[0] / size[1]);
  }
  camera.position = cameraPosition ?? camera.position;
  camera.target = cameraTarget ?? camera.target;
  if (String(camera.position) === String(camera.target)) {
    // From the very middle of a model, as inside a room, there is nothing to turn towards.
    camera.target = camera.target.map((value, axis) => (axis === 2 ? value - Math.max(Math.abs(value), 1) : value));
  }
  return camera;
}
