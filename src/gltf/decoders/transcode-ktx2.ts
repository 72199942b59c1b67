import type { PixelData } from '../../render/textures/texture-data.js';
import { fail } from '../../shared/errors.js';
import { loadDecoder } from './wasm-decoder.js';

interface Ktx2File {
  isValid(): boolean;
  isUASTC(): boolean;
  isETC1S(): boolean;
  getWidth(): number;
  getHeight(): number;
  getLevels(): number;
  getHasAlpha(): boolean;
  startTranscoding(): boolean;
  getImageTranscodedSizeInBytes(level: number, layer: number, face: number, format: number): number;
  transcodeImage(
    target: Uint8Array,
    level: number,
    layer: number,
    face: number,
    format: number,
    ...rest: number[]
  ): number;
  close(): void;
  delete(): void;
}

interface BasisModule {
  initializeBasis(): void;
  KTX2File: new (bytes: Uint8Array) => Ktx2File;
}

/** `id` is a value of Basis Universal's `transcoder_texture_format`. */
type Target = { id: number; format: GPUTextureFormat; feature?: GPUFeatureName };

const ETC1: Target = { id: 0, format: 'etc2-rgb8unorm', feature: 'texture-compression-etc2' };
const ETC2: Target = { id: 1, format: 'etc2-rgba8unorm', feature: 'texture-compression-etc2' };
const BC7: Target = { id: 6, format: 'bc7-rgba-unorm', feature: 'texture-compression-bc' };
const ASTC: Target = { id: 10, format: 'astc-4x4-unorm', feature: 'texture-compression-astc' };
const RGBA: Target = { id: 13, format: 'rgba8unorm' };

/** ETC1S is a subset of ETC and UASTC of ASTC, so those lose nothing and come first. */
function chooseTarget(file: Ktx2File, features: ReadonlySet<string>, mipmaps: boolean): Target {
  const wholeBlocks = file.getWidth() % 4 === 0 && file.getHeight() % 4 === 0;
  // The GPU cannot generate the levels of a compressed texture.
  if (!wholeBlocks || (mipmaps && file.getLevels() === 1)) return RGBA;
  const etc = file.getHasAlpha() ? ETC2 : ETC1;
  const order = file.isUASTC() ? [ASTC, BC7, etc] : [etc, BC7, ASTC];
  return order.find(({ feature }) => feature && features.has(feature)) ?? RGBA;
}

/** Starts the transcoder, and gives a function from a KTX2 file to the best format that a device has. */
export async function loadTranscoder(
  folder?: string | URL,
): Promise<(bytes: Uint8Array, features: ReadonlySet<string>, use: { srgb: boolean; mipmaps: boolean }) => PixelData> {
  const basis = (await loadDecoder('basis', folder)) as BasisModule;
  basis.initializeBasis();
  return (bytes, features, { srgb, mipmaps }) => {
    const file = new basis.KTX2File(bytes);
    try {
      if (!file.isValid() || !(file.isETC1S() || file.isUASTC()) || !file.startTranscoding()) {
        fail('invalid-file', 'it is damaged, or holds neither ETC1S nor UASTC');
      }
      const { id, format } = chooseTarget(file, features, mipmaps);
      const levels = Array.from({ length: mipmaps ? file.getLevels() : 1 }, (_, level) => {
        const pixels = new Uint8Array(file.getImageTranscodedSizeInBytes(level, 0, 0, id));
        if (!file.transcodeImage(pixels, level, 0, 0, id, 0, -1, -1)) fail('invalid-file', `level ${level} is damaged`);
        return pixels;
      });
      return {
        width: file.getWidth(),
        height: file.getHeight(),
        format: srgb ? (`${format}-srgb` as GPUTextureFormat) : format,
        pixels: levels.length === 1 && id === RGBA.id ? levels[0] : levels,
      };
    } finally {
      file.close();
      file.delete();
    }
  };
}
