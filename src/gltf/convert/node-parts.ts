import type { LightOptions } from '../../render/lighting/light-options.js';
import { fail } from '../../shared/errors.js';
import type { SkinData } from '../../shared/model-rig.js';
import type { GltfFile } from '../file/open-gltf.js';
import type { GltfCamera, GltfInstances } from '../gltf-data.js';
import { at, label, quote } from '../load-context.js';
import { unitQuaternion } from './transform.js';
import { findNonFinite } from './vertex-arrays.js';

const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

function repeat(element: readonly number[], count: number): Float32Array {
  return new Float32Array(element.length * count).map((_, i) => element[i % element.length]);
}

function finiteFloats({ accessors }: GltfFile, accessor: number, width: number, owner: string): Float32Array {
  const values = accessors.floats(accessor, width, owner);
  const fault = findNonFinite(values);
  return fault < 0 ? values : fail('invalid-file', `${owner} holds ${values[fault]}`);
}

export function convertCamera({ json, context }: GltfFile, index: number, owner: string): GltfCamera | undefined {
  const { name, type, perspective: lens, orthographic: box } = at(json.cameras, index, 'camera', owner);
  if (type === 'orthographic' && box && box.ymag !== 0 && box.zfar > box.znear) {
    return { name, index, type, height: 2 * Math.abs(box.ymag), near: box.znear, far: box.zfar };
  }
  if (type === 'perspective' && lens && lens.yfov > 0 && lens.yfov < Math.PI && lens.znear > 0) {
    const { yfov, znear: near, zfar: far = 0 } = lens;
    return { name, index, type, fov: (yfov * 180) / Math.PI, near, ...(far > near && { far }) };
  }
  context.warn(`${label('camera', index, name)} has no valid projection, and is left out`);
}

export function convertLight({ json, context }: GltfFile, index: number, owner: string): LightOptions | undefined {
  const {
    name,
    type,
    color,
    intensity,
    range = 0,
    spot,
  } = at(json.extensions.KHR_lights_punctual.lights, index, 'light', owner);
  if (type !== 'directional' && type !== 'point' && type !== 'spot') {
    context.warn(`${label('light', index, name)} has the unknown type ${quote(type)}, and is left out`);
    return undefined;
  }
  const light: LightOptions = {
    name,
    type,
    color: color.map((value) => Math.max(value, 0)),
    intensity: Math.max(intensity, 0),
  };
  if (type !== 'directional' && range > 0) light.range = range;
  if (type === 'spot') {
    light.outerConeAngle = Math.min(Math.max(spot.outerConeAngle, 1e-3), Math.PI / 2);
    light.innerConeAngle = Math.min(Math.max(spot.innerConeAngle, 0), light.outerConeAngle * 0.9999);
  }
  return light;
}

/** Undefined if no attribute says how many there are. `parts` is the number of primitives that each copy draws. */
export function convertInstances(
  file: GltfFile,
  attributes: Record<string, number>,
  parts: number,
  owner: string,
): GltfInstances | undefined {
  const counts = Object.values(attributes).map((index) => at(file.json.accessors, index, 'accessor', owner).count);
  const [count] = counts;
  if (count === undefined) return undefined;
  if (counts.some((other) => other !== count)) {
    fail('invalid-file', `the instance attributes of ${owner} differ in length: ${counts.slice(0, 5).join(', ')}`);
  }
  file.context.spend('objects', count * Math.max(parts, 1), `${owner}, with ${count} instances,`);
  const read = (semantic: string, initial: number[]): Float32Array =>
    attributes[semantic] === undefined
      ? repeat(initial, count)
      : finiteFloats(file, attributes[semantic], initial.length, `the instances' ${semantic} of ${owner}`);
  const rotations = read('ROTATION', [0, 0, 0, 1]).slice();
  for (let i = 0; i < rotations.length; i += 4) rotations.set(unitQuaternion([...rotations.subarray(i, i + 4)]), i);
  return { positions: read('TRANSLATION', [0, 0, 0]), rotations, scales: read('SCALE', [1, 1, 1]) };
}

/** `places` gives each of the file's nodes its index in the model. */
export function convertSkin(file: GltfFile, index: number, places: Int32Array): SkinData {
  const { name, joints, inverseBindMatrices: accessor } = file.json.skins[index];
  const title = label('skin', index, name);
  if (joints.length > 2 ** 16) fail('limit-exceeded', `${title} has ${joints.length} joints; the limit is 65536`);
  file.context.spend('decodedBytes', joints.length * 64, title);
  const matrices =
    accessor === undefined
      ? repeat(IDENTITY, joints.length)
      : finiteFloats(file, accessor, 16, `inverseBindMatrices of ${title}`);
  if (matrices.length < joints.length * 16) {
    fail('invalid-file', `${title} has ${joints.length} joints, but ${matrices.length / 16} inverse bind matrices`);
  }
  return {
    joints: joints.map((joint) => places[joint]),
    inverseBindMatrices: matrices.subarray(0, joints.length * 16),
  };
}
