import { access } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { DecoderFiles, DecoderName } from './decoders/wasm-decoder.js';

export function fileExists(url: URL): Promise<boolean> {
  return access(url).then(
    () => true,
    () => false,
  );
}

export { decodeImage as decodePixels } from '../render/textures/decode-node.js';

export async function importDecoder(name: DecoderName): Promise<DecoderFiles> {
  const require = createRequire(import.meta.url);
  const script = require.resolve(name === 'draco' ? 'draco3dgltf/draco_decoder_gltf_nodejs.js' : '#basis-transcoder');
  const wasm = name === 'draco' ? 'draco_decoder_gltf.wasm' : 'basis_transcoder.wasm';
  return { create: require(script), wasm: new URL(wasm, pathToFileURL(script)) };
}
