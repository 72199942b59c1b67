import { access } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { PixelData } from '../render/textures/texture-data.js';
import { fail } from '../shared/errors.js';
import type { DecoderFiles, DecoderName } from './decoders/wasm-decoder.js';

export function fileExists(url: URL): Promise<boolean> {
  return access(url).then(
    () => true,
    () => false,
  );
}

/** It is an optional dependency, and slow to load. */
export async function importSharp(): Promise<typeof import('sharp').default> {
  const missing = (cause: unknown): never =>
    fail('missing-dependency', 'reading and writing images needs the package sharp; run "npm install sharp"', cause);
  return (await import('sharp').catch(missing)).default;
}

/** The RGBA values that a PNG, JPEG or WebP file stores, with no profile, orientation or premultiplying applied. */
export async function decodePixels(bytes: Uint8Array): Promise<PixelData & { pixels: Uint8Array }> {
  const sharp = await importSharp();
  // The loader has checked the size against its own limits.
  const { data, info } = await sharp(bytes, { ignoreIcc: true, failOn: 'error', limitInputPixels: false })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, pixels: data };
}

/** The same values, in the form that this host uploads fastest. */
export const decodeImage = decodePixels;

export async function importDecoder(name: DecoderName): Promise<DecoderFiles> {
  const require = createRequire(import.meta.url);
  const script = require.resolve(name === 'draco' ? 'draco3dgltf/draco_decoder_gltf_nodejs.js' : '#basis-transcoder');
  const wasm = name === 'draco' ? 'draco_decoder_gltf.wasm' : 'basis_transcoder.wasm';
  return { create: require(script), wasm: new URL(wasm, pathToFileURL(script)) };
}
