import type { Geometry } from '../render/geometry/geometry.js';
import { createBox, createPlane, createSphere } from '../render/geometry/shapes.js';
import type { Material } from '../render/materials/material.js';
import type { Renderer } from '../render/renderer.js';
import type { Scene } from '../render/scene/scene.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { createMaterial } from '../render/standard/standard-material.js';
import { Dice } from './dice.js';
import { type Trouble, turnObjects } from './jobs/stress-jobs.js';

const EDITS = ['add', 'add', 'stack', 'remove', 'move', 'hide', 'restyle', 'recolor', 'reparent', 'look'] as const;

export interface SceneStep {
  readonly kind: (typeof EDITS)[number];
  /** The frame that it comes before. */
  readonly frame: number;
  /** How many objects it touches. */
  readonly items: number;
  readonly salt: number;
}

export function randomEdits(dice: Dice, frames: number, mostItems: number): SceneStep[] {
  return Array.from({ length: 2 * frames + 2 }, (_, index) => ({
    kind: index < 2 ? (['add', 'stack'] as const)[index] : dice.pick(EDITS),
    frame: Math.max((index >> 1) - 1, 0),
    items: index === 0 ? mostItems : 1 + dice.upTo(mostItems),
    salt: dice.below(2 ** 30),
  }));
}

export const describeSceneStep = ({ kind, items, frame }: SceneStep): string =>
  `${kind} ${items} objects before frame ${frame}`;

const randomColor = (dice: Dice): number[] => [dice.fraction(), dice.fraction(), dice.fraction(), 0.6];
/** On a coarse grid, so that objects often tie in depth. */
const randomPlace = (dice: Dice): [number, number, number] => [dice.below(9) - 4, dice.below(9) - 4, dice.below(3)];

/** One scene, and the edits of a case as they apply to it. */
export class SceneRun {
  readonly scene: Scene;
  private objects: SceneObject[] = [];
  private readonly geometries: Geometry[] = [createBox(), createPlane(), createSphere({ segments: 12 })];
  /** The odd ones blend. */
  private readonly materials: Material[];

  constructor(renderer: Renderer) {
    const dice = new Dice(1);
    this.materials = Array.from({ length: 6 }, (_, index) =>
      createMaterial({ baseColor: randomColor(dice), alphaMode: index % 2 ? 'blend' : 'opaque', unlit: index % 2 > 0 }),
    );
    this.scene = renderer.createScene();
    this.scene.environment = 'none';
    this.scene.lighting.shadows = { sunMapSize: 64, cascades: 2 };
    Object.assign(this.scene.camera, { position: [0, 0, 12], target: [0, 0, 0] });
  }

  edit({ kind, items, salt }: SceneStep): void {
    const dice = new Dice(salt);
    const { scene, geometries, materials } = this;
    if (kind === 'look') scene.camera.position = [dice.below(7) - 3, dice.below(7) - 3, 6 + dice.below(8)];
    else if (kind === 'recolor') dice.pick(materials).setPropertyValue('baseColor', randomColor(dice));
    else if (kind === 'stack') {
      // Blended boxes in one place, which only the rule for ties puts in order.
      const position = randomPlace(dice);
      position[2] = 4;
      for (const at of [1, 3, 5]) this.add({ geometry: geometries[0], material: materials[at], position, scale: 2 });
    } else {
      for (let item = 0; item < items; item++) this.editOne(kind, dice, Math.min(4 / Math.sqrt(items), 1));
      this.objects = this.objects.filter(({ isRemoved }) => !isRemoved);
    }
  }

  /** Has a job turn every object at the start of the next frame. */
  turn(salt: number, trouble: Trouble | undefined): void {
    const rows = this.objects.reduce((most, { index }) => Math.max(most, index + 1), 0);
    this.scene.schedule(turnObjects, rows, { salt, trouble }, { grain: 2 });
  }

  dispose(): void {
    this.scene.dispose();
  }

  private add(options: Parameters<Scene['add']>[1] & { geometry: Geometry; material: Material }): void {
    this.objects.push(this.scene.add(options));
  }

  private editOne(kind: SceneStep['kind'], dice: Dice, scale: number): void {
    const [geometry, material, position] = [dice.pick(this.geometries), dice.pick(this.materials), randomPlace(dice)];
    const [object, other] = [dice.pick(this.objects), dice.pick(this.objects)];
    if (kind === 'add') this.add({ geometry, material, position, scale: dice.oneIn(5) ? -scale : scale });
    else if (!object || object.isRemoved) return;
    else if (kind === 'remove') object.remove();
    else if (kind === 'move') object.setPosition(...position);
    else if (kind === 'hide') object.visible = !object.visible;
    else if (kind === 'restyle') Object.assign(object, { geometry, material });
    // A parent always has the lower index, so there is no cycle.
    else object.parent = other.index < object.index ? other : undefined;
  }
}
