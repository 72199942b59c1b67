import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { Geometry } from './geometry.js';

const MAX_SEGMENTS = 1024;

/** A position and its normal, for surface coordinates from 0 to 1. Seen from outside, u runs right and v down. */
type Surface = (u: number, v: number) => readonly number[];
type Patch = readonly [columns: number, rows: number, surface: Surface];

const isSegmentCount = (count: number): boolean => Number.isInteger(count) && count >= 1 && count <= MAX_SEGMENTS;

function fromPatches(name: string, patches: readonly Patch[]): Geometry {
  let vertexCount = 0;
  let quadCount = 0;
  for (const [columns, rows] of patches) {
    if (!isSegmentCount(columns) || !isSegmentCount(rows)) {
      fail('invalid-argument', `a ${name} has from 1 to ${MAX_SEGMENTS} segments each way, not ${columns} by ${rows}`);
    }
    vertexCount += (columns + 1) * (rows + 1);
    quadCount += columns * rows;
  }
  const positions = new Float32Array(3 * vertexCount);
  const normals = new Float32Array(3 * vertexCount);
  const uvs = new Float32Array(2 * vertexCount);
  const indices = vertexCount > 65536 ? new Uint32Array(6 * quadCount) : new Uint16Array(6 * quadCount);
  let here = 0;
  let corner = 0;
  for (const [columns, rows, surface] of patches) {
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++, here++) {
        const point = surface(column / columns, row / rows);
        for (let axis = 0; axis < 3; axis++) {
          positions[3 * here + axis] = point[axis];
          normals[3 * here + axis] = point[3 + axis];
        }
        uvs[2 * here] = column / columns;
        uvs[2 * here + 1] = row / rows;
        if (row === rows || column === columns) continue;
        const below = here + columns + 1;
        for (const index of [here, below, here + 1, here + 1, below, below + 1]) indices[corner++] = index;
      }
    }
  }
  return new Geometry({ name, positions, normals, uvs, indices });
}

/** Turns a profile about Y. It gives a radius, a height, and the normal's outward and upward parts. */
function turned(columns: number, rows: number, profile: (v: number) => readonly number[]): Patch {
  const surface: Surface = (u, v) => {
    const [radius, y, outward, upward] = profile(v);
    const [x, z] = [-Math.sin(2 * Math.PI * u), -Math.cos(2 * Math.PI * u)];
    return [x * radius, y, z * radius, x * outward, upward, z * outward];
  };
  return [columns, rows, surface];
}

/** A box around the origin, 1 each way by default. Each face has the whole texture. Main thread only. */
export function createBox(options: { width?: number; height?: number; depth?: number } = {}): Geometry {
  checkOptions('createBox', options, { width: 0, height: 0, depth: 0 });
  const [x, y, z] = [options.width ?? 1, options.height ?? 1, options.depth ?? 1];
  const faces: Surface[] = [
    (u, v) => [x / 2, (0.5 - v) * y, (0.5 - u) * z, 1, 0, 0],
    (u, v) => [-x / 2, (0.5 - v) * y, (u - 0.5) * z, -1, 0, 0],
    (u, v) => [(u - 0.5) * x, y / 2, (v - 0.5) * z, 0, 1, 0],
    (u, v) => [(u - 0.5) * x, -y / 2, (0.5 - v) * z, 0, -1, 0],
    (u, v) => [(u - 0.5) * x, (0.5 - v) * y, z / 2, 0, 0, 1],
    (u, v) => [(0.5 - u) * x, (0.5 - v) * y, -z / 2, 0, 0, -1],
  ];
  return fromPatches(
    'box',
    faces.map((face) => [1, 1, face]),
  );
}

/** A floor around the origin that faces up, 1 each way by default. Main thread only. */
export function createPlane(options: { width?: number; depth?: number; segments?: number } = {}): Geometry {
  checkOptions('createPlane', options, { width: 0, depth: 0, segments: 0 });
  const { width = 1, depth = 1, segments = 1 } = options;
  return fromPatches('plane', [[segments, segments, (u, v) => [(u - 0.5) * width, 0, (v - 0.5) * depth, 0, 1, 0]]]);
}

/** A sphere around the origin. Default: radius 0.5, with 48 segments around. Main thread only. */
export function createSphere(options: { radius?: number; segments?: number } = {}): Geometry {
  checkOptions('createSphere', options, { radius: 0, segments: 0 });
  const { radius = 0.5, segments = 48 } = options;
  const profile = (v: number): number[] => {
    const [outward, upward] = [Math.sin(Math.PI * v), Math.cos(Math.PI * v)];
    return [radius * outward, radius * upward, outward, upward];
  };
  return fromPatches('sphere', [turned(segments, Math.ceil(segments / 2), profile)]);
}

/** A closed cylinder about Y, or with a `topRadius` of 0 a cone. Default: radius 0.5 and height 1. Main thread only. */
export function createCylinder(
  options: { radius?: number; topRadius?: number; height?: number; segments?: number } = {},
): Geometry {
  checkOptions('createCylinder', options, { radius: 0, topRadius: 0, height: 0, segments: 0 });
  const { radius = 0.5, topRadius = radius, height = 1, segments = 48 } = options;
  const flare = radius - topRadius;
  const slant = Math.hypot(height, flare) || 1;
  const patches = [
    turned(segments, 1, (v) => [topRadius + v * flare, (0.5 - v) * height, height / slant, flare / slant]),
  ];
  if (topRadius > 0) patches.push(turned(segments, 1, (v) => [v * topRadius, height / 2, 0, 1]));
  if (radius > 0) patches.push(turned(segments, 1, (v) => [(1 - v) * radius, -height / 2, 0, -1]));
  return fromPatches('cylinder', patches);
}

/** A ring about Y. Default: radius 0.5 to the middle of a tube of radius 0.2. Main thread only. */
export function createTorus(options: { radius?: number; tubeRadius?: number; segments?: number } = {}): Geometry {
  checkOptions('createTorus', options, { radius: 0, tubeRadius: 0, segments: 0 });
  const { radius = 0.5, tubeRadius = 0.2, segments = 64 } = options;
  const profile = (v: number): number[] => {
    const [outward, upward] = [Math.sin(2 * Math.PI * v), Math.cos(2 * Math.PI * v)];
    return [radius + tubeRadius * outward, tubeRadius * upward, outward, upward];
  };
  return fromPatches('torus', [turned(segments, Math.ceil(segments / 2), profile)]);
}
