import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { checkInteger } from '../checks.js';
import { POOL_NAMES, type PoolOptions, ResourcePool } from '../resource-pool.js';
import type { Rhi } from '../rhi.js';
import { ALL_IMAGE_USAGES, ImageUsage, usageNames } from '../usage.js';
import { Image } from './image.js';
import { IMAGE_NAMES, type ImageDescriptor, imageBytes, resolveImageShape } from './image-descriptor.js';
import { canGenerateMips } from './mip-generator.js';

/** For `new ImagePool`. */
export interface ImagePoolOptions extends PoolOptions {
  /** `ImageUsage` bits. Default `TEXTURE_BINDING`. Copying to and from is always added. */
  usage?: GPUTextureUsageFlags;
}

/** Makes images, within a budget. Main thread only. */
export class ImagePool extends ResourcePool<Image> {
  /** The `ImageUsage` bits that its images may have. */
  readonly usage: GPUTextureUsageFlags;

  constructor(rhi: Rhi, options: ImagePoolOptions = {}) {
    checkOptions('an image pool', options, { ...POOL_NAMES, usage: 0 });
    super(rhi, options, 'images');
    const usage = checkInteger(
      `the usage of pool "${this.name}"`,
      options.usage ?? ImageUsage.TEXTURE_BINDING,
      0,
      ALL_IMAGE_USAGES,
    );
    this.usage = usage | ImageUsage.COPY_SRC | ImageUsage.COPY_DST;
    rhi.owned.add(this);
  }

  /** An image of zeros. */
  createImage(descriptor: ImageDescriptor): Image {
    checkOptions('createImage', descriptor, IMAGE_NAMES);
    const { name = 'image' } = descriptor;
    const devices = this.devicesFor(name, descriptor.deviceMask);
    const shape = resolveImageShape(descriptor, devices, this.usage);
    const foreign = usageNames(ImageUsage, shape.usage & ~this.usage);
    if (foreign) fail('invalid-argument', `image "${name}" has the usage ${foreign}, which pool "${this.name}" lacks`);
    this.checkRoom(name, imageBytes(shape));
    const image = new Image(this.rhi, name, devices, this, shape);
    const drawsMips = shape.mipLevels > 1 && canGenerateMips(shape);
    image.renew(0, drawsMips ? ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING : 0);
    return image;
  }
}
