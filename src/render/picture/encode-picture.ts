import { encode } from '#host/render/picture/encode';
import { fail } from '../../shared/errors.js';
import type { Pixels } from '../read-pixels.js';

/** The image files that `encodePicture` writes. */
export type PictureFormat = 'png' | 'jpeg' | 'webp';

/** The longest side that each format can hold. */
export const LONGEST_SIDES: Record<PictureFormat, number> = { png: 2147483647, jpeg: 65500, webp: 16383 };
const QUALITY = 92;

/**
 * The bytes of an image file. JPEG and WebP are lossy, at quality 92, and JPEG has no alpha. In Node the package `sharp`
 * is loaded at the first call, and works off the calling thread. Any thread.
 *
 * @example
 * ```ts
 * await writeFile('fox.png', await encodePicture(await renderPicture(scene)));
 * ```
 */
export async function encodePicture(pixels: Pixels, format: PictureFormat = 'png'): Promise<Uint8Array> {
  if (!Object.hasOwn(LONGEST_SIDES, format))
    fail('invalid-argument', `the format is "${format}"; use png, jpeg or webp`);
  const { width, height, data } = pixels ?? {};
  if (
    !(Number.isInteger(width) && Number.isInteger(height) && width > 0 && height > 0) ||
    data?.BYTES_PER_ELEMENT !== 1 ||
    data.length !== width * height * 4
  ) {
    fail(
      'invalid-argument',
      'encodePicture takes { width, height, data } with four bytes a pixel; await readPixels or renderPicture',
    );
  }
  if (Math.max(width, height) > LONGEST_SIDES[format]) {
    fail(
      'limit-exceeded',
      `${format} holds at most ${LONGEST_SIDES[format]} pixels a side, not ${width}×${height}; use png`,
    );
  }
  return encode(pixels, format, QUALITY);
}
