import { fail } from '../shared/errors.js';
import type { TrackData } from '../shared/model-rig.js';
import {
  CLIP_HEADER,
  CUBIC,
  GROUP_COUNT,
  GROUP_INTERPOLATION,
  GROUP_KEYS,
  GROUP_ROTATIONS,
  GROUP_SCALARS,
  GROUP_SIZE,
  GROUP_TIMES,
  GROUP_VALUES,
  LINEAR,
  NODE_SIZE,
  POSITION,
  ROTATION,
  ROTATION_COUNT,
  SCALAR_COUNT,
  SCALE,
  STEP,
  TARGET_SET,
  type Words,
} from './jobs/layout.js';
import { type Motion, widthOf } from './motion.js';
import { normaliseRotation, type Skeleton } from './skeleton.js';
import { createWords } from './words.js';

/** A motion laid out for one skeleton. `jobs/layout.ts` describes the words. */
export interface Clip {
  readonly motion: Motion;
  readonly words: Words;
}

interface Group {
  times: Float32Array;
  interpolation: number;
  /** Where in a pose each number goes, and each rotation. */
  scalars: number[];
  rotations: number[];
  scalarTracks: TrackData[];
  rotationTracks: TrackData[];
}

/** The tracks of a motion by where they go in a pose. Of two with one target, the later wins. */
export function bindTracks({ name, tracks }: Motion, { morphOffsets }: Skeleton): Map<number, TrackData> {
  const nodeCount = morphOffsets.length - 1;
  const byTarget = new Map<number, TrackData>();
  for (const [index, track] of tracks.entries()) {
    const { node, path } = track;
    const refuse = (fault: string): never =>
      fail('invalid-argument', `track ${index} of motion ${JSON.stringify(name)} ${fault}`);
    if (node >= nodeCount) refuse(`animates node ${node}, but the actor has ${nodeCount} nodes`);
    if (path === 'morphWeights') {
      const count = morphOffsets[node + 1] - morphOffsets[node];
      if (widthOf(track) !== count) refuse(`has ${widthOf(track)} morph weights a key, but node ${node} has ${count}`);
      byTarget.set(morphOffsets[node], track);
    } else {
      byTarget.set(node * NODE_SIZE + { position: POSITION, rotation: ROTATION, scale: SCALE }[path], track);
    }
  }
  return byTarget;
}

/** `targetSets` numbers the sets of targets that the skeleton's clips have had so far. */
export function packClip(motion: Motion, skeleton: Skeleton, targetSets: Map<string, number>): Clip {
  const tracks = [...bindTracks(motion, skeleton)].sort(([a], [b]) => a - b);
  const groups = groupTracks(tracks);
  const scalars = groups.flatMap((group) => group.scalars);
  const rotations = groups.flatMap((group) => group.rotations);
  let header = CLIP_HEADER + scalars.length + rotations.length;
  let at = header + groups.length * GROUP_SIZE;
  const words = createWords(groups.reduce((sum, group) => sum + sizeOf(group), at));
  const { f32, i32 } = words;

  const targets = tracks.map(([target]) => target).join();
  i32[TARGET_SET] = targetSets.get(targets) ?? targetSets.size;
  targetSets.set(targets, i32[TARGET_SET]);
  i32[SCALAR_COUNT] = scalars.length;
  i32[ROTATION_COUNT] = rotations.length;
  i32[GROUP_COUNT] = groups.length;
  i32.set(scalars, CLIP_HEADER);
  i32.set(rotations, CLIP_HEADER + scalars.length);
  for (const group of groups) {
    i32[header + GROUP_INTERPOLATION] = group.interpolation;
    i32[header + GROUP_KEYS] = group.times.length;
    i32[header + GROUP_SCALARS] = group.scalars.length;
    i32[header + GROUP_ROTATIONS] = group.rotations.length;
    i32[header + GROUP_TIMES] = at;
    i32[header + GROUP_VALUES] = at + group.times.length;
    f32.set(group.times, at);
    packValues(f32, at + group.times.length, group);
    header += GROUP_SIZE;
    at += sizeOf(group);
  }
  return { motion, words };
}

const runOf = (group: Group): number => group.scalars.length + 4 * group.rotations.length;
const runCountOf = (group: Group): number => group.times.length * (group.interpolation === CUBIC ? 3 : 1);
const sizeOf = (group: Group): number => group.times.length + runCountOf(group) * runOf(group);

function groupTracks(tracks: readonly [number, TrackData][]): Group[] {
  const groups = new Map<string, Group>();
  const oneKey = new Float32Array(1);
  for (const [target, track] of tracks) {
    const width = widthOf(track);
    // Exporters write many tracks that never change. One key holds each of those.
    const isConstant =
      track.interpolation !== 'cubic-spline' && track.values.every((value, at, all) => value === all[at % width]);
    const times = isConstant ? oneKey : track.times;
    const interpolation = isConstant
      ? STEP
      : { step: STEP, linear: LINEAR, 'cubic-spline': CUBIC }[track.interpolation];
    let key = `${interpolation} ${times.length} ${hashOf(times)}`;
    while (groups.get(key)?.times.some((time, at) => time !== times[at])) key += '+';
    const group = groups.get(key) ?? {
      times,
      interpolation,
      scalars: [],
      rotations: [],
      scalarTracks: [],
      rotationTracks: [],
    };
    groups.set(key, group);
    if (track.path === 'rotation') {
      group.rotations.push(target);
      group.rotationTracks.push(track);
    } else {
      for (let i = 0; i < width; i++) group.scalars.push(target + i);
      group.scalarTracks.push(track);
    }
  }
  return [...groups.values()];
}

function hashOf(times: Float32Array): number {
  const bits = new Int32Array(times.buffer, times.byteOffset, times.length);
  return bits.reduce((hash, word) => (Math.imul(hash, 31) + word) | 0, 0);
}

function packValues(f32: Float32Array, start: number, group: Group): void {
  const run = runOf(group);
  const runCount = runCountOf(group);
  let column = start;
  for (const track of [...group.scalarTracks, ...group.rotationTracks]) {
    const width = widthOf(track);
    for (let index = 0, at = column; index < runCount; index++, at += run) {
      for (let i = 0; i < width; i++) f32[at + i] = track.values[index * width + i];
      if (track.path !== 'rotation' || (group.interpolation === CUBIC && index % 3 !== 1)) continue;
      normaliseRotation(f32, at);
      if (group.interpolation === LINEAR && index > 0) takeShorterArc(f32, at, at - run);
    }
    column += width;
  }
}

function takeShorterArc(f32: Float32Array, at: number, previous: number): void {
  let cosine = 0;
  for (let i = 0; i < 4; i++) cosine += f32[at + i] * f32[previous + i];
  if (cosine < 0) for (let i = at; i < at + 4; i++) f32[i] = -f32[i];
}
