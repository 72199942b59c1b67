import { decodeImage } from '#host/render/textures/decode';
import { displayName, readFile, toUrl } from '#host/shared/files';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { checkChoice, checkOptions } from '../../shared/options.js';
import { Texture } from './texture.js';
import type { ExternalImageData, PixelData, TextureOptions } from './texture-data.js';
import { TEXTURE_OPTIONS } from './texture-options.js';

/** How {@link loadTexture} reads a file. */
export interface LoadTextureOptions extends TextureOptions {
  /** Default `'srgb'`, which suits colours. Use `'linear'` for normals and other numbers. */
  colorSpace?: 'srgb' | 'linear';
  signal?: AbortSignal;
}

/**
 * A texture from a PNG, JPEG or WebP file, given by path, URL or bytes. It is decoded now, so a damaged file fails here.
 * Once a device has the pixels only the file's bytes are kept. Main thread only.
 */
export async function loadTexture(
  source: string | URL | Uint8Array | ArrayBuffer,
  options: LoadTextureOptions = {},
): Promise<Texture> {
  if (source instanceof ArrayBuffer) return loadTexture(new Uint8Array(source), options);
  checkOptions('loadTexture', options, { ...TEXTURE_OPTIONS, colorSpace: 0, signal: 0 });
  const { colorSpace = 'srgb', signal, ...others } = options;
  checkChoice('colorSpace', colorSpace, ['srgb', 'linear']);
  const name = options.name ?? (source instanceof Uint8Array ? 'texture' : displayName(toUrl(source)));
  const bytes = source instanceof Uint8Array ? new Uint8Array(source) : await readFile(source, { signal });
  const decode = async (): Promise<PixelData | ExternalImageData> => {
    try {
      return { ...(await decodeImage(bytes)), format: colorSpace === 'srgb' ? 'rgba8unorm-srgb' : 'rgba8unorm' };
    } catch (error) {
      if (error instanceof HeddleError) throw error;
      return fail('invalid-file', `${name} cannot be decoded: ${messageOf(error).split('\n')[0]}`, error);
    }
  };
  let decoded: PixelData | ExternalImageData | undefined = await decode();
  const take = async (): Promise<PixelData | ExternalImageData> => {
    const data = decoded ?? decode();
    decoded = undefined;
    return data;
  };
  return new Texture(take, { ...others, name });
}
