import type { Geometry } from '../../render/geometry/geometry.js';
import { createBox, createCylinder, createPlane, createSphere, createTorus } from '../../render/geometry/shapes.js';
import { Material } from '../../render/materials/material.js';
import { Model } from '../../render/scene/model.js';
import type { SceneObject } from '../../render/scene/scene-object.js';
import { fail } from '../../shared/errors.js';
import type { App } from '../app.js';
import { Component, type ComponentDescriptor } from '../entities/component.js';

/** The shapes that a mesh component can make, by `createBox` and its like. */
export type ShapeName = 'box' | 'sphere' | 'cylinder' | 'plane' | 'torus';

const DEFAULT_SIZE = /* @__PURE__ */ Object.freeze({});
const SHAPES = {
  box: createBox,
  sphere: createSphere,
  cylinder: createCylinder,
  plane: createPlane,
  torus: createTorus,
};

/** Draws one of a `shape`, a `geometry` and a `model`. The first two use their entity's row. Main thread only. */
export class MeshComponent extends Component {
  static readonly descriptor: ComponentDescriptor = {
    type: 'mesh',
    provides: ['mesh'],
    requires: ['transform'],
    incompatible: ['mesh'],
  };

  shape: ShapeName | undefined;
  /** The options of the shape's function, such as `{ radius: 2 }`. Equal shapes share a geometry. */
  size: Readonly<Record<string, number>> = DEFAULT_SIZE;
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
    if (Number(!!shape) + Number(!!geometry) + Number(!!model) !== 1 || (model && this.material))
      fail('invalid-argument', 'a mesh needs either a model, or a shape or a geometry with any material');
    if (model) {
      if (!(model instanceof Model))
        fail('invalid-argument', 'the model of a mesh must be a Model, or { "$asset": path }');
      this.object = object.scene.add(model, { parent: object, castsShadow, receivesShadow });
      return;
    }
    const { material = object.scene.defaultMaterial } = this;
    if (!(material instanceof Material))
      fail('invalid-argument', 'the material of a mesh must be a Material, or { "$asset": path }');
    object.setLook({
      geometry: geometry ?? sharedShape(this.app, shape as ShapeName, this.size),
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
}

function sharedShape({ shapes }: App, shape: ShapeName, size: MeshComponent['size']): Geometry {
  if (!Object.hasOwn(SHAPES, shape))
    fail('invalid-argument', `there is no shape "${shape}"; use ${Object.keys(SHAPES).join(', ')}`);
  const key = size === DEFAULT_SIZE ? shape : shape + JSON.stringify(size);
  const geometry = shapes.get(key) ?? SHAPES[shape](size);
  shapes.set(key, geometry);
  return geometry;
}
