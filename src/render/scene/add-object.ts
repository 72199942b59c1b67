import { fail } from '../../shared/errors.js';
import type { OptionNames } from '../../shared/options.js';
import type { Geometry } from '../geometry/geometry.js';
import type { Material } from '../materials/material.js';
import type { Vector3 } from './box.js';
import { Flag, LAYER_SHIFT } from './jobs/columns.js';
import { checkLayers, checkLook, checkTransform } from './object-checks.js';
import type { Scene } from './scene.js';
import { SceneObject } from './scene-object.js';

/** Where an object or a model goes. */
export interface Placement {
  name?: string;
  parent?: SceneObject;
  position?: Vector3;
  /** A quaternion: x, y, z, w. */
  rotation?: readonly number[];
  scale?: Vector3 | number;
  /** Default true. */
  visible?: boolean;
  /** Default 1. */
  layers?: number;
  /** Default true. */
  castsShadow?: boolean;
  /** Default true. */
  receivesShadow?: boolean;
}

/** What an object looks like up to some distance. */
export interface LevelOfDetail {
  geometry: Geometry;
  /** Default: the object's. */
  material?: Material;
  /** It is drawn while the camera is nearer than this to the object's origin, and no earlier level is. Default: any distance. */
  distance?: number;
}

/** For `scene.add`. */
export interface ObjectOptions extends Placement {
  /** With neither this nor `levels`, the object only places its children. */
  geometry?: Geometry;
  material?: Material;
  /** In place of `geometry`, from the finest on. Each becomes a child. */
  levels?: readonly LevelOfDetail[];
}

// biome-ignore format: a list of names
export const PLACEMENT_NAMES: OptionNames<Placement> = {
  name: 0, parent: 0, position: 0, rotation: 0, scale: 0, visible: 0, layers: 0, castsShadow: 0, receivesShadow: 0,
};
export const OBJECT_NAMES: OptionNames<ObjectOptions> = { geometry: 0, material: 0, levels: 0, ...PLACEMENT_NAMES };

const ORIGIN = [0, 0, 0];
const NO_ROTATION = [0, 0, 0, 1];

/** Adds one row. It throws before it changes anything. */
export function addObject(scene: Scene, options: ObjectOptions): SceneObject {
  const { parent, position = ORIGIN, rotation = NO_ROTATION, scale = 1, layers = 1, visible = true } = options;
  const scales = typeof scale === 'number' ? [scale, scale, scale] : scale;
  checkTransform('positions', position);
  checkTransform('rotations', rotation);
  checkTransform('scales', scales);
  checkLayers(layers);
  if (parent !== undefined) scene.checkParent(parent, 0);
  const { geometry, material = geometry && scene.defaultMaterial } = options;
  const look = (geometry ?? material) === undefined ? undefined : checkLook({ ...options, material });

  const { store } = scene;
  const object = new SceneObject(scene, store.takeRow());
  store.objects[object.index] = object;
  object.flags = (visible ? Flag.visible : 0) | (layers << LAYER_SHIFT);
  object.part = look && store.parts.find(look);
  if (options.name) object.name = options.name;
  object.attach(parent);
  try {
    store.sync(object);
  } catch (error) {
    object.remove();
    throw error;
  }
  object.setPosition(position[0], position[1], position[2]);
  object.setRotation(rotation[0], rotation[1], rotation[2], rotation[3]);
  return object.setScale(scales[0], scales[1], scales[2]);
}

/** Runs `build` on a new root, and takes all of it out again if that throws. */
export function addWhole(scene: Scene, placement: Placement, build: (root: SceneObject) => void): SceneObject {
  const root = addObject(scene, placement);
  try {
    build(root);
  } catch (error) {
    root.remove();
    throw error;
  }
  return root;
}

export function addLevels(scene: Scene, { levels = [], geometry, material, ...placement }: ObjectOptions): SceneObject {
  if (geometry) fail('invalid-argument', 'an object has either a geometry or levels');
  const { layers, castsShadow, receivesShadow } = placement;
  return addWhole(scene, placement, (parent) => {
    let least = 0;
    for (const { distance = Infinity, ...level } of levels) {
      if (!(distance > least))
        fail('invalid-argument', `the distances of levels must rise, but ${distance} follows ${least}`);
      setLevelRange(addObject(scene, { material, ...level, parent, layers, castsShadow, receivesShadow }), [
        least,
        distance,
      ]);
      least = distance;
    }
  });
}

export function setLevelRange(object: SceneObject, range: readonly [number, number]): void {
  object.detailed().levelRange = range;
  object.setFlags(Flag.level, Flag.level);
}
