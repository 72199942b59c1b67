import { fail } from '../shared/errors.js';
import type { MotionData, TrackData } from '../shared/model-rig.js';

const WIDTHS = /* @__PURE__ */ new Map([
  ['position', 3],
  ['rotation', 4],
  ['scale', 3],
  ['morphWeights', 0],
]);
const INTERPOLATIONS = ['step', 'linear', 'cubic-spline'];

/**
 * Checked keyframes, which any number of actors can play at once. It keeps the arrays that it is given, and they
 * must not change afterwards. Any thread.
 */
export class Motion {
  readonly name: string;
  readonly tracks: readonly TrackData[];
  /** The time of the last key of any track, in seconds. */
  readonly duration: number = 0;

  constructor(data: MotionData) {
    if (typeof data?.name !== 'string' || !Array.isArray(data.tracks)) {
      fail('invalid-argument', 'a motion needs a name and an array of tracks');
    }
    this.name = data.name;
    this.tracks = data.tracks.map((track) => ({ ...track }));
    for (const [index, track] of this.tracks.entries()) {
      const fault = faultOf(track);
      if (fault) fail('invalid-argument', `track ${index} of motion ${JSON.stringify(this.name)} ${fault}`);
      this.duration = Math.max(this.duration, track.times[track.times.length - 1]);
    }
  }
}

/** How many numbers one value of a track has. */
export function widthOf({ times, values, interpolation }: TrackData): number {
  return values.length / times.length / (interpolation === 'cubic-spline' ? 3 : 1);
}

function faultOf(track: TrackData): string | undefined {
  const { node, path, interpolation, times, values } = track;
  const wanted = WIDTHS.get(path);
  if (!Number.isInteger(node) || node < 0) return `has node ${node}; give the index of a node`;
  if (wanted === undefined) return `has path ${JSON.stringify(path)}; use ${[...WIDTHS.keys()].join(', ')}`;
  if (!INTERPOLATIONS.includes(interpolation)) {
    return `has interpolation ${JSON.stringify(interpolation)}; use ${INTERPOLATIONS.join(', ')}`;
  }
  if (!(times instanceof Float32Array && values instanceof Float32Array)) {
    return 'needs its times and values in Float32Arrays';
  }
  if (times.length === 0) return 'has no keyframes; give it one or leave it out';
  for (let key = 0; key < times.length; key++) {
    if (!Number.isFinite(times[key])) return `has time ${times[key]} at key ${key}; times must be finite`;
    if (key > 0 && times[key] < times[key - 1]) {
      return `has unsorted keyframes: key ${key} at ${times[key]} s follows one at ${times[key - 1]} s; sort them by time`;
    }
  }
  const isCubic = interpolation === 'cubic-spline';
  const width = widthOf(track);
  if (wanted ? width !== wanted : !Number.isInteger(width) || width === 0) {
    const each = `${isCubic ? '3 × ' : ''}${wanted || 'the number of morph targets'}`;
    return `has ${values.length} numbers for ${times.length} keys; each key needs ${each}`;
  }
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) return `has ${values[at]} at index ${at} of its values; they must be finite`;
  }
  for (let key = 0; path === 'rotation' && key < times.length; key++) {
    const at = isCubic ? key * 12 + 4 : key * 4;
    if (!(values[at] || values[at + 1] || values[at + 2] || values[at + 3])) {
      return `has a rotation of all zeros at key ${key}; no rotation is 0, 0, 0, 1`;
    }
  }
  return undefined;
}
