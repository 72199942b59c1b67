import type { Image } from 'heddle/graph';
import sharp from 'sharp';

/** Writes an `rgba8unorm` image to the path given on the command line, or else to `fallback`. */
export async function savePng(image: Image, fallback: string): Promise<void> {
  const path = process.argv[2] ?? fallback;
  await sharp(await image.read(), { raw: { width: image.width, height: image.height, channels: 4 } }).toFile(path);
  console.log(`wrote ${path}`);
}
