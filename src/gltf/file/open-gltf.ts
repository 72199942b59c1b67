import { fail } from '../../shared/errors.js';
import type { GltfSource } from '../gltf-options.js';
import type { LoadContext } from '../load-context.js';
import { type Accessors, decodeAccessors } from './accessors.js';
import { checkJson } from './check-json.js';
import type { GltfJson } from './gltf-schema.js';
import { ModelFiles } from './model-files.js';
import { parseContainer } from './parse-container.js';

/** A file whose fields have the right types and whose accessors are decoded. Its indices are checked where used. */
export interface GltfFile {
  json: GltfJson;
  buffers: readonly Uint8Array[];
  accessors: Accessors;
  files: ModelFiles;
  context: LoadContext;
}

export async function openGltf(source: GltfSource, context: LoadContext): Promise<GltfFile> {
  const files = new ModelFiles(context);
  const container = parseContainer(await files.readModel(source), context);
  const json = checkJson(container.json, context);
  // A buffer that only stands in for compressed views is never read, and need not exist.
  const needed = new Set(
    json.bufferViews.map((view) => {
      const { EXT_meshopt_compression, KHR_meshopt_compression } = view.extensions;
      return (EXT_meshopt_compression ?? KHR_meshopt_compression ?? view).buffer;
    }),
  );
  const buffers = await Promise.all(
    json.buffers.map(async ({ uri }, index) => {
      if (!needed.has(index)) return new Uint8Array();
      if (uri) return files.read(uri, `buffer ${index}`);
      return container.binary ?? fail('invalid-file', `buffer ${index} has no uri, and there is no GLB binary chunk`);
    }),
  );
  return { json, buffers, accessors: await decodeAccessors(json, buffers, context), files, context };
}
