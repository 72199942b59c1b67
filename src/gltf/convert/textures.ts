import { fail } from '../../shared/errors.js';
import { readImageHeader } from '../decoders/image-header.js';
import type { GltfJson } from '../file/gltf-schema.js';
import type { GltfFile } from '../file/open-gltf.js';
import type { GltfImage, GltfTexture } from '../gltf-data.js';
import { at, label } from '../load-context.js';

const NEAREST = 9728;
const LINEAR = 9729;
const NEAREST_MIPMAP_NEAREST = 9984;
const LINEAR_MIPMAP_NEAREST = 9985;
const NEAREST_MIPMAP_LINEAR = 9986;
const ADDRESS_MODES: Record<number, GPUAddressMode> = { 33071: 'clamp-to-edge', 33648: 'mirror-repeat' };

function convertSampler(sampler: GltfJson['samplers'][number]): Pick<GltfTexture, 'sampler' | 'mipmaps'> {
  const { magFilter, minFilter = 0, wrapS = 0, wrapT = 0 } = sampler;
  const filter = (...nearest: number[]): GPUFilterMode => (nearest.includes(minFilter) ? 'nearest' : 'linear');
  return {
    mipmaps: minFilter !== NEAREST && minFilter !== LINEAR,
    sampler: {
      addressModeU: ADDRESS_MODES[wrapS] ?? 'repeat',
      addressModeV: ADDRESS_MODES[wrapT] ?? 'repeat',
      magFilter: magFilter === NEAREST ? 'nearest' : 'linear',
      minFilter: filter(NEAREST, NEAREST_MIPMAP_NEAREST, NEAREST_MIPMAP_LINEAR),
      mipmapFilter: filter(NEAREST_MIPMAP_NEAREST, LINEAR_MIPMAP_NEAREST),
    },
  };
}

async function readImage({ json, buffers, files, context }: GltfFile, index: number): Promise<GltfImage> {
  const { uri, bufferView, name: given } = json.images[index];
  const name = label('image', index, uri && !/^data:/i.test(uri) ? uri : given);
  let bytes: Uint8Array;
  if (bufferView !== undefined) {
    const { buffer, byteOffset, byteLength } = at(json.bufferViews, bufferView, 'buffer view', name);
    context.spend('decodedBytes', byteLength, name);
    // A copy, so that keeping the image does not keep the whole buffer.
    bytes = new Uint8Array(buffers[buffer].subarray(byteOffset, byteOffset + byteLength));
  } else {
    bytes = await files.read(uri || fail('invalid-file', `${name} has no uri and no bufferView`), `image ${index}`);
  }
  const header = readImageHeader(bytes) ?? fail('invalid-file', `${name} is not a PNG, JPEG, WebP or KTX2 file`);
  context.check('imageSize', Math.max(header.width, header.height), `${name}, at ${header.width}×${header.height},`);
  return { name, ...header, bytes };
}

/** Collects the textures that materials ask for, each once. Images that nothing uses are never read. */
export class TextureTable {
  /** Until `finish`, `image` is the file's index. */
  private readonly textures: GltfTexture[] = [];
  private readonly indices = new Map<string, number>();

  constructor(private readonly file: GltfFile) {}

  /** The place of the file's texture `index` in the table. Undefined if it has no image that we can read. */
  add(index: number, owner: string, use: Pick<GltfTexture, 'srgb' | 'glossiness'>): number | undefined {
    const { json, context } = this.file;
    const { source, sampler, extensions } = at(json.textures, index, 'texture', owner);
    const image = extensions.KHR_texture_basisu?.source ?? extensions.EXT_texture_webp?.source ?? source;
    if (image === undefined) {
      context.warn(`texture ${index} has no image in a supported format, and is left out`);
      return undefined;
    }
    at(json.images, image, 'image', `texture ${index}`);
    const settings = sampler === undefined ? {} : at(json.samplers, sampler, 'sampler', `texture ${index}`);
    const texture = { image, ...use, ...convertSampler(settings) };
    const key = JSON.stringify(texture);
    if (!this.indices.has(key)) this.indices.set(key, this.textures.push(texture) - 1);
    return this.indices.get(key);
  }

  /** Reads the images. `places` says where each texture ended up; one whose image was forgiven has none. */
  async finish(): Promise<{ images: GltfImage[]; textures: GltfTexture[]; places: (number | undefined)[] }> {
    const { context } = this.file;
    const wanted = [...new Set(this.textures.map(({ image }) => image))];
    const read = await Promise.all(
      wanted.map((index) => readImage(this.file, index).catch((error) => context.forgiveImage(error))),
    );
    const images: GltfImage[] = [];
    const imagePlaces = new Map(read.map((image, i) => [wanted[i], image && images.push(image) - 1]));
    const textures: GltfTexture[] = [];
    const places = this.textures.map((texture) => {
      const image = imagePlaces.get(texture.image);
      if (image === undefined) return undefined;
      context.spend('pixels', images[image].width * images[image].height, images[image].name);
      return textures.push({ ...texture, image }) - 1;
    });
    return { images, textures, places };
  }
}
