import { createRig } from '../animation/rig.js';
import { Geometry } from '../render/geometry/geometry.js';
import { createPlane } from '../render/geometry/shapes.js';
import { Camera } from '../render/scene/camera.js';
import { Model } from '../render/scene/model.js';
import type { Scene } from '../render/scene/scene.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { createMaterial } from '../render/standard/standard-material.js';
import { fail } from '../shared/errors.js';
import { DEMO_COUNTS, type Demo, type DemoOptions } from './demo.js';
import { createRandom } from './random.js';
import { buildWalker } from './walker.js';

export interface CrowdOptions extends DemoOptions {
  /** The character, whose last two motions are blended. Default: a figure built in code. */
  model?: Model;
  /** Whether they stand on a floor. Default true. */
  floor?: boolean;
}

/** One character of a crowd, as plain numbers. */
export interface CrowdMember {
  /** On a grid whose cells have side 1. */
  x: number;
  z: number;
  /** Radians about Y. */
  heading: number;
  /** How far it starts into each of its two motions, from 0 to 1. */
  phases: [number, number];
  /** That of the second motion, which lies over the first. */
  weight: number;
}

const SHIRTS = [
  [0.8, 0.15, 0.1],
  [0.9, 0.55, 0.08],
  [0.1, 0.45, 0.3],
  [0.08, 0.25, 0.7],
  [0.45, 0.15, 0.55],
  [0.85, 0.82, 0.75],
];

export function listCrowd(count: number): CrowdMember[] {
  const random = createRandom(5);
  const side = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, index) => ({
    x: (index % side) - (side - 1) / 2 + (random() - 0.5) * 0.4,
    z: Math.floor(index / side) - (side - 1) / 2 + (random() - 0.5) * 0.4,
    heading: random() - 0.5,
    phases: [random(), random()],
    weight: 0.1 + 0.8 * random(),
  }));
}

/** The figure of `buildWalker` as a model. Its mesh is the object named `body`. */
export function createWalker(): Model {
  const { geometry, joints, skin, motions } = buildWalker();
  const meshes = [{ geometry: new Geometry(geometry), material: createMaterial({ roughness: 0.6 }) }];
  const body = {
    name: 'body',
    parent: -1,
    position: [0, 0, 0],
    rotation: [0, 0, 0, 1],
    scale: [1, 1, 1],
    skin: 0,
    meshes,
  };
  const data = { name: 'walker', nodes: [...joints, body], skins: [skin], motions };
  return new Model({ ...data, rig: createRig(data) });
}

/** Characters that each blend two motions at their own time. `render` moves them, and `update` only the camera. */
export function createCrowd(scene: Scene, options: CrowdOptions = {}): Demo & { characters: SceneObject[] } {
  const { count = DEMO_COUNTS.crowd, model = createWalker(), floor = true } = options;
  const motionCount = model.data.motions?.length ?? 0;
  if (motionCount === 0) fail('invalid-argument', `model "${model.name}" has no motions, so it cannot make a crowd`);
  const shirts = options.model
    ? []
    : SHIRTS.map((color) => createMaterial({ baseColor: [...color, 1], roughness: 0.6 }));

  const sample = scene.add(model);
  const { min, max } = sample.measure();
  sample.remove();
  const spacing = 0.8 * Math.max(...max.map((greatest, axis) => greatest - min[axis]));

  const seekers: ((time: number) => void)[] = [];
  const characters = listCrowd(count).map(({ x, z, heading, phases, weight }, index) => {
    const character = scene.add(model, { position: [x * spacing, -min[1], z * spacing] });
    character.setRotationAbout([0, 1, 0], heading);
    const body = shirts.length > 0 && character.find('body');
    if (body) body.material = shirts[(index + Math.floor(weight * 100)) % shirts.length];
    for (const [layer, targetWeight] of [1, weight].entries()) {
      const playing = character.motions.playMotion(Math.max(motionCount - 2 + layer, 0), {
        blendInTime: 0,
        targetWeight,
      });
      const { duration } = playing.motion;
      playing.time = phases[layer] * duration;
      seekers.push((time) => {
        playing.time = (phases[layer] * duration + time) % duration || 0;
      });
    }
    return character;
  });

  const width = (Math.sqrt(count) + 2) * spacing;
  if (floor) {
    const material = createMaterial({ baseColor: [0.3, 0.3, 0.32, 1], roughness: 0.9 });
    scene.add({ geometry: createPlane({ width: 1.2 * width, depth: 1.2 * width }), material, castsShadow: false });
  }
  scene.addLight({ type: 'directional', direction: [-0.5, -0.8, -0.4], intensity: 3 });
  scene.camera = new Camera({ target: [0, spacing / 2, 0], fov: 45 });
  const update = (time: number): void => {
    const angle = 0.5 + time / 10;
    scene.camera.position = [0.95 * width * Math.sin(angle), 0.45 * width, 0.95 * width * Math.cos(angle)];
  };
  update(0);
  const seek = (time: number): void => {
    for (const seeker of seekers) seeker(time);
  };
  return { characters, update, seek };
}
