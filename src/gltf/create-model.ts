import type { Model } from '../render/scene/model.js';
import { Texture } from '../render/textures/texture.js';
import { assembleModel } from './assemble-model.js';
import { createTextureSource } from './decoders/texture-source.js';
import type { GltfData } from './gltf-data.js';
import type { LoadContext } from './load-context.js';

function createTextures({ textures, images }: GltfData, context: LoadContext): Promise<(Texture | undefined)[]> {
  return Promise.all(
    textures.map(async (texture) => {
      const image = images[texture.image];
      const { sampler, mipmaps } = texture;
      const source = await createTextureSource(image, texture, context.options.decoders).catch((error) =>
        context.forgiveImage(error),
      );
      return source && new Texture(source, { name: `${image.name} of ${context.name}`, sampler, mipmaps });
    }),
  );
}

/** Decodes the images of plain data, and makes its objects. Call it inside `context.run`. */
export async function createModel(data: GltfData, context: LoadContext): Promise<Model> {
  const textures = await createTextures(data, context);
  context.signal.throwIfAborted();
  return assembleModel(data, textures);
}
