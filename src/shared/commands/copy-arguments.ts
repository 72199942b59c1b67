import type { BufferHandle, ImageHandle } from '../handles.js';
import { ASPECTS, UNSPECIFIED } from './command-table.js';

/** WebGPU's `GPUTexelCopyBufferInfo`, with a handle. */
export interface BufferCopy {
  buffer: BufferHandle;
  offset?: number;
  bytesPerRow?: number;
  rowsPerImage?: number;
}

/** WebGPU's `GPUTexelCopyTextureInfo`, with a handle. */
export interface TextureCopy {
  texture: ImageHandle;
  mipLevel?: number;
  /** x, y and z. */
  origin?: readonly number[];
  aspect?: GPUTextureAspect;
}

export function bufferCopyWords(copy: BufferCopy): number[] {
  return [copy.buffer, copy.offset ?? 0, copy.bytesPerRow ?? UNSPECIFIED, copy.rowsPerImage ?? UNSPECIFIED];
}

export function textureCopyWords({ texture, mipLevel = 0, origin = [], aspect = 'all' }: TextureCopy): number[] {
  return [texture, mipLevel, origin[0] ?? 0, origin[1] ?? 0, origin[2] ?? 0, ASPECTS.indexOf(aspect)];
}

export function extentWords(size: readonly number[]): number[] {
  return [size[0], size[1] ?? 1, size[2] ?? 1];
}
