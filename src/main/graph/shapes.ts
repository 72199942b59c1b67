import { checkInteger } from '../../rhi/checks.js';
import { formatInfo } from '../../rhi/images/formats.js';
import { type ImageDescriptor, MAX_MIP_LEVELS } from '../../rhi/images/image-descriptor.js';
import type { OptionNames } from '../../shared/options.js';
import { MAIN_ASPECT, type Shape, STENCIL_ASPECT } from '../compiler/declarations.js';

/** An image that the graph owns. Its usage, view formats and devices follow from its uses. */
export interface GraphImageDescriptor extends Omit<ImageDescriptor, 'name' | 'usage' | 'viewFormats' | 'deviceMask'> {
  /** `ImageUsage` bits beyond what its uses imply, such as `STORAGE_BINDING` for a read-only storage texture. */
  usage?: GPUTextureUsageFlags;
}

/** A buffer that the graph owns. Its usage and devices follow from its uses. */
export interface GraphBufferDescriptor {
  /** In bytes. */
  size: number;
  /** `BufferUsage` bits beyond what its uses imply. */
  usage?: GPUBufferUsageFlags;
}

// biome-ignore format: a list of names
export const GRAPH_IMAGE_NAMES: OptionNames<GraphImageDescriptor> = {
  width: 0, height: 0, depth: 0, format: 0, dimension: 0, mipLevels: 0, arraySize: 0, sampleCount: 0, isCubemap: 0,
  usage: 0, sharedQueues: 0,
};
export const GRAPH_BUFFER_NAMES: OptionNames<GraphBufferDescriptor> = { size: 0, usage: 0 };

/** This runs for every attachment of every frame, so the message is built only for a bad value. */
function count(what: string, id: string, value: number, most = Number.MAX_SAFE_INTEGER): number {
  const isGood = Number.isInteger(value) && value > 0 && value <= most;
  return isGood ? value : checkInteger(`the ${what} of attachment "${id}"`, value, 1, most);
}

/** Checks only what the compiler relies on. The pool checks the rest when it makes the image. */
export function imageShape(id: string, descriptor: GraphImageDescriptor): Shape {
  const { format, depth = 1, isCubemap = false, dimension = depth > 1 ? '3d' : '2d' } = descriptor;
  const { aspects } = formatInfo(format);
  const is3d = dimension === '3d';
  const layers = count('array size', id, descriptor.arraySize ?? (isCubemap ? 6 : 1), is3d ? 1 : undefined);
  return {
    format,
    dimension,
    width: count('width', id, descriptor.width),
    height: count('height', id, descriptor.height ?? 1),
    extent: layers * count('depth', id, depth, is3d ? undefined : 1),
    mipLevels: count('mip count', id, descriptor.mipLevels ?? 1, MAX_MIP_LEVELS),
    sampleCount: descriptor.sampleCount ?? 1,
    isCubemap,
    aspects:
      aspects.length > 1 ? MAIN_ASPECT | STENCIL_ASPECT : aspects[0] === 'stencil' ? STENCIL_ASPECT : MAIN_ASPECT,
    usage: descriptor.usage ?? 0,
  };
}

export function bufferShape(id: string, { size, usage = 0 }: GraphBufferDescriptor): Shape {
  return {
    format: undefined,
    dimension: '1d',
    width: 1,
    height: 1,
    extent: count('size', id, size),
    mipLevels: 1,
    sampleCount: 1,
    isCubemap: false,
    aspects: MAIN_ASPECT,
    usage,
  };
}

export function imageDescriptorOf(shape: Shape): Required<Omit<GraphImageDescriptor, 'sharedQueues'>> {
  const { dimension, width, height, extent, mipLevels, sampleCount, isCubemap, usage } = shape;
  const format = shape.format as GPUTextureFormat;
  const [depth, arraySize] = dimension === '3d' ? [extent, 1] : [1, extent];
  return { format, dimension, width, height, depth, arraySize, mipLevels, sampleCount, isCubemap, usage };
}
