import { fail } from '../../shared/errors.js';
import { checkChoice, checkOptions } from '../../shared/options.js';
import { linearColor } from './color.js';
import type { ToneMapping } from './tone-mapping-pass.js';

/** How the default pipeline draws. */
export interface PipelineSettings {
  /** Default 4. */
  readonly samples: 1 | 4;
  /** Default true. */
  readonly shadows: boolean;
  /** A glow around light above white. There is none without tone mapping. Default true. */
  readonly bloom: boolean | BloomSettings;
  /** Default `'neutral'`. `'none'` clips at white. */
  readonly toneMapping: ToneMapping;
  /** A factor on all light. At the default, 1, a white matte surface facing π lux is white. */
  readonly exposure: number;
  /** Default `'lit'`. The others have no exposure, bloom or tone mapping, and normals no sRGB encoding. */
  readonly show: 'lit' | 'base-color' | 'normal';
  /**
   * `'transparent'` (the default), `'environment'`, `'#rrggbb'`, `'#rrggbbaa'`, or linear RGB or RGBA. A colour comes out
   * exactly as it is given.
   */
  readonly background: 'transparent' | 'environment' | `#${string}` | readonly number[];
}

/** How much glow there is, and from what light on. */
export interface BloomSettings {
  /** The share of the light above the threshold that is spread around. Default 0.25. */
  readonly strength?: number;
  /** After exposure, so the default, 1, is white. */
  readonly threshold?: number;
}

/** In the order of the system option `show`. */
export const SHOWS = ['lit', 'base-color', 'normal'] as const;

export const DEFAULT_SETTINGS: PipelineSettings = /* @__PURE__ */ Object.freeze({
  samples: 4,
  shadows: true,
  bloom: true,
  toneMapping: 'neutral',
  exposure: 1,
  show: 'lit',
  background: 'transparent',
});

export function checkPositive(what: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  return fail('invalid-argument', `${what} is ${value}; use a number above 0`);
}

/** `settings` with the changes that are not undefined, checked; the same object if they change nothing. */
export function changeSettings(settings: PipelineSettings, changes: Partial<PipelineSettings>): PipelineSettings {
  checkOptions('the default pipeline', changes, DEFAULT_SETTINGS);
  let next = settings;
  for (const name of Object.keys(changes) as (keyof PipelineSettings)[]) {
    const value = changes[name];
    if (value === undefined || value === settings[name]) continue;
    if (typeof value === 'object' && JSON.stringify(value) === JSON.stringify(settings[name])) continue;
    const copy = Array.isArray(value) ? [...value] : value && typeof value === 'object' ? { ...value } : value;
    next = { ...next, [name]: Object.freeze(copy) };
  }
  if (next === settings) return settings;

  checkChoice('samples', next.samples, [1, 4]);
  checkChoice('shadows', next.shadows, [true, false]);
  checkChoice('toneMapping', next.toneMapping, ['neutral', 'aces', 'agx', 'none']);
  checkChoice('show', next.show, SHOWS);
  checkPositive('exposure', next.exposure);
  backgroundColor(next.background);
  if (next.bloom && typeof next.bloom === 'object') {
    checkOptions('bloom', next.bloom, { strength: 0, threshold: 0 });
    for (const [name, value] of Object.entries(next.bloom)) {
      if (value !== undefined && (value !== 0 || name !== 'strength')) checkPositive(`the bloom ${name}`, value);
    }
  } else checkChoice('bloom', next.bloom, [true, false]);
  return Object.freeze(next);
}

/** Linear RGBA, not premultiplied. */
export function backgroundColor(background: PipelineSettings['background']): number[] {
  if (background === 'transparent' || background === 'environment') return [0, 0, 0, 0];
  if (typeof background === 'string' && /^#([\da-f]{2}){3,4}$/i.test(background)) {
    return [...linearColor(background.slice(0, 7)), Number.parseInt(background.slice(7) || 'ff', 16) / 255];
  }
  const isColor = Array.isArray(background) && (background.length === 3 || background.length === 4);
  if (isColor && background.every((value) => typeof value === 'number' && value >= 0 && value <= 1)) {
    return [...background, 1].slice(0, 4);
  }
  return fail(
    'invalid-argument',
    `background is ${JSON.stringify(background)}; use transparent, environment, #rrggbb, #rrggbbaa, or 3 or 4 numbers from 0 to 1`,
  );
}
