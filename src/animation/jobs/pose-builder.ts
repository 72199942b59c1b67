import { addTargets, blendTargets } from './blend.js';
import { composeHierarchy } from './hierarchy.js';
import {
  ADDITIVE,
  type Layer,
  MATRIX_SIZE,
  NODE_COUNT,
  OVERWRITING,
  POSE_SIZE,
  SKELETON_HEADER,
  TARGET_SET,
} from './layout.js';
import { sampleClip } from './sample.js';

const NO_TARGETS = -1;
const MIXED_TARGETS = -2;

/**
 * Working memory in which a pose is blended, layer by layer. Nothing of one pose reaches the next, so a result does
 * not depend on what the thread did before.
 */
export class PoseBuilder {
  pose = new Float64Array(0);
  /** After `compose`, the matrix of each node in the space of the actor's root. */
  matrices = new Float64Array(0);
  private bind = this.pose;
  private sample = this.pose;
  private memory = this.pose;
  private i32: Int32Array = new Int32Array(0);
  private skeleton = 0;
  private nodeCount = 0;
  /** The target set that all layers so far have had. */
  private targets = NO_TARGETS;

  /** Turns to the skeleton at word `skeleton`. */
  load(f32: Float32Array, i32: Int32Array, skeleton: number): void {
    const nodeCount = i32[skeleton + NODE_COUNT];
    const size = i32[skeleton + POSE_SIZE];
    if (size !== this.pose.length || nodeCount !== this.nodeCount) {
      const total = 3 * size + (nodeCount + 1) * MATRIX_SIZE;
      if (total > this.memory.length) this.memory = new Float64Array(total);
      this.pose = this.memory.subarray(0, size);
      this.bind = this.memory.subarray(size, 2 * size);
      this.sample = this.memory.subarray(2 * size, 3 * size);
      this.matrices = this.memory.subarray(3 * size, total).fill(0);
      // An identity after the last node is the parent of the roots.
      for (let i = 0; i < 3; i++) this.matrices[nodeCount * MATRIX_SIZE + 5 * i] = 1;
    }
    const bind = this.bind;
    for (let i = 0, from = skeleton + SKELETON_HEADER + nodeCount; i < size; i++) bind[i] = f32[from + i];
    this.i32 = i32;
    this.skeleton = skeleton;
    this.nodeCount = nodeCount;
  }

  /** Goes back to the bind pose. */
  reset(): void {
    this.pose.set(this.bind);
    this.targets = NO_TARGETS;
  }

  /** Blends the clip at word `clip` over the layers so far. */
  addLayer(f32: Float32Array, i32: Int32Array, clip: number, layer: Layer): void {
    const { pose } = this;
    const sample = this.sample;
    const targets = i32[clip + TARGET_SET];
    const coversLower = this.targets === NO_TARGETS || this.targets === targets;
    this.targets = coversLower ? targets : MIXED_TARGETS;

    if (layer.blend === OVERWRITING && !coversLower) {
      // What lower layers moved and this one does not goes toward the bind pose.
      sample.set(this.bind);
      sampleClip(sample, f32, i32, clip, layer);
      const everything = this.skeleton + SKELETON_HEADER + this.nodeCount + pose.length;
      blendTargets(pose, sample, this.i32, everything, layer, false);
    } else if (layer.blend !== ADDITIVE && layer.weight === 1) {
      sampleClip(pose, f32, i32, clip, layer);
    } else {
      sampleClip(sample, f32, i32, clip, layer);
      if (layer.blend === ADDITIVE) addTargets(pose, sample, this.bind, i32, clip, layer);
      else blendTargets(pose, sample, i32, clip, layer, false);
    }
  }

  compose(): void {
    composeHierarchy(this.matrices, this.pose, this.i32, this.skeleton + SKELETON_HEADER, this.nodeCount);
  }
}
