import { fail } from '../../shared/errors.js';
import type { OptionNames } from '../../shared/options.js';
import { checkInteger, checkLimit } from '../checks.js';
import type { Device } from '../device.js';
import { ALL_IMAGE_USAGES, ImageUsage } from '../usage.js';
import { formatInfo, srgbTwin } from './formats.js';

/** The kind of a scope's work. All run on the device's one queue. */
export type QueueClass = 'graphics' | 'compute' | 'copy';

/** The size, format and usage of an image. */
export interface ImageDescriptor {
  name?: string;
  width: number;
  /** Default 1. */
  height?: number;
  /** Of a 3D image. Default 1. */
  depth?: number;
  format: GPUTextureFormat;
  /** Default `'2d'`, or `'3d'` if `depth` is above 1. */
  dimension?: GPUTextureDimension;
  /** At most 15. Default 1. */
  mipLevels?: number;
  /** Slices, at most 2048, six to a cube. Default 1, or 6 for a cubemap. */
  arraySize?: number;
  /** 1 (the default) or 4. */
  sampleCount?: number;
  isCubemap?: boolean;
  /** `ImageUsage` bits. Default: the pool's, and no more than those. */
  usage?: GPUTextureUsageFlags;
  /** Other formats that views may have: the sRGB twin of `format`. */
  viewFormats?: readonly GPUTextureFormat[];
  /** The queue classes that may use it as an attachment. Default: all. */
  sharedQueues?: readonly QueueClass[];
  /** Default: all of the pool's devices. */
  deviceMask?: number;
}

// biome-ignore format: a list of names
export const IMAGE_NAMES: OptionNames<ImageDescriptor> = {
  name: 0, width: 0, height: 0, depth: 0, format: 0, dimension: 0, mipLevels: 0, arraySize: 0, sampleCount: 0,
  isCubemap: 0, usage: 0, viewFormats: 0, sharedQueues: 0, deviceMask: 0,
};

/** A descriptor with every default filled in, and without what does not shape the image. */
export type ImageShape = Readonly<Required<Omit<ImageDescriptor, 'name' | 'deviceMask'>>>;

/** How one subresource lies in linear memory, without padding. Rows are rows of blocks. */
export interface SubresourceLayout {
  width: number;
  height: number;
  depth: number;
  rowCount: number;
  bytesPerRow: number;
  bytesPerImage: number;
}

export const MAX_MIP_LEVELS = 15;
const MAX_ARRAY_SIZE = 2048;

/** How many levels it takes to get down to one texel. Any thread. */
export function fullMipCount(width: number, height = 1, depth = 1): number {
  return 32 - Math.clz32(Math.max(width, height, depth));
}

export function mipLayout(shape: ImageShape, mip: number, texelBytes?: number): SubresourceLayout {
  const { blockWidth, blockHeight, blockBytes } = formatInfo(shape.format);
  const [width, height, depth] = [shape.width, shape.height, shape.depth].map((size) => Math.max(1, size >> mip));
  const rowCount = Math.ceil(height / blockHeight);
  const bytesPerRow = Math.ceil(width / blockWidth) * (texelBytes ?? blockBytes);
  return { width, height, depth, rowCount, bytesPerRow, bytesPerImage: rowCount * bytesPerRow };
}

/** The coarsest level, up to `level`, that a texture can start with: its size must be whole blocks. */
export function storableMip(shape: ImageShape, level: number): number {
  const { blockWidth, blockHeight } = formatInfo(shape.format);
  const { width, height } = mipLayout(shape, level);
  return level && (width % blockWidth || height % blockHeight) ? storableMip(shape, level - 1) : level;
}

/** The bytes of all slices and samples, from level `firstMip` to the coarsest. */
export function imageBytes(shape: ImageShape, firstMip = 0): number {
  let bytes = 0;
  for (let mip = firstMip; mip < shape.mipLevels; mip++) {
    const { bytesPerImage, depth } = mipLayout(shape, mip);
    bytes += bytesPerImage * depth;
  }
  return bytes * shape.arraySize * shape.sampleCount;
}

