import type { GeometryData, MorphTargetData } from '../../render/geometry/geometry-data.js';
import { fail } from '../../shared/errors.js';
import type { PrimitiveJson } from '../file/gltf-schema.js';
import type { GltfFile } from '../file/open-gltf.js';
import { type InfluenceSet, strongestInfluences } from './influences.js';
import { listLength, toList, topologyOf } from './topology.js';
import { compactIndices, findNonFinite, gather } from './vertex-arrays.js';

export interface ConvertedPrimitive {
  geometry: GeometryData;
  /** The highest joint that it uses, or -1. */
  lastJoint: number;
}

function withAlpha(rgb: Float32Array): Float32Array {
  const rgba = new Float32Array((rgb.length / 3) * 4).fill(1);
  for (let i = 0; i < rgb.length; i++) rgba[i + Math.floor(i / 3)] = rgb[i];
  return rgba;
}

function readIndices(file: GltfFile, primitive: PrimitiveJson, count: number, name: string): Uint32Array | undefined {
  const given =
    primitive.indices === undefined ? undefined : file.accessors.raw(primitive.indices, 1, `indices of ${name}`);
  file.context.spend('decodedBytes', listLength(primitive.mode, given?.length ?? count) * 4, name);
  for (let i = 0; given && i < given.length; i++) {
    if (given[i] >>> 0 === given[i] && given[i] < count) continue;
    fail('invalid-file', `${name} has the index ${given[i]}, but only ${count} vertices`);
  }
  return toList(primitive.mode, given, count);
}

/** A primitive as a list of floats. Undefined if it draws nothing. `uvSets` are the file's sets to take. */
export function convertPrimitive(
  file: GltfFile,
  primitive: PrimitiveJson,
  uvSets: readonly number[],
  name: string,
): ConvertedPrimitive | undefined {
  const { accessors, context } = file;
  const { attributes } = primitive;
  if (attributes.POSITION === undefined) return undefined;
  const count = accessors.raw(attributes.POSITION, 3, `POSITION of ${name}`).length / 3;
  const indices = readIndices(file, primitive, count, name);
  if ((indices?.length ?? count) === 0) return undefined;
  // Some exporters give every primitive the vertices of the whole model, which would be uploaded once for each.
  const used = indices && indices.length < count ? compactIndices(indices) : undefined;

  const read = (semantic: string, width: number, from = attributes): Float32Array | undefined => {
    if (from[semantic] === undefined) return undefined;
    const owner = `${semantic} of ${from === attributes ? '' : 'a morph target of '}${name}`;
    const all = accessors.floats(from[semantic], width, owner, /^(COLOR|WEIGHTS)/.test(semantic));
    if (all.length < count * width)
      fail('invalid-file', `${owner} has ${all.length / width} elements for ${count} vertices`);
    context.spend('decodedBytes', (used?.length ?? count) * width * 4, name);
    const values = used ? gather(all, width, used) : all.subarray(0, count * width);
    const fault = findNonFinite(values);
    if (fault < 0) return values;
    if (semantic === 'POSITION') fail('invalid-file', `${owner} holds ${values[fault]}`);
    context.warn(`${owner} holds ${values[fault]}, which is read as 0`);
    return values.map((value) => (Number.isFinite(value) ? value : 0));
  };

  const normals = read('NORMAL', 3);
  const isRgb = attributes.COLOR_0 !== undefined && accessors.width(attributes.COLOR_0, name) === 3;
  const colors = read('COLOR_0', isRgb ? 3 : 4);
  const geometry: GeometryData = {
    topology: topologyOf(primitive.mode),
    positions: read('POSITION', 3) ?? [],
    normals,
    // The specification has tangents ignored where there are no normals.
    tangents: normals && read('TANGENT', 4),
    uvs: read(`TEXCOORD_${uvSets[0]}`, 2),
    uvs1: read(`TEXCOORD_${uvSets[1]}`, 2),
    colors: colors && isRgb ? withAlpha(colors) : colors,
    indices,
  };
  if (primitive.targets.length > 0) {
    geometry.morphTargets = primitive.targets.map((from) => {
      if (Object.keys(from).some((semantic) => /^(TEXCOORD|COLOR)/.test(semantic))) {
        context.warn('morph targets of colours and texture coordinates are not supported, and are ignored');
      }
      const target: MorphTargetData = {
        positions: read('POSITION', 3, from),
        normals: normals && read('NORMAL', 3, from),
        tangents: geometry.tangents && read('TANGENT', 3, from),
      };
      return Object.fromEntries(Object.entries(target).filter(([, values]) => values));
    });
  }

  const sets: InfluenceSet[] = [];
  for (let set = 0; ; set++) {
    const [joints, weights] = [read(`JOINTS_${set}`, 4), read(`WEIGHTS_${set}`, 4)];
    if (!joints || !weights) break;
    sets.push({ joints, weights });
  }
  if (sets.length === 0) return { geometry, lastJoint: -1 };
  const { joints, weights, wereCut, lastJoint } = strongestInfluences(sets, geometry.positions.length / 3);
  if (wereCut)
    context.warn(`${name} has more than four joints on a vertex; the strongest four are kept and renormalised`);
  return { geometry: { ...geometry, joints, weights }, lastJoint };
}
