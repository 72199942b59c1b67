import { fail } from '../../shared/errors.js';
import { blurPanorama, type Panorama, panoramaSource, type RadianceSource, resizePanorama } from './panorama.js';
import { packSharedExponent } from './shared-exponent.js';

/** The side of the coarsest level, which has roughness 1. */
const COARSEST_SIDE = 8;
/** Each finer level has this times the roughness of the last. Also in environment.wgsl. */
const ROUGHNESS_STEP = 0.6;
/** The lobes of finer levels would be narrower than their texels. */
const LARGEST_BLURRED_SIDE = 128;

/** Keeps every sum of the prefilter finite. */
const BRIGHTEST = 1e20;

/** For each face of a cube map: its axis, and the directions of its rows and columns. */
const FACES = [
  [1, 0, 0, 0, 0, -1, 0, -1, 0],
  [-1, 0, 0, 0, 0, 1, 0, -1, 0],
  [0, 1, 0, 1, 0, 0, 0, 0, 1],
  [0, -1, 0, 1, 0, 0, 0, 0, -1],
  [0, 0, 1, 1, 0, 0, 0, -1, 0],
  [0, 0, -1, -1, 0, 0, 0, -1, 0],
];

/** Light from all round, ready for any roughness. It belongs to no device, and scenes may share it. Any thread. */
export class Environment {
  /** The side of the finest level of its cube map. */
  readonly size: number;
  private readonly paint: () => readonly Uint32Array[];

  /** @internal Use `createEnvironment` or `loadEnvironment`. */
  constructor(size: number, paint: () => readonly Uint32Array[]) {
    this.size = size;
    this.paint = paint;
  }

  /** @internal Six `rgb9e5ufloat` faces a level, from the finest. The first read may have to make them. */
  get levels(): readonly Uint32Array[] {
    return this.paint();
  }

  /** @internal */
  get levelCount(): number {
    return Math.log2(this.size / COARSEST_SIDE) + 1;
  }
}

function paintCube(source: RadianceSource, side: number): Uint32Array {
  const texels = new Uint32Array(6 * side * side);
  const color = new Float64Array(3);
  for (let at = 0; at < texels.length; at++) {
    const face = FACES[Math.floor(at / (side * side))];
    const u = (2 * (at % side) + 1) / side - 1;
    const v = (2 * (Math.floor(at / side) % side) + 1) / side - 1;
    const scale = 1 / Math.sqrt(1 + u * u + v * v);
    source(
      (face[0] + face[3] * u + face[6] * v) * scale,
      (face[1] + face[4] * u + face[7] * v) * scale,
      (face[2] + face[5] * u + face[8] * v) * scale,
      color,
    );
    texels[at] = packSharedExponent(color[0], color[1], color[2]);
  }
  return texels;
}

/**
 * The finest level shows `sharp` as it is. The others are made from `panorama`, reduced to no less than `leastWidth`,
 * which bounds how far a small bright light is moved.
 */
export function prefilter(sharp: RadianceSource, panorama: Panorama, size: number, leastWidth: number): Environment {
  const levels = [paintCube(sharp, size)];
  let reduced = panorama;
  for (let side = size / 2; side >= COARSEST_SIDE; side /= 2) {
    const isBlurred = side <= LARGEST_BLURRED_SIDE;
    reduced = resizePanorama(reduced, isBlurred ? Math.max(side * 2, leastWidth) : side * 4);
    const roughness = ROUGHNESS_STEP ** Math.log2(side / COARSEST_SIDE);
    levels.push(paintCube(panoramaSource(isBlurred ? blurPanorama(reduced, roughness) : reduced), side));
  }
  return new Environment(size, () => levels);
}

/**
 * Prefilters a panorama on the calling thread. The same pixels always give the same result. Any thread.
 *
 * @example
 * ```ts
 * scene.environment = createEnvironment({ width: 1, height: 2, pixels: Float32Array.of(...sky, ...ground) });
 * ```
 */
export function createEnvironment(panorama: Panorama): Environment {
  const { width, height, pixels } = panorama;
  if (!Number.isInteger(width) || !Number.isInteger(height) || width < 1 || height < 1) {
    fail('invalid-argument', `a panorama of ${width}×${height} needs a whole width and height of at least 1`);
  }
  if (pixels?.length !== width * height * 3) {
    fail(
      'invalid-argument',
      `a panorama of ${width}×${height} needs ${width * height * 3} numbers, not ${pixels?.length}`,
    );
  }
  for (let at = 0; at < pixels.length; at++) {
    if (!(pixels[at] >= 0 && pixels[at] <= BRIGHTEST)) {
      fail('invalid-argument', `number ${at} of the panorama is ${pixels[at]}, but must be from 0 to ${BRIGHTEST}`);
    }
  }
  const size = Math.min(Math.max(2 ** Math.ceil(Math.log2(width / 4)), 64), 512);
  const sharp = width > size * 4 ? resizePanorama(panorama, size * 4) : panorama;
  return prefilter(panoramaSource(sharp), sharp, size, 64);
}