/** Fills in the defaults, and throws unless every one of `devices` can make such an image. */
export function resolveImageShape(
  descriptor: ImageDescriptor,
  devices: readonly Device[],
  defaultUsage: GPUTextureUsageFlags,
): ImageShape {
  const { width, height = 1, depth = 1, format, mipLevels = 1, sampleCount = 1, isCubemap = false } = descriptor;
  const { dimension = depth > 1 ? '3d' : '2d', arraySize = isCubemap ? 6 : 1, viewFormats = [] } = descriptor;
  const { usage = defaultUsage, sharedQueues = ['graphics', 'compute', 'copy'] } = descriptor;
  const image = `image "${descriptor.name ?? 'image'}"`;
  const demand = (holds: unknown, rule: string): unknown => holds || fail('invalid-argument', `${image} ${rule}`);
  const { blockWidth, blockHeight, feature, aspects } = formatInfo(format);

  demand(['1d', '2d', '3d'].includes(dimension), `must be '1d', '2d' or '3d', not "${dimension}"`);
  for (const [axis, size] of Object.entries({ width, height, depth })) {
    checkInteger(`the ${axis} of ${image}`, size, 1);
    for (const { limits } of devices) {
      const limit = limits[`maxTextureDimension${dimension[0] as '1' | '2' | '3'}D`];
      checkLimit(`the ${axis} of ${image}`, size, limit);
    }
  }
  checkInteger(`the usage of ${image}`, usage, 0, ALL_IMAGE_USAGES);
  checkInteger(`the array size of ${image}`, arraySize, 1, MAX_ARRAY_SIZE);
  const chain = dimension === '1d' ? 1 : Math.min(MAX_MIP_LEVELS, fullMipCount(width, height, depth));
  checkInteger(`the mip count of ${image}`, mipLevels, 1, chain);
  demand(dimension === '3d' || depth === 1, 'has a depth, so it must be 3D');
  demand(dimension !== '1d' || height === 1, 'is 1D, so its height must be 1');
  demand(
    dimension === '2d' || (arraySize === 1 && aspects[0] === 'color'),
    'must be 2D to have slices or depth values',
  );
  demand(!isCubemap || (width === height && arraySize % 6 === 0), 'must be square, with 6 slices a cube');
  demand(sampleCount === 1 || sampleCount === 4, `must have 1 or 4 samples, not ${sampleCount}`);
  const isTarget = usage & ImageUsage.RENDER_ATTACHMENT;
  const isStorage = usage & ImageUsage.STORAGE_BINDING;
  demand(
    sampleCount === 1 || (dimension === '2d' && mipLevels * arraySize === 1 && isTarget && !isStorage),
    'is multisampled, so it must be a 2D render attachment with one mip, one slice and no storage usage',
  );
  demand(width % blockWidth === 0 && height % blockHeight === 0, `must be whole ${blockWidth}×${blockHeight} blocks`);
  demand(blockWidth === 1 || !(isTarget || isStorage), 'is compressed, so the GPU cannot write to it');
  for (const view of viewFormats) demand([format, srgbTwin(format)].includes(view), `cannot be viewed as ${view}`);
  for (const device of devices) {
    checkLimit(`the array size of ${image}`, arraySize, device.limits.maxTextureArrayLayers);
    if (feature && !device.features.has(feature)) {
      fail('unsupported', `${image} is ${format}, but device ${device.index} lacks "${feature}"; use another format`);
    }
  }
  return {
    width,
    height,
    depth,
    format,
    dimension,
    mipLevels,
    arraySize,
    sampleCount,
    isCubemap,
    usage: usage | ImageUsage.COPY_SRC | ImageUsage.COPY_DST,
    viewFormats: [...viewFormats],
    sharedQueues: [...sharedQueues].sort(),
  };
}
