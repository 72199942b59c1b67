import { Geometry } from '../render/geometry/geometry.js';
import type { Material } from '../render/materials/material.js';
import { Model, type ModelData, type ModelMesh } from '../render/scene/model.js';
import { createMaterial } from '../render/standard/standard-material.js';
import type { Texture } from '../render/textures/texture.js';
import type { GltfData, GltfMaterial, GltfMesh } from './gltf-data.js';

function createStandardMaterial({ values, textures: uses }: GltfMaterial, textures: (Texture | undefined)[]): Material {
  const slots = Object.entries(uses).map(([key, use]) => [
    key,
    textures[use.texture] && { ...use, texture: textures[use.texture] },
  ]);
  return createMaterial({ ...values, ...Object.fromEntries(slots) });
}

/** Makes the objects of plain data, around textures that are already there. */
export async function assembleModel(
  data: Omit<GltfData, 'textures' | 'images' | 'files'>,
  textures: (Texture | undefined)[],
): Promise<Model> {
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
