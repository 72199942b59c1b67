import { decodeImage } from '../render/textures/decode-browser.js';
import type { PixelData } from '../render/textures/texture-data.js';
import type { DecoderFiles, DecoderName } from './decoders/wasm-decoder.js';

/** A page has no local files. */
export async function fileExists(): Promise<boolean> {
  return false;
}

/** A canvas premultiplies, so alpha is exact, but colours only where alpha is 255. */
export async function decodePixels(bytes: Uint8Array): Promise<PixelData & { pixels: Uint8Array }> {
  const { image } = await decodeImage(bytes);
  const { width, height } = image;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('there is no 2D canvas');
  context.drawImage(image, 0, 0);
  image.close();
  return { width, height, pixels: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
}

/** The build puts the wasm files beside this code. Bundlers copy what `new URL(literal, import.meta.url)` names. */
export async function importDecoder(name: DecoderName): Promise<DecoderFiles> {
  if (name === 'draco') {
    const { default: create } = await import('draco3dgltf/draco_decoder_gltf_nodejs.js');
    return { create, wasm: new URL('./draco_decoder_gltf.wasm', import.meta.url) };
  }
  const { default: create } = await import('#basis-transcoder');
  return { create, wasm: new URL('./basis_transcoder.wasm', import.meta.url) };
}
