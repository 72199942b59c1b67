import { createHash } from 'node:crypto';
import { createTextureSource } from '../../gltf/decoders/texture-source.js';
import type { GltfData } from '../../gltf/gltf-data.js';
import { LoadContext } from '../../gltf/load-context.js';
import { readGltf } from '../../gltf/read-gltf.js';
import type { PixelData } from '../../render/textures/texture-data.js';
import { fail } from '../../shared/errors.js';
import { ASSET_TYPES } from '../catalog.js';
import { pack } from '../formats/packed.js';
import { MESHES, MODEL, MOTION, type ModelProduct, type ModelTexture } from '../formats/products.js';
import { encodeTexture } from './build-image.js';
import type { Outputs } from './outputs.js';

/** Sub ids made from names, so that a part keeps its id when others come and go. 0 and 1 are the model and its meshes. */
function subIds(): (name: string) => { subId: number; suffix: string } {
  const taken = new Set([0, 1]);
  return (name) => {
    let subId = createHash('sha256').update(name).digest().readUInt32LE();
    while (taken.has(subId)) subId = (subId + 1) >>> 0;
    taken.add(subId);
    return { subId, suffix: `.${subId.toString(16).padStart(8, '0')}` };
  };
}

async function addTextures(
  { textures, images }: GltfData,
  outputs: Outputs,
  idFor: ReturnType<typeof subIds>,
): Promise<ModelTexture[]> {
  const products = new Map<string, string>();
  const added: ModelTexture[] = [];
  for (const texture of textures) {
    const { srgb, mipmaps, glossiness, sampler } = texture;
    const image = images[texture.image];
    const use = `${srgb} ${mipmaps} ${glossiness}`;
    let product = products.get(`${texture.image} ${use}`);
    if (product === undefined) {
      const { subId, suffix } = idFor(`${image.name.replace(/^image \d+ /, '')} ${use}`);
      // This also tries a KTX2 file, so that a damaged one fails the build.
      const decode = await createTextureSource(image, texture);
      product =
        image.type === 'ktx2' && glossiness === undefined
          ? outputs.add(`${suffix}.ktx2`, ASSET_TYPES.Ktx2, subId, [image.bytes])
          : outputs.add(
              `${suffix}.texture`,
              ASSET_TYPES.Texture,
              subId,
              encodeTexture((await decode(new Set())) as PixelData, srgb, mipmaps),
            );
      products.set(`${texture.image} ${use}`, product);
    }
    added.push({ name: image.name, product, srgb, sampler, mipmaps });
  }
  return added;
}

export async function buildGltf(outputs: Outputs): Promise<void> {
  const { fullPath, sourceFile, scanFolders, signal, metadata } = outputs.request;
  const { scene } = metadata;
  if (scene !== undefined && typeof scene !== 'string' && typeof scene !== 'number') {
    fail('invalid-file', "its metadata's scene must be a name or an index");
  }
  const onWarning = (message: string): number => outputs.warnings.push(message);
  const context = new LoadContext(fullPath, { name: sourceFile, scene, allow: scanFolders, signal, onWarning });
  await context.run(async () => {
    const data = await readGltf(fullPath, context);
    const { name, nodes, materials, skins, variants } = data;
    const idFor = subIds();
    const meshes = outputs.add('.meshes', ASSET_TYPES.Meshes, 1, pack(MESHES, data.geometries));
    const motions = data.motions.map((motion) => {
      const { subId, suffix } = idFor(`motion ${motion.name}`);
      return outputs.add(`${suffix}.motion`, ASSET_TYPES.Motion, subId, pack(MOTION, motion));
    });
    const textures = await addTextures(data, outputs, idFor);
    const model: ModelProduct = { name, nodes, materials, skins, variants, meshes, motions, textures };
    const parts = outputs.products.map(({ productFileName: path }) => ({ path, type: 'productFile' as const }));
    outputs.add('.model', ASSET_TYPES.Model, 0, pack(MODEL, model), parts);
  });
}
