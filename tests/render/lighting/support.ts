import { createDefaultPipeline, createEnvironment, createMaterial } from 'heddle';
import { expect } from 'vitest';
import { useRenderer } from '../scene/support.js';

export const encode = (light: number) =>
  255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * Math.min(light, 1) ** (1 / 2.4) - 0.055);

/** Reflects exactly colour / π, since it has no highlight. */
export const matte = (options = {}) => createMaterial({ roughness: 1, specular: 0, ...options });

export const evenLight = (radiance: number) =>
  createEnvironment({ width: 1, height: 1, pixels: Float32Array.of(radiance, radiance, radiance) });

/** Checks a pixel's bytes against linear light: one number for grey, or three. */
export function expectLight(pixel: number[], light: number | number[], steps = 1.5) {
  const expected = [0, 1, 2].map((channel) => encode(typeof light === 'number' ? light : light[channel]));
  const error = Math.max(...expected.map((value, channel) => Math.abs(value - pixel[channel])));
  expect(error, `${pixel} should be ${expected.map(Math.round)}`).toBeLessThanOrEqual(steps);
}

export const SIDE = 64;
/** The world x or y of the middle of the pixel that holds a place, for the stage's own camera. */
export const snap = (place: number) => (Math.floor(place * 8) + 0.5) / 8;

/** A device with no optional features and default limits. Its scenes start dark, and are only sRGB-encoded. */
export function useDarkroom(options = {}) {
  const stage = useRenderer({ width: SIDE, height: SIDE, optionalFeatures: false, ...options });
  const room = (settings = {}) => {
    const scene = stage.scene(createDefaultPipeline({ samples: 1, toneMapping: 'none', ...settings }));
    scene.environment = 'none';
    scene.lighting.defaultSun = false;
    return scene;
  };
  return Object.assign(stage, { room });
}
