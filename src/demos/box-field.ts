import { createRandom } from './random.js';

// The benchmark scenes as plain numbers, so that any renderer can be given the same ones.

export const FIELD_WIDTH = 200;
export const MATERIAL_COUNT = 64;
export const CAMERA_FOV = 90;
/** White, and travelling this way. */
export const SUN = { direction: [-0.4, -0.8, -0.45], intensity: 3 };

const CAMERA_RADIUS = 60;
const CAMERA_RADIANS_A_SECOND = 0.2;

export interface BoxField {
  /** x, y and z of each object, spread evenly through a cube around the origin. */
  positions: Float32Array;
  /** Width, height and depth of each mesh, from 0.5 to 1.5. */
  sizes: Float32Array;
  /** The mesh of each object. */
  meshOf: Uint32Array;
  /** The material of each object. */
  materialOf: Uint8Array;
  /** Colours are linear. */
  materials: { baseColor: number[]; roughness: number }[];
}

/** With as many meshes as objects, each object has its own. */
export function createBoxField(count: number, meshCount: number): BoxField {
  const [place, size, choose] = [1, 2, 3].map((seed) => createRandom(seed));
  const materials = Array.from({ length: MATERIAL_COUNT }, (_, index) => ({
    baseColor: [0, 1, 2].map((channel) => 0.42 + 0.38 * Math.cos(2 * Math.PI * (index / MATERIAL_COUNT - channel / 3))),
    roughness: 0.2 + 0.1 * ((index * 5) % 8),
  }));
  return {
    positions: new Float32Array(count * 3).map(() => (place() - 0.5) * FIELD_WIDTH),
    sizes: new Float32Array(meshCount * 3).map(() => 0.5 + size()),
    meshOf: new Uint32Array(count).map((_, index) => index % meshCount),
    materialOf: new Uint8Array(count).map(() => choose() * MATERIAL_COUNT),
    materials,
  };
}

/** The camera circles the origin and looks at it. */
export function cameraPositionAt(time: number): number[] {
  const angle = time * CAMERA_RADIANS_A_SECOND;
  return [CAMERA_RADIUS * Math.sin(angle), 0, CAMERA_RADIUS * Math.cos(angle)];
}
