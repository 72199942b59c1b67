import { fail } from '../../shared/errors.js';
import type { Camera } from './camera.js';
import type { Model, ModelMesh, RigInstance } from './model.js';
import type { SceneObject } from './scene-object.js';

/** What one instance of a model has besides its objects. Main thread only. */
export class ModelInstance {
  /** In the order of the model's file. Each follows its node. */
  readonly cameras: Camera[] = [];
  /** @internal What the rig's `attach` returned. */
  rig: RigInstance | undefined;
  /** @internal The objects whose material a variant changes. */
  readonly varying: { object: SceneObject; mesh: ModelMesh }[] = [];
  private chosen: string | undefined;

  /** @internal */
  constructor(readonly source: Model) {}

  /** The material variant that it shows, or undefined for the model's own materials. */
  get variant(): string | undefined {
    return this.chosen;
  }

  set variant(name: string | undefined) {
    const { variants } = this.source;
    if (name !== undefined && !variants.includes(name)) {
      fail('not-found', `there is no variant "${name}"; the model has ${variants.join(', ') || 'none'}`);
    }
    this.chosen = name;
    for (const { object, mesh } of this.varying) {
      if (!object.isRemoved) object.material = (name !== undefined && mesh.variants?.get(name)) || mesh.material;
    }
  }
}
