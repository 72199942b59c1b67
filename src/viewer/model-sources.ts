import type { GltfOptions } from '../gltf/gltf-options.js';
import { loadGltf } from '../gltf/load-gltf.js';
import type { Model } from '../render/scene/model.js';
import { fail } from '../shared/errors.js';

/** Somewhere that a model can be loaded from, any number of times. */
export interface ModelSource {
  readonly name: string;
  /** The model's own file, or else the one that it names by that URI. */
  open(uri: string | undefined, signal: AbortSignal): Promise<{ stream: ReadableStream<Uint8Array>; size: number }>;
  /** Makes what is shown, in place of the model that `load` gives. */
  finish?(load: () => Promise<Model>): Promise<Model>;
}

/** The model that `heddle view` was given. */
export function servedModel(name: string): ModelSource {
  return {
    name,
    async open(uri, signal) {
      const response = await fetch(uri === undefined ? 'model' : `model-file?${new URLSearchParams({ uri })}`, {
        signal,
      }).catch((cause) => fail('io-error', 'the server does not answer; run "heddle view" again', cause));
      if (!response.ok || !response.body)
        fail(response.status === 404 ? 'not-found' : 'io-error', await response.text());
      return { stream: response.body, size: Number(response.headers.get('content-length')) };
    },
  };
}

const plain = (path: string): string => path.replaceAll('\\', '/').normalize();
const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** The first model among some of the user's files, which are keyed by their paths. */
export function pickedModel(files: ReadonlyMap<string, File>): ModelSource {
  const byPath = new Map([...files].map(([path, file]) => [plain(path), file]));
  const paths = [...byPath.keys()].sort();
  const own = paths.length === 1 ? paths[0] : paths.find((path) => /\.gl(b|tf)$/i.test(path));
  if (own === undefined) fail('not-found', 'there is no .glb or .gltf among those files');
  const find = (uri: string): File => {
    const steps = own.split('/').slice(0, -1);
    for (const step of plain(uri).split('/')) {
      if (step === '..') steps.pop();
      else if (step !== '.') steps.push(step);
    }
    // Files that were picked one by one have lost their folders.
    const file = byPath.get(steps.join('/')) ?? byPath.get(baseName(plain(uri)));
    return file ?? fail('not-found', `it needs the file "${uri}"; drop that along with it, or drop its folder`);
  };
  return {
    name: baseName(own),
    async open(uri) {
      const file = uri === undefined ? (byPath.get(own) as File) : find(uri);
      return { stream: file.stream(), size: file.size };
    },
  };
}

/** Loads a model, and reads nothing but what its source gives. A missing image is a warning. */
export async function loadModel(
  source: ModelSource,
  { signal, onProgress, onWarning }: Required<Pick<GltfOptions, 'signal' | 'onProgress' | 'onWarning'>>,
): Promise<Model> {
  const progress = { loaded: 0, total: 0 };
  const read = async (uri?: string): Promise<Uint8Array> => {
    const { stream, size } = await source.open(uri, signal);
    const bytes = new Uint8Array(size);
    progress.total += size;
    const reader = stream.getReader();
    for (let offset = 0; offset < size; ) {
      const { value = fail('io-error', `${uri ?? source.name} ends early`) } = await reader.read();
      signal.throwIfAborted();
      bytes.set(value, offset);
      offset += value.length;
      progress.loaded += value.length;
      onProgress(progress);
    }
    return bytes;
  };
  const options: GltfOptions = { name: source.name, brokenImages: 'warn', readResource: read };
  const load = async (): Promise<Model> => loadGltf(await read(), { ...options, signal, onWarning });
  return source.finish ? source.finish(load) : load();
}
