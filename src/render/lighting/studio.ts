import { Environment, prefilter } from './environment.js';
import type { LightOptions } from './light-options.js';
import { paintPanorama } from './panorama.js';

/** The default sun. It shines from the studio's key light, so that highlights and shadows agree. */
export const STUDIO_SUN: LightOptions = {
  type: 'directional',
  direction: [0.42, -0.74, -0.52],
  color: [1, 0.97, 0.92],
  intensity: 2.1,
};

/**
 * Soft boxes: the direction to each, the tangents of its half width and height, and its radiance. The two at the sides
 * reach below the horizon, which is what an upright surface mirrors when it is seen from above.
 */
const SOFT_BOXES = [
  { toward: [-0.42, 0.74, 0.52], half: [0.36, 0.26], color: [2.7, 2.6, 2.45] },
  { toward: [0.92, 0.08, 0.38], half: [0.16, 0.62], color: [2.3, 2.45, 2.7] },
  { toward: [0.3, 0.45, -0.84], half: [0.55, 0.11], color: [4.2, 4.3, 4.5] },
  { toward: [-0.98, 0.02, 0.1], half: [0.1, 0.62], color: [3.2, 3.05, 2.85] },
];
const BOX_NUMBERS = 11;
const SIDE = 128;

function smoothStep(value: number): number {
  const part = Math.min(Math.max(value, 0), 1);
  return part * part * (3 - 2 * part);
}

function paintStudio(): Environment {
  // For each box: its axis, its level and upright axes over its half sizes (the first has no y), and its radiance.
  const boxes = Float64Array.from(
    SOFT_BOXES.flatMap(({ toward, half: [width, height], color }) => {
      const [x, y, z] = toward.map((part) => part / Math.hypot(...toward));
      const ring = Math.hypot(x, z);
      const upright = [-x * y, ring * ring, -z * y].map((part) => part / ring / height);
      return [x, y, z, z / ring / width, -x / ring / width, ...upright, ...color];
    }),
  );
  const source = (x: number, y: number, z: number, color: Float64Array): void => {
    const floor = 0.14 + 0.17 * y * y + 0.04 * z;
    const wall = 0.21 + 0.05 * y + 0.07 * z;
    const height = smoothStep(y * 6 + 0.6);
    const grey = floor + (wall - floor) * height;
    color[0] = grey * (1.03 - 0.06 * height);
    color[1] = grey;
    color[2] = grey * (0.96 + 0.1 * height);
    for (let at = 0; at < boxes.length; at += BOX_NUMBERS) {
      const along = x * boxes[at] + y * boxes[at + 1] + z * boxes[at + 2];
      if (along < 0.75) continue;
      const across = Math.abs(x * boxes[at + 3] + z * boxes[at + 4]) / along;
      const up = Math.abs(x * boxes[at + 5] + y * boxes[at + 6] + z * boxes[at + 7]) / along;
      const glow =
        smoothStep((1.1 - across) * 5) * smoothStep((1.1 - up) * 5) * (1.1 - 0.15 * (across * across + up * up));
      for (let channel = 0; channel < 3; channel++) color[channel] += boxes[at + 8 + channel] * glow;
    }
  };
  return prefilter(source, paintPanorama(source, SIDE), SIDE, 32);
}

let painted: Environment | undefined;

/** A grey room with four soft boxes. It is painted when its texels are first asked for. */
export const STUDIO = /* @__PURE__ */ new Environment(SIDE, () => {
  painted ??= paintStudio();
  return painted.levels;
});
