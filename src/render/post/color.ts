import { fail } from '../../shared/errors.js';

export const encodeSrgb = (linear: number): number =>
  linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;

const decodeSrgb = (encoded: number): number =>
  encoded <= 0.04045 ? encoded / 12.92 : ((encoded + 0.055) / 1.055) ** 2.4;

/**
 * The linear RGB that materials, lights and fog take, for an sRGB colour written as `'#rrggbb'` or `0xrrggbb`. Any thread.
 *
 * @example
 * ```ts
 * const orange = createMaterial({ baseColor: linearColor('#ff8800') });
 * ```
 */
export function linearColor(hex: string | number): [red: number, green: number, blue: number] {
  const bits = typeof hex === 'string' && /^#[\da-f]{6}$/i.test(hex) ? Number.parseInt(hex.slice(1), 16) : hex;
  if (typeof bits !== 'number' || bits !== (bits & 0xffffff)) {
    fail('invalid-argument', `the colour ${String(hex).slice(0, 40)} is neither '#rrggbb' nor 0xrrggbb`);
  }
  return [decodeSrgb((bits >> 16) / 255), decodeSrgb(((bits >> 8) & 255) / 255), decodeSrgb((bits & 255) / 255)];
}
