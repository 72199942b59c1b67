import type { Geometry } from '../../render/geometry/geometry.js';
import { createBox, createCylinder, createPlane, createSphere, createTorus } from '../../render/geometry/shapes.js';
import type { Material } from '../../render/materials/material.js';
import { Model } from '../../render/scene/model.js';
import type { SceneObject } from '../../render/scene/scene-object.js';
import { fail } from '../../shared/errors.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

const SHAPES = {
  box: createBox,
  sphere: createSphere,
  cylinder: createCylinder,
  plane: createPlane,
  torus: createTorus,
};

/** Draws one of a `shape`, a `geometry` and a `model`. The first two take no row besides their entity's. */
export class MeshComponent extends Component {
  static readonly descriptor: ComponentDescriptor = {
    type: 'mesh',
    provides: ['mesh'],
    requires: ['transform'],
    incompatible: ['mesh'],
  };

  shape: keyof typeof SHAPES | undefined;
  /** The options of the shape's function, such as `{ radius: 2 }`. Equal shapes share a geometry. */
  size: Readonly<Record<string, number>> = {};
  geometry: Geometry | undefined;
  model: Model | undefined;
  /** For a shape or a geometry. Default: the scene's. */
  material: Material | undefined;
  castsShadow = true;
  receivesShadow = true;
  /** While it is active: its entity's object, or the root of the model below that. */
  declare object: SceneObject | undefined;

  override onActivate(): void {
    const { shape, geometry, model, castsShadow, receivesShadow } = this;
    const { object } = this.entity;
    if ([shape, geometry, model].filter(Boolean).length !== 1 || (model && this.material))
      fail('invalid-argument', 'a mesh needs either a model, or a shape or a geometry with any material');
    if (model) {
      if (!(model instanceof Model))
        fail('invalid-argument', 'the model of a mesh must be a Model, or an $asset that is one');
      this.object = object.scene.add(model, { parent: object, castsShadow, receivesShadow });
      return;
    }
    const { material = object.scene.defaultMaterial } = this;
    object.setLook({
      geometry: geometry ?? this.shared(shape as keyof typeof SHAPES),
      material,
      castsShadow,
      receivesShadow,
    });
    this.object = object;
  }

  override onDeactivate(): void {
    if (this.object === this.entity.object) this.object.clearLook();
    else this.object?.remove();
    this.object = undefined;
  }

  private shared(shape: keyof typeof SHAPES): Geometry {
    if (!Object.hasOwn(SHAPES, shape))
      fail('invalid-argument', `there is no shape "${shape}"; use ${Object.keys(SHAPES).join(', ')}`);
    const key = shape + JSON.stringify(this.size);
    const geometry = this.app.shapes.get(key) ?? SHAPES[shape](this.size);
    this.app.shapes.set(key, geometry);
    return geometry;
  }
}
