import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { type Box, emptyBox, growBox } from '../scene/box.js';
import type { GeometryData, MorphTargetData } from './geometry-data.js';

export const MAX_VERTICES = 1 << 26;
export const MAX_INDICES = 1 << 28;
export const MAX_MORPH_TARGETS = 256;

/** The optional attributes in the order of their bits and of their place in a vertex, with the numbers in each. */
export const ATTRIBUTES = [
  { key: 'normals', size: 3 },
  { key: 'tangents', size: 4 },
  { key: 'uvs', size: 2 },
  { key: 'uvs1', size: 2 },
  { key: 'colors', size: 4 },
  { key: 'joints', size: 4 },
  { key: 'weights', size: 4 },
] as const;
export const MORPH_ATTRIBUTES = ['positions', 'normals', 'tangents'] as const;
const CORNERS = { 'triangle-list': 3, 'line-list': 2, 'point-list': 1 };

// biome-ignore format: a list of names
const NAMES: OptionNames<GeometryData> = {
  name: 0, topology: 0, positions: 0, normals: 0, tangents: 0, uvs: 0, uvs1: 0, colors: 0, joints: 0, weights: 0,
  morphTargets: 0, indices: 0,
};

export const checkNames = (what: string, data: Partial<GeometryData>): void => checkOptions(what, data, NAMES);

export interface CheckedGeometry extends GeometryData {
  name: string;
  topology: NonNullable<GeometryData['topology']>;
  vertexCount: number;
  /** How many indices, or without them vertices, make whole primitives. */
  drawCount: number;
  bounds: Box;
  /** Of a sphere around the positions, at the middle of `bounds`. */
  radius: number;
}

function checkLength(
  key: string,
  what: string,
  values: ArrayLike<number> | undefined,
  size: number,
  vertexCount: number,
): void {
  if (values === undefined || values?.length === size * vertexCount) return;
  fail(
    'invalid-argument',
    `the ${key} of ${what} must have ${size} numbers for each of ${vertexCount} vertices, not ${values?.length} in all`,
  );
}

function checkIndices(what: string, indices: ArrayLike<number>, end: number): void {
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at];
    if (index >>> 0 !== index || index >= end) {
      fail('invalid-argument', `${what} must be from 0 to ${end - 1}, but the one at ${at} is ${index}`);
    }
  }
}

function checkMorphTargets(what: string, targets: readonly MorphTargetData[], vertexCount: number): void {
  if (targets.length > MAX_MORPH_TARGETS) {
    fail('limit-exceeded', `${what} has ${targets.length} morph targets; the most is ${MAX_MORPH_TARGETS}`);
  }
  for (const [index, target] of targets.entries()) {
    for (const key of MORPH_ATTRIBUTES)
      checkLength(key, `morph target ${index} of ${what}`, target[key], 3, vertexCount);
  }
}

function measure(what: string, positions: ArrayLike<number>): { bounds: Box; radius: number } {
  const bounds = emptyBox();
  for (let at = 0; at < positions.length; at += 3) {
    if (!Number.isFinite(Math.fround(positions[at] + positions[at + 1] + positions[at + 2]))) {
      fail('invalid-argument', `the position of vertex ${at / 3} of ${what} is not finite`);
    }
    growBox(bounds, positions[at], positions[at + 1], positions[at + 2]);
  }
  const { min, max } = bounds;
  const x = (min[0] + max[0]) / 2;
  const y = (min[1] + max[1]) / 2;
  const z = (min[2] + max[2]) / 2;
  let squared = 0;
  for (let at = 0; at < positions.length; at += 3) {
    squared = Math.max(squared, (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2);
  }
  return { bounds, radius: Math.sqrt(squared) };
}

export function checkGeometry(data: GeometryData): CheckedGeometry {
  const { name = 'geometry', topology = 'triangle-list', positions, indices, joints, weights } = data;
  const what = `geometry "${name}"`;
  if (!Object.hasOwn(CORNERS, topology)) {
    fail('invalid-argument', `the topology of ${what} must be ${Object.keys(CORNERS).join(', ')}, not "${topology}"`);
  }
  const vertexCount = positions?.length / 3;
  if (!Number.isInteger(vertexCount))
    fail('invalid-argument', `${what} needs positions, three numbers for each vertex`);
  if (vertexCount > MAX_VERTICES || (indices?.length ?? 0) > MAX_INDICES) {
    fail('limit-exceeded', `${what} has more than ${MAX_VERTICES} vertices or ${MAX_INDICES} indices; split it`);
  }
  for (const { key, size } of ATTRIBUTES) checkLength(key, what, data[key], size, vertexCount);
  if (!joints !== !weights) fail('invalid-argument', `${what} needs both joints and weights, or neither`);
  if (joints) checkIndices(`the joints of ${what}`, joints, 65536);
  if (indices) checkIndices(`the indices of ${what}`, indices, vertexCount);
  checkMorphTargets(what, data.morphTargets ?? [], vertexCount);
  const count = indices?.length ?? vertexCount;
  const drawCount = count - (count % CORNERS[topology]);
  const { normals, tangents, uvs, uvs1, colors, morphTargets } = data;
  const { bounds, radius } = measure(what, positions);
  // Field by field, so that all geometries have one shape.
  // biome-ignore format: a list of names
  return {
    name, topology, positions, normals, tangents, uvs, uvs1, colors, joints, weights, morphTargets, indices,
    vertexCount, drawCount, bounds, radius,
  };
}
