import { readFile } from '#host/shared/files';
import { decodeImage } from '../../render/textures/decode-node.js';
import type { PixelData } from '../../render/textures/texture-data.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { ASSET_TYPES } from '../catalog.js';
import { writeTexture } from '../formats/texture-file.js';
import { mipChain } from './mips.js';
import type { Outputs } from './outputs.js';

export function encodeTexture({ width, height, pixels }: PixelData, srgb: boolean, mipmaps: boolean): Uint8Array[] {
  const finest = [pixels].flat()[0] as Uint8Array;
  return writeTexture({ width, height, srgb }, mipmaps ? mipChain(finest, width, height, srgb) : [finest]);
}

export async function buildImage(outputs: Outputs): Promise<void> {
  const { colorSpace = 'srgb', mipmaps = true } = outputs.request.metadata;
  if (colorSpace !== 'srgb' && colorSpace !== 'linear')
    fail('invalid-file', 'its metadata\'s colorSpace must be "srgb" or "linear"');
  if (typeof mipmaps !== 'boolean') fail('invalid-file', "its metadata's mipmaps must be true or false");
  const data = await decodeImage(await readFile(outputs.request.fullPath)).catch((error) => {
    if (error instanceof HeddleError) throw error;
    return fail('invalid-file', `it cannot be decoded: ${messageOf(error).split('\n')[0]}`, error);
  });
  outputs.add('.texture', ASSET_TYPES.Texture, 0, encodeTexture(data, colorSpace === 'srgb', mipmaps));
}
