import { damaged, readHeader, writeHeader } from './header.js';

// The header with width, height, the number of levels and 1 for sRGB; then the levels as tight RGBA8 rows. The
// coarsest comes first, so that any start of the file is a whole small texture.

const TEXTURE = { magic: 'HDLT', version: 1 };
const HEADER_BYTES = 24;

export interface TextureShape {
  width: number;
  height: number;
  mipLevels: number;
  srgb: boolean;
}

export interface TextureLayout extends TextureShape {
  /** Where each level ends in the file, from the finest. It begins where the next in this list ends. */
  ends: number[];
}

/** `levels` run from the finest. */
export function writeTexture(
  { width, height, srgb }: Omit<TextureShape, 'mipLevels'>,
  levels: Uint8Array[],
): Uint8Array[] {
  return [writeHeader(TEXTURE, [width, height, levels.length, Number(srgb)]), ...[...levels].reverse()];
}

/** `size` is that of the whole file. */
export function readTextureLayout(start: Uint8Array, size: number, name: string): TextureLayout {
  const [width, height, mipLevels, srgb] = readHeader(TEXTURE, start, 4, name);
  if (mipLevels < 1 || mipLevels > 16) damaged(name);
  const ends = [HEADER_BYTES];
  for (let level = mipLevels - 1; level >= 0; level--) {
    ends.unshift(ends[0] + 4 * (width >> level || 1) * (height >> level || 1));
  }
  return ends[0] === size ? { width, height, mipLevels, srgb: srgb === 1, ends } : damaged(name);
}
