import { fail } from '../../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../../shared/options.js';
import { checkNumber } from '../checks.js';

/** How a scene's shadows trade detail against time and memory. */
export interface ShadowSettings {
  /** The side of each cascade's map, 64 to 8192. Default `'auto'`: 512, 1024 or 2048, by the picture's size. */
  sunMapSize?: number | 'auto';
  /** The most cascades of a directional light, 1 to 6. Default 4. */
  cascades?: number;
  /** Directional shadows need reach no further from the camera than this. Default: the whole scene. */
  distance?: number;
  /** The side of a spot light's map, and of each of a point light's six, 64 to 8192. Default 512. */
  localMapSize?: number;
  /** The most maps that point and spot lights share, 0 to 256. The lights nearest the camera get them. Default 24. */
  localMaps?: number;
}

const SETTINGS: OptionNames<ShadowSettings> = {
  sunMapSize: 0,
  cascades: 0,
  distance: 0,
  localMapSize: 0,
  localMaps: 0,
};

function checkCount(name: string, value: number, least: number, most: number): number {
  if (Number.isInteger(checkNumber(`the shadow setting ${name}`, value, least, most))) return value;
  return fail('invalid-argument', `the shadow setting ${name} is ${value}, but must be a whole number`);
}

/** Settings with the size that a picture gets. */
export type SizedShadowSettings = Required<ShadowSettings> & { sunMapSize: number };

export function sunMapSizeFor({ sunMapSize }: Required<ShadowSettings>, width: number, height: number): number {
  if (sunMapSize !== 'auto') return sunMapSize;
  return Math.min(Math.max(2 ** Math.ceil(Math.log2(2 * Math.max(width, height))), 512), 2048);
}

export function checkShadowSettings(options: ShadowSettings): Readonly<Required<ShadowSettings>> {
  checkOptions('lighting.shadows', options, SETTINGS);
  const { sunMapSize = 'auto' } = options;
  const settings = {
    sunMapSize: sunMapSize === 'auto' ? sunMapSize : checkCount('sunMapSize', sunMapSize, 64, 8192),
    cascades: checkCount('cascades', options.cascades ?? 4, 1, 6),
    distance: checkNumber('the shadow setting distance', options.distance ?? Infinity, 0, Infinity),
    localMapSize: checkCount('localMapSize', options.localMapSize ?? 512, 64, 8192),
    localMaps: checkCount('localMaps', options.localMaps ?? 24, 0, 256),
  };
  return Object.freeze(settings);
}
