import type { Image } from '../rhi/images/image.js';

/** A picture as tight rows of sRGB red, green, blue and alpha bytes, from the top down. Alpha is not multiplied in. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array<ArrayBuffer>;
}

/** The copy is submitted before this returns, so later frames do not show in it. */
export async function readPixels(image: Image): Promise<Pixels> {
  const { width, height, format } = image;
  const data = await image.read();
  const isSwapped = format.startsWith('bgra');
  for (let at = 0; at < data.length; at += 4) {
    if (isSwapped) [data[at], data[at + 2]] = [data[at + 2], data[at]];
    const alpha = data[at + 3];
    if (alpha === 255 || alpha === 0) continue;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = Math.min(Math.round((data[channel] * 255) / alpha), 255);
  }
  return { width, height, data };
}
