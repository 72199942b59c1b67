import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { MotionData, RigNode, SkinData } from '../../shared/model-rig.js';
import type { Geometry } from '../geometry/geometry.js';
import type { LightOptions } from '../lighting/light-options.js';
import type { Material } from '../materials/material.js';
import { addModel } from './add-model.js';
import type { Placement } from './add-object.js';
import type { CameraOptions } from './camera.js';
import type { Scene } from './scene.js';
import type { SceneObject } from './scene-object.js';

/** What a node of a model draws. */
export interface ModelMesh {
  geometry: Geometry;
  material: Material;
  /** Its material under each variant that changes it. */
  variants?: ReadonlyMap<string, Material>;
}

/** A node of a model, with all that it holds. */
export interface ModelNode extends RigNode {
  /** Default true. */
  visible?: boolean;
  meshes?: readonly ModelMesh[];
  /** It looks down the node's −Z. `index` orders a model's cameras. */
  camera?: CameraOptions & { index?: number };
  light?: LightOptions;
  /** Copies of the meshes, each placed in the node's space, in place of one at the node itself. */
  instances?: { positions: Float32Array; rotations: Float32Array; scales: Float32Array };
}

/** The objects that stand for one instance of a rigged model. All but instances are children of the root. */
export interface RigRows {
  root: SceneObject;
  /** Objects that the rig must keep where their node is. */
  followers: { node: number; object: SceneObject }[];
  /** Every object that draws. One whose node has a skin, and whose geometry has joints, follows no node. */
  meshes: { node: number; object: SceneObject; geometry: Geometry }[];
}

/** What poses one instance of a model. The animation layer adds the members that users reach through `SceneObject`. Main thread only. */
export interface RigInstance {
  /** @internal */
  dispose(): void;
}

/** Poses the instances of a model. Made by `createRig`. With a rig, only the nodes that hold a mesh, camera or light become objects. */
export interface ModelRig {
  /** @internal Called for each instance. What it returns is kept, and disposed of when the instance is removed. */
  attach(rows: RigRows): RigInstance;
}

/** All that a `Model` is made of. */
export interface ModelData {
  name?: string;
  /** Parents come before their children. */
  nodes: readonly ModelNode[];
  skins?: readonly SkinData[];
  motions?: readonly MotionData[];
  variants?: readonly string[];
  rig?: ModelRig;
  /** What else to dispose of with the model, such as its textures. */
  resources?: readonly { dispose(): void }[];
}

/** A hierarchy that `scene.add` can put in any scene, any number of times. The instances share all its data. Main thread only. */
export class Model extends Owned {
  readonly name: string;
  /** The names of its material variants. */
  readonly variants: readonly string[];
  /** @internal */
  isDisposed = false;

  constructor(readonly data: ModelData) {
    super();
    this.name = data.name ?? 'model';
    this.variants = data.variants ?? [];
    for (const [index, { parent, name }] of data.nodes.entries()) {
      if (Number.isInteger(parent) && parent >= -1 && parent < index) continue;
      fail('invalid-argument', `node "${name}" of model "${this.name}" must come after its parent, ${parent}`);
    }
  }

  /** @internal The scene calls this, and does not import it, so that an app with no models can leave it all out. */
  addTo(scene: Scene, placement: Placement): SceneObject {
    return addModel(scene, this, placement);
  }

  /** Disposes of its geometries, materials and textures. Instances that are still in a scene draw nothing. */
  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    for (const { geometry, material, variants } of this.data.nodes.flatMap(({ meshes }) => meshes ?? [])) {
      for (const resource of [geometry, material, ...(variants?.values() ?? [])]) resource.dispose();
    }
    for (const resource of this.data.resources ?? []) resource.dispose();
  }
}
