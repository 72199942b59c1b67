import { toUrl } from '#host/shared/files';
import { ModelFiles } from '../../gltf/file/model-files.js';
import { parseContainer } from '../../gltf/file/parse-container.js';
import { LoadContext } from '../../gltf/load-context.js';
import { decodeUri } from '../../shared/folders.js';
import type { Route } from './local-server.js';

const BYTES = 'application/octet-stream';

/** The URIs of a file's buffers and images, which are all that a loader follows, each with its owner. */
function namedFiles(json: Record<string, unknown>): Map<string, { uri: string; owner: string }> {
  const files = new Map<string, { uri: string; owner: string }>();
  for (const kind of ['buffer', 'image']) {
    const list = json[`${kind}s`];
    for (const [index, entry] of Array.isArray(list) ? list.entries() : []) {
      const uri: unknown = entry?.uri;
      if (typeof uri === 'string' && !/^data:/i.test(uri))
        files.set(decodeUri(uri), { uri, owner: `${kind} ${index}` });
    }
  }
  return files;
}

/**
 * Serves a model at `/model`, read anew each time, and the files that it then names at `/model-file?uri=…`. They are
 * found and confined as `loadGltf` does it. Rejects if the model cannot be read now.
 */
export async function modelRoute(path: string, allow?: readonly string[]): Promise<Route> {
  let readNamed: (uri: string) => Promise<Uint8Array> | undefined;
  const open = (): Promise<Uint8Array> => {
    const context = new LoadContext(path, { allow });
    return context.run(async () => {
      const bytes = await new ModelFiles(context).readModel(path);
      const named = namedFiles(parseContainer(bytes, context).json);
      readNamed = (uri) => {
        const file = named.get(uri);
        // A reader keeps what it has read, so each request has its own.
        return file && new ModelFiles(new LoadContext(path, { allow, folder })).read(file.uri, file.owner);
      };
      return bytes;
    });
  };
  const folder = new URL('.', toUrl(path));
  await open();
  return async ({ pathname, searchParams }) => {
    if (pathname === '/model') return { type: BYTES, body: await open() };
    const body = pathname === '/model-file' ? await readNamed(searchParams.get('uri') ?? '') : undefined;
    return body && { type: BYTES, body };
  };
}
