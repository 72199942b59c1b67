import { createRequire } from 'node:module';
import { fail } from '../../shared/errors.js';
import type { PixelData } from './texture-data.js';

/** It is an optional dependency, and slow to load. */
export async function importSharp(): Promise<typeof import('sharp').default> {
  try {
    // Its CommonJS build loads in half the time that its ES modules take.
    return createRequire(import.meta.url)('sharp');
  } catch (cause) {
    const remedy = 'run "npm install sharp"';
    return fail('missing-dependency', `reading and writing images needs the package sharp; ${remedy}`, cause);
  }
}

/** The RGBA values that an image file stores, with no profile, orientation or premultiplying applied. */
export async function decodeImage(bytes: Uint8Array): Promise<PixelData & { pixels: Uint8Array }> {
  const sharp = await importSharp();
  const { data, info } = await sharp(bytes, { ignoreIcc: true, failOn: 'error', limitInputPixels: 16384 ** 2 })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, pixels: data };
}
