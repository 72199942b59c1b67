import { fail } from '../../shared/errors.js';
import { checkInteger } from '../checks.js';
import { ImageUsage } from '../usage.js';
import type { Image } from './image.js';

/** WebGPU's view descriptor. By default a view covers the whole image, as a cube or an array if it is one. */
export type ImageViewDescriptor = Pick<
  GPUTextureViewDescriptor,
  'format' | 'dimension' | 'aspect' | 'usage' | 'baseMipLevel' | 'mipLevelCount' | 'baseArrayLayer' | 'arrayLayerCount'
>;

type ImageViewShape = Readonly<Required<ImageViewDescriptor>>;

/** Fills in the defaults and clamps the ends of the ranges to the image. */
export function resolveViewShape(image: Image, descriptor: ImageViewDescriptor): ImageViewShape {
  const { baseMipLevel = 0, baseArrayLayer = 0, format = image.format, aspect = 'all', usage = 0 } = descriptor;
  const view = `a view of image "${image.name}"`;
  const { shape } = image;
  const clamp = (what: string, base: number, count: number | undefined, total: number): number => {
    checkInteger(`the first ${what} of ${view}`, base, 0, total - 1);
    return Math.min(checkInteger(`the ${what} count of ${view}`, count ?? total, 1), total - base);
  };
  const fixedLayers = ({ '2d': 1, cube: 6 } as Record<string, number>)[descriptor.dimension ?? ''];
  const mipLevelCount = clamp('mip', baseMipLevel, descriptor.mipLevelCount, shape.mipLevels);
  const layers = clamp('slice', baseArrayLayer, descriptor.arrayLayerCount ?? fixedLayers, shape.arraySize);

  const fitting: GPUTextureViewDimension[] = layers === 1 ? [shape.dimension] : [];
  if (shape.dimension === '2d') fitting.push('2d-array');
  if (layers % 6 === 0 && shape.width === shape.height) {
    const cubes: GPUTextureViewDimension[] = layers === 6 ? ['cube', 'cube-array'] : ['cube-array'];
    fitting.splice(shape.isCubemap ? 0 : fitting.length, 0, ...cubes);
  }
  const { dimension = fitting[0] } = descriptor;
  if (!fitting.includes(dimension)) {
    fail('invalid-argument', `${view} with ${layers} slices can be ${fitting.join(' or ')}, not ${dimension}`);
  }
  if (format !== shape.format && !shape.viewFormats.includes(format)) {
    fail('invalid-argument', `${view} cannot be ${format}; list that in the image's viewFormats`);
  }
  if (aspect !== 'all' && !image.aspects.some((name) => aspect === `${name}-only`)) {
    fail('invalid-argument', `${view} cannot be ${aspect}, since the image is ${shape.format}`);
  }
  image.checkUsage(usage);
  return { format, dimension, aspect, usage, baseMipLevel, mipLevelCount, baseArrayLayer, arrayLayerCount: layers };
}

/** Part or all of an image, for a bind group or an attachment. Made by `image.view()`. Main thread only. */
export class ImageView {
  private natives: GPUTextureView[] = [];
  private version: number;

  /** @internal */
  constructor(
    readonly image: Image,
    /** With every default filled in. */
    readonly descriptor: Readonly<Required<ImageViewDescriptor>>,
  ) {
    this.version = image.version;
  }

  /** The WebGPU view on the image's first device, as of now. */
  get native(): GPUTextureView {
    return this.nativeOn(this.image.devices[0].index);
  }

  /** Whether it covers every subresource. */
  get isFullView(): boolean {
    const { image, descriptor } = this;
    const hasAllAspects = descriptor.aspect === 'all' || image.aspects.length === 1;
    return hasAllAspects && descriptor.mipLevelCount * descriptor.arrayLayerCount === image.subresourceCount;
  }

  /** True from a change of the image's version until the view's next use. */
  get isStale(): boolean {
    return this.version !== this.image.version;
  }

  /** The WebGPU view on that device, as of now. */
  nativeOn(deviceIndex: number): GPUTextureView {
    const texture = this.image.nativeOn(deviceIndex);
    if (this.isStale) {
      this.natives = [];
      this.version = this.image.version;
    }
    this.natives[deviceIndex] ??= this.create(texture);
    return this.natives[deviceIndex];
  }

  private create(texture: GPUTexture): GPUTextureView {
    const { image, descriptor } = this;
    // A streamed texture holds only the resident levels. A view of evicted ones shows the finest that is left.
    const first = Math.max(descriptor.baseMipLevel, image.residentMipLevel);
    const baseMipLevel = first - image.firstStoredMip;
    const mipLevelCount = Math.max(1, descriptor.baseMipLevel + descriptor.mipLevelCount - first);
    // One aspect of a depth-stencil image has a format of its own, which WebGPU works out.
    const format = descriptor.format === image.format ? undefined : descriptor.format;
    // The only other format is the sRGB twin, which cannot be stored to.
    const usage = descriptor.usage || (format ? texture.usage & ~ImageUsage.STORAGE_BINDING : 0);
    return texture.createView({ ...descriptor, label: image.name, format, usage, baseMipLevel, mipLevelCount });
  }
}
