import { decodePixels } from '#host/gltf/host';
import { decodeImage } from '#host/render/textures/decode';
import type { ExternalImageData, PixelData, TextureLoader } from '../../render/textures/texture-data.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import type { GltfImage, GltfTexture } from '../gltf-data.js';

type Decoded = PixelData | ExternalImageData;

function roughnessFromAlpha({ width, height, pixels }: PixelData, glossiness: number): PixelData {
  const rgba = pixels as Uint8Array;
  const result = new Uint8Array(rgba.length).fill(255);
  for (let i = 0; i < rgba.length; i += 4) result[i + 1] = Math.round(255 - glossiness * rgba[i + 3]);
  return { width, height, format: 'rgba8unorm', pixels: result };
}

async function decode(
  { type, bytes }: GltfImage,
  { srgb, mipmaps, glossiness }: GltfTexture,
  features: ReadonlySet<string>,
  decoders?: string | URL,
): Promise<Decoded> {
  if (type === 'ktx2') {
    const transcode = await (await import('./transcode-ktx2.js')).loadTranscoder(decoders);
    if (glossiness === undefined) return transcode(bytes, features, { srgb, mipmaps });
    return roughnessFromAlpha(transcode(bytes, new Set(), { srgb, mipmaps: false }), glossiness);
  }
  if (glossiness !== undefined) return roughnessFromAlpha(await decodePixels(bytes), glossiness);
  return { ...(await decodeImage(bytes)), format: srgb ? 'rgba8unorm-srgb' : 'rgba8unorm' };
}

/**
 * Decodes a texture now, so that a damaged image fails the load and the first frame has less to wait for.
 * The first device takes those pixels; after that only the encoded file is kept, and decoded again on demand.
 */
export async function createTextureSource(
  image: GltfImage,
  texture: GltfTexture,
  decoders?: string | URL,
): Promise<TextureLoader> {
  const load = (features: ReadonlySet<string>, use = texture): Promise<Decoded> =>
    decode(image, use, features, decoders).catch((cause) => {
      if (cause instanceof HeddleError && cause.code === 'missing-dependency') throw cause;
      return fail('invalid-file', `${image.name} cannot be decoded: ${messageOf(cause).split('\n')[0]}`, cause);
    });
  if (image.type === 'ktx2') {
    // Its format depends on the device, so this only tries it, in the format that is cheapest to make.
    await load(new Set(['texture-compression-etc2']), { ...texture, mipmaps: false });
    return load;
  }
  let ready: Decoded | undefined = await load(new Set());
  return async (features) => {
    const decoded = ready ?? load(features);
    ready = undefined;
    return decoded;
  };
}
