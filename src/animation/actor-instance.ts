import type { Actor } from './actor.js';
import type { Clip } from './clip.js';
import { type Layer, MATRIX_SIZE, NODE_SIZE, OVERWRITING, POSITION, ROTATION, SCALE } from './jobs/layout.js';
import type { PoseBuilder } from './jobs/pose-builder.js';
import type { MotionInstance } from './motion-instance.js';
import { MotionSystem } from './motion-system.js';
import type { SceneActor } from './scene-actor.js';

/** A node's transform relative to its parent, and the weights of its mesh's morph targets. */
export interface NodePose {
  position: number[];
  rotation: number[];
  scale: number[];
  morphWeights: number[];
}

/** @internal A motion instance as it was at the last update of the pose. */
export interface PoseLayer extends Layer {
  clip: Clip;
}

/** One character: its motion system and its pose. Main thread only. */
export class ActorInstance {
  readonly motions: MotionSystem = new MotionSystem(this);
  /** @internal The pose is a function of these alone. The bottom layer is first. */
  readonly layers: PoseLayer[] = [];
  /** @internal What shows it in a scene. */
  watcher: SceneActor | undefined;

  /** @internal */
  constructor(readonly actor: Actor) {}

  /** The pose of a node, given by name or index, as of the last update. Worked out on this thread when asked. */
  getNodePose(node: string | number): NodePose {
    const index = this.actor.findNode(node);
    const { pose } = this.buildPose();
    const { morphOffsets } = this.actor.skeleton;
    const read = (at: number, count: number): number[] => Array.from(pose.subarray(at, at + count));
    return {
      position: read(index * NODE_SIZE + POSITION, 3),
      rotation: read(index * NODE_SIZE + ROTATION, 4),
      scale: read(index * NODE_SIZE + SCALE, 3),
      morphWeights: read(morphOffsets[index], morphOffsets[index + 1] - morphOffsets[index]),
    };
  }

  /** A node's column-major 4×4 matrix in the space of the actor's root, as of the last update. */
  getNodeMatrix(node: string | number): Float32Array {
    const at = this.actor.findNode(node) * MATRIX_SIZE;
    const builder = this.buildPose();
    builder.compose();
    const matrix = new Float32Array(16);
    for (let i = 0; i < MATRIX_SIZE; i++) matrix[(i % 4) * 4 + (i >> 2)] = builder.matrices[at + i];
    matrix[15] = 1;
    return matrix;
  }

  /** @internal Whether an update could change anything. Layers that were removed leave the pose only in one. */
  get needsUpdate(): boolean {
    return this.layers.length > 0 || this.motions.isBusy;
  }

  /** @internal */
  wake(): void {
    this.watcher?.wake();
  }

  /** @internal Takes the pose from motion instances, of which the top one is first. */
  setLayers(instances: readonly MotionInstance[]): void {
    let end = 0;
    while (end < instances.length) {
      const instance = instances[end++];
      // This one hides all below it.
      if (instance.weight === 1 && instance.blend === OVERWRITING) break;
    }
    const { layers } = this;
    let count = 0;
    let hasChanged = false;
    for (let index = end - 1; index >= 0; index--) {
      const { clip, blend } = instances[index];
      // Rounded as they will be on the heap, so that this thread and the jobs work out the same pose.
      const time = Math.fround(instances[index].currentTime);
      const weight = Math.fround(instances[index].weight);
      if (weight === 0) continue;
      if (count === layers.length) layers.push({ clip, time: Number.NaN, weight: Number.NaN, blend });
      const layer = layers[count++];
      if (layer.time === time && layer.weight === weight && layer.clip === clip && layer.blend === blend) continue;
      layer.clip = clip;
      layer.time = time;
      layer.weight = weight;
      layer.blend = blend;
      hasChanged = true;
    }
    if (count < layers.length) layers.length = count;
    else if (!hasChanged) return;
    this.watcher?.poseChanged();
  }

  private buildPose(): PoseBuilder {
    this.motions.touch();
    const { builder } = this.actor;
    builder.reset();
    for (const layer of this.layers) builder.addLayer(layer.clip.words.f32, layer.clip.words.i32, 0, layer);
    return builder;
  }
}
