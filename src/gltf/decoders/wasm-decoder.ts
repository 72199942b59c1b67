import { importDecoder } from '#host/gltf/host';
import { readFile } from '#host/shared/files';
import { fail, messageOf } from '../../shared/errors.js';
import { toFolderUrl } from '../../shared/folders.js';

export type DecoderName = 'draco' | 'basis';

/** An Emscripten module's factory, and where the package keeps its wasm. */
export interface DecoderFiles {
  create(options: { wasmBinary: Uint8Array }): Promise<unknown>;
  wasm: URL;
}

const WASM_NAMES = { draco: 'draco_decoder_gltf.wasm', basis: 'basis_transcoder.wasm' };
const started = new Map<string, Promise<unknown>>();

async function start(name: DecoderName, folder?: string | URL): Promise<unknown> {
  const { create, wasm } = await importDecoder(name);
  const url = folder === undefined ? wasm : new URL(WASM_NAMES[name], toFolderUrl(folder));
  const bytes = await readFile(url);
  // A development server answers a missing file with its index page.
  if (bytes[0] !== 0 || bytes[1] !== 0x61) throw new Error(`${url.href} is not WebAssembly`);
  return create({ wasmBinary: bytes });
}

/** A decoder, started once on each thread. One that failed to start is tried again the next time. */
export function loadDecoder(name: DecoderName, folder?: string | URL): Promise<unknown> {
  const key = `${name} ${folder}`;
  const decoder =
    started.get(key) ??
    start(name, folder).catch((cause) => {
      started.delete(key);
      const remedy = `set the option decoders to a folder that holds ${WASM_NAMES[name]}`;
      fail('missing-dependency', `the ${name} decoder did not load (${messageOf(cause)}); ${remedy}`, cause);
    });
  started.set(key, decoder);
  return decoder;
}
