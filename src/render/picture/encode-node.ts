import type { Pixels } from '../read-pixels.js';
import { importSharp } from '../textures/decode-node.js';
import type { PictureFormat } from './encode-picture.js';

export async function encode(
  { width, height, data }: Pixels,
  format: PictureFormat,
  quality: number,
): Promise<Uint8Array> {
  const sharp = await importSharp();
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (format === 'png') return image.png().toBuffer();
  if (format === 'webp') return image.webp({ quality, smartSubsample: true }).toBuffer();
  return image.jpeg({ quality, chromaSubsampling: '4:4:4' }).toBuffer();
}
