import { fail } from '../../shared/errors.js';
import type { Pixels } from '../read-pixels.js';
import type { PictureFormat } from './encode-picture.js';

export async function encode(
  { width, height, data }: Pixels,
  format: PictureFormat,
  quality: number,
): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d') ?? fail('limit-exceeded', `this browser has no canvas of ${width}×${height}`);
  context.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  const blob = await canvas.convertToBlob({ type: `image/${format}`, quality: quality / 100 });
  // A browser that lacks the format gives a PNG, and no error.
  if (blob.type !== `image/${format}`) fail('unsupported', `this browser cannot write ${format}; use png`);
  return new Uint8Array(await blob.arrayBuffer());
}
