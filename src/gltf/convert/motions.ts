import { fail } from '../../shared/errors.js';
import type { MotionData, TrackData } from '../../shared/model-rig.js';
import type { GltfFile } from '../file/open-gltf.js';
import { at, label } from '../load-context.js';
import type { ConvertedNodes } from './nodes.js';
import { findNonFinite, gather } from './vertex-arrays.js';

const PATHS = new Map<string, [TrackData['path'], number]>([
  ['translation', ['position', 3]],
  ['rotation', ['rotation', 4]],
  ['scale', ['scale', 3]],
  ['weights', ['morphWeights', 1]],
]);
const INTERPOLATIONS = { STEP: 'step', LINEAR: 'linear', CUBICSPLINE: 'cubic-spline' } as const;

/** Mends what can be mended, so that no pose is ever NaN. Undefined for a track that cannot be played. */
function checkKeys({ context }: GltfFile, track: TrackData, title: string): TrackData | undefined {
  const { times, values } = track;
  if (times.length === 0 || findNonFinite(times) >= 0 || findNonFinite(values) >= 0) {
    const fault = times.length === 0 ? 'no keyframes' : 'a keyframe that is not a finite number';
    context.warn(`${title} has a channel with ${fault}, which is left out`);
    return undefined;
  }
  const isZero = (key: number): boolean => {
    const first = track.interpolation === 'cubic-spline' ? key * 12 + 4 : key * 4;
    return Math.hypot(values[first], values[first + 1], values[first + 2], values[first + 3]) < 1e-4;
  };
  if (track.path === 'rotation' && times.some((_, key) => isZero(key))) {
    context.warn(`${title} has a channel with a rotation of length 0, which is left out`);
    return undefined;
  }
  if (times.every((time, i) => i === 0 || time >= times[i - 1])) return track;
  context.warn(`${title} has keyframes out of order, which are sorted by time`);
  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  return { ...track, times: gather(times, 1, order), values: gather(values, values.length / times.length, order) };
}

/** Every animation, in the file's order, with the channels that move nodes of the scene. */
export function convertMotions(file: GltfFile, { nodes, places }: ConvertedNodes): MotionData[] {
  const { json, accessors, context } = file;
  return json.animations.map(({ name, channels, samplers }, index) => {
    const title = label('animation', index, name);
    const tracks = channels.flatMap(({ sampler, target }) => {
      const kind = PATHS.get(target.path);
      // Such a channel belongs to an extension, which has had its warning.
      if (target.node === undefined || !kind) return [];
      at(json.nodes, target.node, 'node', title);
      const node = places[target.node];
      const [path, width] = kind;
      const elements = path === 'morphWeights' ? nodes[node]?.morphWeights?.length : 1;
      if (node < 0 || !elements) return [];

      const { input, output, interpolation } = at(samplers, sampler, 'sampler', title);
      const owner = `sampler ${sampler} of ${title}`;
      const times = accessors.floats(input, 1, owner);
      const values = accessors.floats(output, width, owner, path === 'rotation' || path === 'morphWeights');
      const needed = times.length * elements * (interpolation === 'CUBICSPLINE' ? 3 : 1);
      if (times.length > 0 && values.length !== needed * width) {
        fail(
          'invalid-file',
          `${owner} has ${values.length / width} values, but its ${times.length} keyframes need ${needed}`,
        );
      }
      context.spend('decodedBytes', values.length * 4, title);
      return checkKeys(file, { node, path, interpolation: INTERPOLATIONS[interpolation], times, values }, title) ?? [];
    });
    return { name: name || `animation ${index}`, tracks };
  });
}
