import { Geometry } from '../render/geometry/geometry.js';
import type { Material } from '../render/materials/material.js';
import { Model, type ModelData, type ModelMesh } from '../render/scene/model.js';
import { createMaterial } from '../render/standard/standard-material.js';
import { Texture } from '../render/textures/texture.js';
import { createTextureSource } from './decoders/texture-source.js';
import type { GltfData, GltfMaterial, GltfMesh } from './gltf-data.js';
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

function createStandardMaterial({ values, textures: uses }: GltfMaterial, textures: (Texture | undefined)[]): Material {
  const slots = Object.entries(uses).map(([key, use]) => [
    key,
    textures[use.texture] && { ...use, texture: textures[use.texture] },
  ]);
  return createMaterial({ ...values, ...Object.fromEntries(slots) });
}

/** Decodes the images of plain data, and makes its objects. Call it inside `context.run`. */
export async function createModel(data: GltfData, context: LoadContext): Promise<Model> {
  const textures = await createTextures(data, context);
  context.signal.throwIfAborted();
  const geometries = data.geometries.map((geometry) => new Geometry(geometry));
  const materials = data.materials.map((material) => createStandardMaterial(material, textures));
  const createMesh = ({ geometry, material, variants }: GltfMesh): ModelMesh => ({
    geometry: geometries[geometry],
    material: materials[material],
    variants: variants && new Map(Object.entries(variants).map(([name, index]) => [name, materials[index]])),
  });
  const { name, skins, motions, variants } = data;
  const nodes = data.nodes.map((node) => ({ ...node, meshes: node.meshes?.map(createMesh) }));
  const resources = textures.filter((texture) => texture !== undefined);
  const model: ModelData = { name, nodes, skins, motions, variants, resources };
  if (skins.length > 0 || motions.length > 0 || nodes.some(({ morphWeights }) => morphWeights)) {
    const { createRig } = await import('../animation/rig.js');
    model.rig = createRig(model);
  }
  return new Model(model);
}
