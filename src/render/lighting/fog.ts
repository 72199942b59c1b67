import { checkOptions, type OptionNames } from '../../shared/options.js';
import { checkNumber, checkTriple } from './checks.js';

/** Air that replaces a fraction 1 − exp(−density × distance) of a surface's light with its own colour. */
export interface FogOptions {
  /** For each world unit. Half of the light is gone after 0.69 / density. */
  density: number;
  /** Linear RGB. Default a pale grey. */
  color?: readonly number[];
  /** The distance from the camera at which it begins. Default 0. */
  start?: number;
  /** Density is multiplied by exp(−falloff × (y − height)), which makes ground fog. Default 0, the same everywhere. */
  falloff?: number;
  /** Default 0. */
  height?: number;
}

/** Fog with its defaults filled in. */
export type Fog = Readonly<Required<FogOptions>>;

const OPTIONS: OptionNames<FogOptions> = { density: 0, color: 0, start: 0, falloff: 0, height: 0 };

export function checkFog(options: FogOptions): Fog {
  checkOptions('fog', options, OPTIONS);
  const fog: Fog = {
    density: checkNumber("the fog's density", options.density, 0),
    color: checkTriple("the fog's color", options.color ?? [0.5, 0.55, 0.6], 0),
    start: checkNumber("the fog's start", options.start ?? 0, 0),
    falloff: checkNumber("the fog's falloff", options.falloff ?? 0, 0),
    height: checkNumber("the fog's height", options.height ?? 0),
  };
  return Object.freeze(fog);
}
