import type { Model } from '../render/scene/model.js';
import { checkGltfOptions, type GltfOptions, type GltfSource } from './gltf-options.js';
import { LoadContext } from './load-context.js';

/**
 * Loads one scene of a glTF 2.0 file. It rejects with a `HeddleError` that names the file and the cause.
 * The model may read no file outside its own folder, unless `allow` says so. Main thread only.
 *
 * @example
 * ```ts
 * const fox = scene.add(await loadGltf('models/Fox.glb'));
 * ```
 */
export async function loadGltf(source: GltfSource, options: GltfOptions = {}): Promise<Model> {
  checkGltfOptions(options);
  const context = new LoadContext(source, options);
  return context.run(async () => {
    const [{ readGltf }, { createModel }] = await Promise.all([import('./read-gltf.js'), import('./create-model.js')]);
    return createModel(await readGltf(source, context), context);
  });
}
