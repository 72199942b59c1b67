import { assembleModel } from '../../gltf/assemble-model.js';
import type { GeometryData } from '../../render/geometry/geometry-data.js';
import type { Model } from '../../render/scene/model.js';
import { Texture } from '../../render/textures/texture.js';
import type { MotionData } from '../../shared/model-rig.js';
import type { BuiltInType } from '../catalog.js';
import type { FileKind } from '../formats/header.js';
import { unpack } from '../formats/packed.js';
import { MESHES, MODEL, MOTION, type ModelProduct } from '../formats/products.js';
import { findTyped, readProduct, type Store } from './store.js';
import type { TextureStreamer } from './texture-streamer.js';

export async function loadModel(store: Store, streamer: TextureStreamer, reference: string): Promise<Model> {
  const read = async <Value>(path: string, type: BuiltInType, kind: FileKind): Promise<Value> => {
    const product = findTyped(store, path, type);
    return unpack<Value>(kind, await readProduct(store, product), product.path);
  };
  const model = await read<ModelProduct>(reference, 'Model', MODEL);
  const [geometries, motions, textures] = await Promise.all([
    read<GeometryData[]>(model.meshes, 'Meshes', MESHES),
    Promise.all(model.motions.map((path) => read<MotionData>(path, 'Motion', MOTION))),
    Promise.all(
      model.textures.map(async ({ name, product, srgb, sampler, mipmaps }) => {
        const source = await streamer.sourceOf(store, findTyped(store, product, 'Texture', 'Ktx2'), srgb, mipmaps);
        return new Texture(source, { name: `${name} of ${model.name}`, sampler, mipmaps });
      }),
    ),
  ]);
  return assembleModel({ ...model, geometries, motions }, textures);
}
