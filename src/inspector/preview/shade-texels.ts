import { encodeSrgb } from '../../render/post/color.js';
import type { Texels } from './sample-texels.js';

export type Channels = 'rgb' | 'r' | 'g' | 'b' | 'a';

/** Opaque sRGB pixels, and the values that black and white stand for. */
export interface Shading {
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
  readonly range: readonly [number, number];
  /** Texels with a NaN or an infinity, which are magenta. */
  readonly brokenTexels: number;
}

const MAGENTA = [255, 0, 255];

function rangeOf(values: Float32Array, offsets: readonly number[], skipsClears: boolean): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at += 4) {
    for (const offset of offsets) {
      const value = values[at + offset];
      if (!Number.isFinite(value) || (skipsClears && (value === 0 || value === 1))) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return high > low ? [low, high] : [0, high > 0 ? high : 1];
}

/** Depth and integers are always stretched over the range that they have, and colours if `fitsRange`. */
export function shadeTexels({ values, format }: Texels, channels: Channels, fitsRange: boolean): Shading {
  const isDepth = format.startsWith('depth');
  const isGrey = /^(depth|stencil|r\d|bc4|eac-r11)/.test(format);
  const offsets = channels === 'rgb' && !isGrey ? [0, 1, 2] : new Array(3).fill(Math.max('rgba'.indexOf(channels), 0));
  const isColor = !/depth|stencil|int$/.test(format);
  const range = fitsRange || !isColor ? rangeOf(values, offsets, isDepth) : ([0, 1] as const);
  const isLinear = isColor && channels !== 'a' && /float|srgb/.test(format);
  // The farthest surface stays apart from the background.
  const floor = isDepth ? 0.15 : 0;
  const pixels = new Uint8ClampedArray(values.length).fill(255);
  let brokenTexels = 0;
  for (let at = 0; at < values.length; at += 4) {
    if (!Number.isFinite(values[at] + values[at + 1] + values[at + 2] + values[at + 3])) {
      pixels.set(MAGENTA, at);
      brokenTexels++;
      continue;
    }
    for (let channel = 0; channel < 3; channel++) {
      const share = (values[at + offsets[channel]] - range[0]) / (range[1] - range[0]);
      pixels[at + channel] = share < 0 ? 0 : 255 * (isLinear ? encodeSrgb(share) : floor + (1 - floor) * share);
    }
  }
  return { pixels, range, brokenTexels };
}
