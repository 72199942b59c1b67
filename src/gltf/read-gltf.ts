import { MaterialTable } from './convert/materials.js';
import { MeshTable } from './convert/meshes.js';
import { convertMotions } from './convert/motions.js';
import { convertNodes } from './convert/nodes.js';
import { TextureTable } from './convert/textures.js';
import { openGltf } from './file/open-gltf.js';
import type { GltfData, GltfMaterial } from './gltf-data.js';
import type { GltfSource } from './gltf-options.js';
import type { LoadContext } from './load-context.js';

/** Reads one scene of a glTF file into plain data. Images stay encoded. Call it inside `context.run`. */
export async function readGltf(source: GltfSource, context: LoadContext): Promise<GltfData> {
  const file = await openGltf(source, context);
  const textureTable = new TextureTable(file);
  const materialTable = new MaterialTable(file, textureTable);
  const meshes = new MeshTable(file, materialTable);
  const tree = convertNodes(file, meshes);
  const motions = convertMotions(file, tree);
  const [{ images, textures, places }] = await Promise.all([textureTable.finish(), meshes.finish()]);
  const materials = materialTable.materials.map(({ values, textures: uses }): GltfMaterial => {
    const kept = Object.entries(uses).filter(([, use]) => places[use.texture] !== undefined);
    return {
      values,
      textures: Object.fromEntries(kept.map(([key, use]) => [key, { ...use, texture: places[use.texture] }])),
    };
  });
  const { geometries, variants } = meshes;
  const { nodes, skins } = tree;
  const files = [...file.files.urls].sort();
  return { name: context.name, nodes, geometries, materials, textures, images, skins, motions, variants, files };
}
