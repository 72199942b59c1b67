import { extname } from 'node:path';
import type { Pixels } from '../../render/read-pixels.js';
import { importSharp } from '../../render/textures/decode-node.js';

export type PictureFormat = 'png' | 'jpeg' | 'webp';

const FORMATS: Record<string, PictureFormat> = { '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp' };
const QUALITY = 92;

/** The format that a file name asks for. */
export function formatOf(path: string): PictureFormat | undefined {
  return FORMATS[extname(path).toLowerCase()];
}

export async function encodePicture({ width, height, data }: Pixels, format: PictureFormat): Promise<Uint8Array> {
  const sharp = await importSharp();
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  if (format === 'png') return image.png().toBuffer();
  if (format === 'webp') return image.webp({ quality: QUALITY, smartSubsample: true }).toBuffer();
  return image.jpeg({ quality: QUALITY, chromaSubsampling: '4:4:4' }).toBuffer();
}
