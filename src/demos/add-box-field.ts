import { createBox } from '../render/geometry/shapes.js';
import type { Material } from '../render/materials/material.js';
import { Camera } from '../render/scene/camera.js';
import type { Scene } from '../render/scene/scene.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { createMaterial } from '../render/standard/standard-material.js';
import { type BoxField, CAMERA_FOV, cameraPositionAt, SUN } from './box-field.js';
import type { Demo } from './demo.js';

/** A benchmark scene, with what a variation of it needs to reach. */
export interface BoxDemo extends Demo {
  readonly field: BoxField;
  readonly objects: SceneObject[];
  readonly materials: Material[];
}

/** Adds the boxes one by one, with the light and the camera. Its `update` moves only the camera. */
export function addBoxField(scene: Scene, field: BoxField): BoxDemo {
  const { positions, sizes, meshOf, materialOf } = field;
  const materials = field.materials.map((options) => createMaterial(options));
  const geometries = Array.from({ length: sizes.length / 3 }, (_, mesh) =>
    createBox({ width: sizes[mesh * 3], height: sizes[mesh * 3 + 1], depth: sizes[mesh * 3 + 2] }),
  );
  const objects = Array.from(meshOf, (mesh, index) =>
    scene.add({
      geometry: geometries[mesh],
      material: materials[materialOf[index]],
      position: [...positions.subarray(index * 3, index * 3 + 3)],
    }),
  );
  scene.addLight({ type: 'directional', ...SUN });
  scene.camera = new Camera({ position: cameraPositionAt(0), fov: CAMERA_FOV });
  const update = (time: number): void => {
    scene.camera.position = cameraPositionAt(time);
  };
  return { settings: { shadows: false }, field, objects, materials, update };
}
