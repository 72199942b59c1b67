import type { Geometry } from '../render/geometry/geometry.js';
import type { ModelData, ModelNode, ModelRig, RigInstance, RigRows } from '../render/scene/model.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { fail } from '../shared/errors.js';
import { Actor } from './actor.js';
import { AnimationProcessor } from './animation-processor.js';
import { MATRIX_SIZE, type Words } from './jobs/layout.js';
import type { MotionSystem } from './motion-system.js';
import { SceneActor } from './scene-actor.js';
import { packShape, packSkin } from './skin.js';

declare module '../render/scene/model.js' {
  interface RigInstance {
    readonly motions: MotionSystem;
    joint(node: string | number): SceneObject;
  }
}

/** A skin's matrices among the floats that an actor has in the pose table. */
export interface Palette {
  readonly skin: Words;
  readonly offset: number;
  /** Whether its meshes' nodes turn them inside out at rest. Their objects then mirror x, and so does the palette. */
  readonly isMirrored: boolean;
}

/** A node's morph weights among those floats. */
export interface MorphWeights {
  /** Where they are in a pose. */
  readonly source: number;
  readonly offset: number;
  readonly count: number;
}

/** A geometry as one node deforms it. */
export interface Deformation {
  readonly geometry: Geometry;
  readonly label: string;
  readonly palette: Palette | undefined;
  readonly weights: MorphWeights | undefined;
}

/** All that the instances of an animated model share, in whatever scene. */
export class Rig implements ModelRig {
  readonly actor: Actor;
  readonly palettes = new Map<string, Palette>();
  readonly morphs: MorphWeights[] = [];
  /** By node. */
  readonly deformations: Deformation[][];
  /** How many floats of the pose table an instance takes. */
  floats = 0;
  private readonly shapes = new WeakMap<object, Map<number, Words>>();

  constructor({ nodes, skins = [], motions }: ModelData) {
    this.actor = new Actor({ nodes: nodes?.map(withAllWeights), motions });
    const packed = skins.map((skin, index) => packSkin(skin, index, nodes.length));
    const isMirrored: boolean[] = [];
    this.deformations = nodes.map(({ name, parent, scale, skin, meshes = [] }, node) => {
      const label = `node ${node} (${JSON.stringify(name)})`;
      isMirrored[node] = scale[0] * scale[1] * scale[2] < 0 !== (isMirrored[parent] ?? false);
      if (skin !== undefined && !packed[skin]) {
        fail('invalid-argument', `${label} has skin ${skin}, but the model has ${packed.length} skins`);
      }
      const weights = meshes.some(({ geometry }) => geometry.data.morphTargets?.length)
        ? this.addWeights(node)
        : undefined;
      return meshes.flatMap(({ geometry }) => {
        const isSkinned = skin !== undefined && geometry.data.joints;
        const palette = isSkinned ? this.paletteOf(packed[skin], skin, isMirrored[node]) : undefined;
        return palette || geometry.data.morphTargets?.length ? [{ geometry, label, palette, weights }] : [];
      });
    });
    for (const deformation of this.deformations.flat()) this.shapeOf(deformation);
  }

  attach(rows: RigRows): RigInstance {
    const { scene } = rows.root;
    const processor = scene.getFeatureProcessor(AnimationProcessor) ?? scene.enableFeatureProcessor(AnimationProcessor);
    return new SceneActor(processor, this, rows);
  }

  /** Checks and measures a geometry, once for each of its updates. */
  shapeOf({ geometry: { data }, label, palette, weights }: Deformation): Words {
    const targets = data.morphTargets?.length ?? 0;
    if (targets > (weights?.count ?? 0)) {
      fail('invalid-argument', `the mesh of ${label} now has ${targets} morph targets, more than it was rigged with`);
    }
    const jointCount = palette && data.joints ? palette.skin.i32[0] : 0;
    const shapes = this.shapes.get(data) ?? new Map<number, Words>();
    const shape = shapes.get(jointCount) ?? packShape(data, jointCount, `the mesh of ${label}`);
    this.shapes.set(data, shapes.set(jointCount, shape));
    return shape;
  }

  private paletteOf(skin: Words, index: number, isMirrored: boolean): Palette {
    const key = `${index} ${isMirrored}`;
    const palette = this.palettes.get(key) ?? { skin, isMirrored, offset: this.take(skin.i32[0] * MATRIX_SIZE) };
    this.palettes.set(key, palette);
    return palette;
  }

  private addWeights(node: number): MorphWeights {
    const [source, end] = this.actor.skeleton.morphOffsets.subarray(node, node + 2);
    const weights = { source, count: end - source, offset: this.take(end - source) };
    this.morphs.push(weights);
    return weights;
  }

  /** The vertex shader reads four floats at a time. */
  private take(floats: number): number {
    const offset = this.floats;
    this.floats += (floats + 3) & ~3;
    return offset;
  }
}

function withAllWeights(node: ModelNode): ModelNode {
  const morphWeights = [...(node.morphWeights ?? [])];
  for (const { geometry } of node.meshes ?? []) {
    while (morphWeights.length < (geometry.data.morphTargets?.length ?? 0)) morphWeights.push(0);
  }
  return { ...node, morphWeights };
}

/**
 * Checks a model's skins, morph targets and motions, and makes what animates them. `loadGltf` does this itself.
 * Main thread only.
 *
 * @example
 * ```ts
 * const data = { nodes, skins, motions };
 * const model = new Model({ ...data, rig: createRig(data) });
 * ```
 */
export function createRig(data: ModelData): ModelRig {
  return new Rig(data);
}
