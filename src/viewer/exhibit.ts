import { DEMOS, type Demo, type DemoName } from '../demos/demo.js';
import type { Renderer } from '../render/renderer.js';
import { type Box, isEmptyBox } from '../render/scene/box.js';
import { Camera } from '../render/scene/camera.js';
import { Model } from '../render/scene/model.js';
import type { ModelInstance } from '../render/scene/model-instance.js';
import type { Scene } from '../render/scene/scene.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { fail } from '../shared/errors.js';

/** What is shown. It belongs to no renderer. */
export interface Subject {
  readonly content: Model | DemoName;
  /** A demo's objects, or copies of a model. */
  readonly count: number;
  /** The index of a model's motion. */
  readonly animation?: number;
  readonly variant?: string;
}

const MODEL_BACKGROUND = '#2b3038';
/** The distance between copies, in widths of the model. */
const SPACING = 1.25;
const MOST_OBJECTS = 1_000_000;
/** Demos are composed for a wide picture. One that is narrower than this sees more above and below. */
const NARROWEST_ASPECT = 1.1;

/** A subject in a scene of its own. */
export class Exhibit {
  private demo: Demo | undefined;
  private copies: SceneObject[] = [];
  private box: Box | undefined;

  private constructor(
    readonly scene: Scene,
    public subject: Subject,
  ) {}

  static async create(renderer: Renderer, subject: Subject): Promise<Exhibit> {
    const { content, count } = subject;
    const exhibit = new Exhibit(renderer.createScene(), subject);
    try {
      if (content instanceof Model) await exhibit.addCopies(content);
      else exhibit.demo = await (await DEMOS[content]())(exhibit.scene, { count });
      return exhibit;
    } catch (error) {
      exhibit.scene.dispose();
      throw error;
    }
  }

  get settings(): NonNullable<Demo['settings']> {
    return { background: MODEL_BACKGROUND, ...this.demo?.settings };
  }

  get moves(): boolean {
    return this.demo !== undefined || this.subject.animation !== undefined;
  }

  update(time: number): void {
    this.demo?.update(time);
  }

  /** Where the camera is until the user moves it, for a picture with that width over height. */
  homeCamera(aspect: number): Camera {
    const camera = new Camera(this.demo && this.scene.camera);
    if (this.box) camera.frame(this.box, aspect);
    else if (aspect < NARROWEST_ASPECT) {
      const slope = (Math.tan((camera.fov * Math.PI) / 360) * NARROWEST_ASPECT) / aspect;
      camera.fov = (Math.atan(slope) * 360) / Math.PI;
    }
    return camera;
  }

  /** Plays another of the model's motions, or none. */
  play(animation: number | undefined): void {
    this.subject = { ...this.subject, animation };
    for (const [index, { motions }] of this.copies.entries()) {
      while (motions.numMotionInstances > 0) motions.removeMotion(0);
      if (animation === undefined) continue;
      // The golden ratio keeps neighbours out of step.
      const phase = (index * 0.618) % 1;
      motions.showMotion(animation, phase * motions.actorInstance.actor.motions[animation].duration).paused = false;
    }
  }

  setVariant(variant: string | undefined): void {
    this.subject = { ...this.subject, variant };
    for (const { model } of this.copies) (model as ModelInstance).variant = variant;
  }

  private async addCopies(model: Model): Promise<void> {
    const { scene } = this;
    const { count, animation, variant } = this.subject;
    this.copies = [scene.add(model)];
    if (count > 1 && count * scene.objectCount > MOST_OBJECTS) {
      fail('limit-exceeded', `${count} copies of ${model.name} are more than ${MOST_OBJECTS} objects; choose fewer`);
    }
    await scene.renderer.simulate(scene);
    const box = scene.measure();
    const pitch = isEmptyBox(box) ? 1 : SPACING * Math.max(box.max[0] - box.min[0], box.max[2] - box.min[2]);
    const side = Math.ceil(Math.sqrt(count));
    for (let index = 1; index < count; index++) {
      this.copies.push(scene.add(model, { position: [-(index % side) * pitch, 0, -Math.floor(index / side) * pitch] }));
    }
    this.setVariant(variant);
    if (animation !== undefined) this.play(animation);
    await scene.renderer.simulate(scene);
    this.box = scene.measure();
  }
}
