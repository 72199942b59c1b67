import type { ExternalImageData } from './texture-data.js';

/** The values that an image file stores, with no profile or premultiplying applied. */
export async function decodeImage(bytes: Uint8Array): Promise<ExternalImageData & { image: ImageBitmap }> {
  const blob = new Blob([bytes as Uint8Array<ArrayBuffer>]);
  return { image: await createImageBitmap(blob, { colorSpaceConversion: 'none', premultiplyAlpha: 'none' }) };
}
