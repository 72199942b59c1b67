import type { HeapView } from '../../shared/heap-view.js';
import { rangeJob } from '../../shared/jobs.js';
import { posedBox } from './bounds.js';
import {
  ACTOR_FOLLOWERS,
  ACTOR_HEADER,
  ACTOR_LAYERS,
  ACTOR_MESHES,
  ACTOR_POSES,
  ACTOR_RIG,
  BOX_SIZE,
  FOLLOWER_SIZE,
  LAYER_BLEND,
  LAYER_CLIP,
  LAYER_SIZE,
  LAYER_TIME,
  LAYER_WEIGHT,
  type Layer,
  MATRIX_SIZE,
  MESH_SIZE,
  RIG_ENTRY_SIZE,
  RIG_HEADER,
  RIG_MORPHS,
  RIG_PALETTES,
  RIG_SKELETON,
} from './layout.js';
import { writePalette } from './palette.js';
import { PoseBuilder } from './pose-builder.js';

export interface PoseData {
  /** The scene's pose table, and three of its columns. */
  poses: Float32Array;
  localMatrices: Float32Array;
  localSpheres: Float32Array;
  changed: Uint8Array;
  /** The index in the heap of a list of actors. */
  list: number;
}

/** This thread's working memory. It carries nothing from one range to the next. */
let scratch: { builder: PoseBuilder; layer: Layer; box: Float64Array } | undefined;

/** Works out the pose of each listed actor in the range. No two actors write the same element. */
export function poseRange(first: number, end: number, data: PoseData, { f32, i32 }: HeapView): void {
  scratch ??= {
    builder: new PoseBuilder(),
    layer: { time: 0.5, weight: 0.5, blend: 0 },
    box: new Float64Array(BOX_SIZE),
  };
  const { builder, layer, box } = scratch;
  const { list, poses, localMatrices, localSpheres, changed } = data;
  let rig = 0;
  for (let item = first; item < end; item++) {
    const actor = i32[list + item];
    if (i32[actor + ACTOR_RIG] !== rig) {
      rig = i32[actor + ACTOR_RIG];
      builder.load(f32, i32, i32[rig + RIG_SKELETON]);
    }
    const meshes = actor + ACTOR_HEADER;
    const followers = meshes + i32[actor + ACTOR_MESHES] * MESH_SIZE;
    const layers = followers + i32[actor + ACTOR_FOLLOWERS] * FOLLOWER_SIZE;

    builder.reset();
    for (let left = i32[actor + ACTOR_LAYERS], at = layers; left > 0; left--, at += LAYER_SIZE) {
      layer.blend = i32[at + LAYER_BLEND];
      layer.time = f32[at + LAYER_TIME];
      layer.weight = f32[at + LAYER_WEIGHT];
      builder.addLayer(f32, i32, i32[at + LAYER_CLIP], layer);
    }
    builder.compose();
    writeDeformation(poses, i32[actor + ACTOR_POSES], builder, f32, i32, rig);

    for (let at = meshes; at < followers; at += MESH_SIZE) {
      const row = i32[at];
      posedBox(box, f32, i32, i32[at + 1], poses, i32[at + 2], i32[at + 3]);
      localSpheres[4 * row] = box[0];
      localSpheres[4 * row + 1] = box[1];
      localSpheres[4 * row + 2] = box[2];
      localSpheres[4 * row + 3] = Math.sqrt(box[3] * box[3] + box[4] * box[4] + box[5] * box[5]);
      changed[row] = 1;
    }
    for (let at = followers; at < layers; at += FOLLOWER_SIZE) {
      if (copyMatrix(localMatrices, i32[at] * MATRIX_SIZE, builder.matrices, i32[at + 1])) changed[i32[at]] = 1;
    }
  }
}

function writeDeformation(
  poses: Float32Array,
  base: number,
  { matrices, pose }: PoseBuilder,
  f32: Float32Array,
  i32: Int32Array,
  rig: number,
): void {
  let at = rig + RIG_HEADER;
  for (let left = i32[rig + RIG_PALETTES]; left > 0; left--, at += RIG_ENTRY_SIZE) {
    const skin = i32[at];
    const palette = base + i32[at + 1];
    writePalette(poses, palette, matrices, f32, i32, skin);
    if (i32[at + 2] === 0) continue;
    for (let row = palette; row < palette + i32[skin] * MATRIX_SIZE; row += MATRIX_SIZE) {
      for (let i = row; i < row + 4; i++) poses[i] = -poses[i];
    }
  }
  for (let left = i32[rig + RIG_MORPHS]; left > 0; left--, at += RIG_ENTRY_SIZE) {
    for (let i = 0; i < i32[at + 2]; i++) poses[base + i32[at + 1] + i] = pose[i32[at] + i];
  }
}

/** Says whether anything changed, so that the still parts of a model are neither composed nor uploaded again. */
function copyMatrix(out: Float32Array, to: number, matrices: Float64Array, from: number): boolean {
  let differs = false;
  for (let i = 0; i < MATRIX_SIZE; i++) {
    const value = Math.fround(matrices[from + i]);
    if (out[to + i] !== value) differs = true;
    out[to + i] = value;
  }
  return differs;
}

export const poseActors = /* @__PURE__ */ rangeJob<PoseData>('heddle/poses', ({ first, end }, data, { heap }) =>
  poseRange(first, end, data, heap),
);
