import type { Sphere } from './lens.js';
import type { LightValues } from './light.js';

/** A light without a range ends where it gives this many lux: under one step of an 8-bit picture at exposure 1. */
const DIMMEST_LUX = 0.001;
/** The words of `LightList` in lights.wgsl before its rows, and of each row. */
const HEADER_WORDS = 4;
const ROW_WORDS = 16;

/** A light in world space, as it is in one frame. */
export interface PlacedLight {
  values: LightValues;
  position: readonly number[];
  /** A unit vector. */
  direction: readonly number[];
  range: number;
}

/** The lights that shine in one frame, the directional ones first. Never changed, so identity tells of a change. */
export interface LightSet {
  lights: readonly PlacedLight[];
  sunCount: number;
  hasSunShadows: boolean;
  hasLocalShadows: boolean;
}

/** Which of a view's shadow views are a light's. */
export interface ShadowSpan {
  first: number;
  count: number;
}

/** Undefined if the light gives nothing, or if `matrix` (column-major 4×4) leaves it no place or direction. */
export function placeLight(values: LightValues, matrix?: ArrayLike<number>): PlacedLight | undefined {
  const brightest = values.intensity * Math.max(...values.color);
  if (!values.enabled || brightest === 0) return undefined;
  const transform = ([x, y, z]: readonly number[], w: number): readonly number[] =>
    matrix
      ? [0, 1, 2].map((i) => matrix[i] * x + matrix[4 + i] * y + matrix[8 + i] * z + matrix[12 + i] * w)
      : [x, y, z];
  const position = transform(values.position, 1);
  const [x, y, z] = values.type === 'point' ? [0, 0, -1] : transform(values.direction, 0);
  const length = Math.hypot(x, y, z);
  if (!(length > 0) || !Number.isFinite(length + position[0] + position[1] + position[2])) return undefined;
  const range = values.range ?? Math.sqrt(brightest / DIMMEST_LUX);
  return { values, position, direction: [x / length, y / length, z / length], range };
}

/** The centre and radius of the smallest sphere round all that a point or spot light reaches. */
export function reachOf({ values, position, direction, range }: PlacedLight): Sphere {
  let [along, radius] = [0, range];
  if (values.type === 'spot') {
    const cosine = Math.cos(values.outerConeAngle);
    const isNarrow = cosine > Math.SQRT1_2;
    along = isNarrow ? range / (2 * cosine) : range * cosine;
    radius = isNarrow ? along : range * Math.sin(values.outerConeAngle);
  }
  const [x, y, z] = position;
  return [x + direction[0] * along, y + direction[1] * along, z + direction[2] * along, radius];
}

/** The bytes of `LightList`. `shadows` goes by the index of the light. */
export function packLights({ lights, sunCount }: LightSet, shadows?: ReadonlyMap<number, ShadowSpan>): Uint32Array {
  const words = new Uint32Array(HEADER_WORDS + Math.max(lights.length, 1) * ROW_WORDS);
  const floats = new Float32Array(words.buffer);
  words[0] = sunCount;
  lights.forEach(({ values, position, direction, range }, index) => {
    const at = HEADER_WORDS + index * ROW_WORDS;
    for (let axis = 0; axis < 3; axis++) {
      floats[at + axis] = position[axis];
      floats[at + 4 + axis] = values.color[axis] * values.intensity;
      floats[at + 8 + axis] = direction[axis];
    }
    const outer = Math.cos(values.outerConeAngle);
    const coneScale = values.type === 'spot' ? 1 / Math.max(Math.cos(values.innerConeAngle) - outer, 0.001) : 0;
    floats[at + 3] = 1 / (range * range);
    floats[at + 7] = coneScale;
    floats[at + 11] = values.type === 'spot' ? -outer * coneScale : 1;
    words[at + 12] = shadows?.get(index)?.first ?? 0;
    words[at + 13] = shadows?.get(index)?.count ?? 0;
  });
  return words;
}
