import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { bytesOf, checkInteger } from '../checks.js';
import { POOL_NAMES, type PoolOptions, ResourcePool } from '../resource-pool.js';
import type { Rhi } from '../rhi.js';
import { ImageUsage } from '../usage.js';
import { formatInfo } from './formats.js';
import { Image } from './image.js';
import {
  IMAGE_NAMES,
  type ImageDescriptor,
  type ImageShape,
  imageBytes,
  resolveImageShape,
  storableMip,
} from './image-descriptor.js';
import { planTransfer, writeImage } from './image-transfer.js';

/** For `new StreamingImagePool`. */
export interface StreamingImagePoolOptions extends PoolOptions {
  /** Called when the budget is `bytes` short. It may trim or dispose of images to make room. */
  onLowMemory?: (bytes: number) => void;
}

const MIN_BUDGET = 16 << 20;

class StreamingImage extends Image {
  override readonly isStreamable = true;
  /** The finest level of the tail that it was made with. A lowered budget never evicts the tail. */
  tailLevel = 0;
}

const bytesAt = (shape: ImageShape, level: number): number => imageBytes(shape, storableMip(shape, level));

function checkBudget(name: string, bytes: number): void {
  if (checkInteger(`the budget of pool "${name}"`, bytes, 0) && bytes < MIN_BUDGET) {
    fail('invalid-argument', `the budget of pool "${name}" must be 0 or at least 16 MiB, not ${bytes} bytes`);
  }
}

function checkMips(name: string, shape: ImageShape, first: number, mips: readonly ArrayBufferView[]): void {
  mips.forEach((data, index) => {
    const needed = imageBytes(shape, first + index) - imageBytes(shape, first + index + 1);
    if (bytesOf(data).length === needed) return;
    fail('invalid-argument', `mip ${first + index} of image "${name}" takes ${needed} bytes, not ${data.byteLength}`);
  });
}

function uploadMips(image: Image, mips: readonly ArrayBufferView[]): void {
  mips.forEach((data, index) => {
    writeImage(image, data, { mipLevel: image.residentMipLevel + index, arrayLayerCount: image.arraySize });
  });
}

/** Moves the image to a texture that starts at `level`, and carries over the levels that both have. */
function moveTo(image: Image, level: number): void {
  const { devices, firstStoredMip } = image;
  const firstKept = Math.max(level, image.residentMipLevel);
  const sources = devices.map(({ index }) => image.nativeOn(index));
  image.renew(level);
  devices.forEach((device, i) => {
    // If the new texture is refused these fail too, and `allocated()` gives the reason.
    device.errorsOf(image.name, () => {
      const encoder = device.native.createCommandEncoder({ label: `mips of ${image.name}` });
      for (let mipLevel = firstKept; mipLevel < image.mipLevels; mipLevel++) {
        const { place, size } = planTransfer(image, { mipLevel, arrayLayerCount: image.arraySize }, true);
        const source = { texture: sources[i], mipLevel: mipLevel - firstStoredMip };
        encoder.copyTextureToTexture(source, { ...place, texture: image.nativeOn(device.index) }, size);
      }
      device.queue.submit([encoder.finish()]);
    });
  });
}

/**
 * Sampled images whose finer mips come and go. A texture holds only the resident levels, so evicting frees memory.
 * Lists of mips run from finer to coarser; each entry is all slices of one level, in tight rows.
 * Main thread only.
 */
export class StreamingImagePool extends ResourcePool<Image> {
  /** As the option of that name. */
  onLowMemory: ((bytes: number) => void) | undefined;

  constructor(rhi: Rhi, options: StreamingImagePoolOptions = {}) {
    checkOptions('a streaming image pool', options, { ...POOL_NAMES, onLowMemory: 0 });
    super(rhi, options, 'streaming images');
    checkBudget(this.name, this.budget);
    this.onLowMemory = options.onLowMemory;
    rhi.owned.add(this);
  }

  /** An image of which only `tailMips`, the coarsest levels, are resident. */
  createImage(descriptor: ImageDescriptor, tailMips: readonly ArrayBufferView[]): Image {
    checkOptions('createImage', descriptor, IMAGE_NAMES);
    const { name = 'image' } = descriptor;
    const devices = this.devicesFor(name, descriptor.deviceMask);
    const shape = resolveImageShape(descriptor, devices, ImageUsage.TEXTURE_BINDING);
    const isWritable = shape.usage & (ImageUsage.RENDER_ATTACHMENT | ImageUsage.STORAGE_BINDING);
    if (isWritable || formatInfo(shape.format).aspects[0] !== 'color') {
      fail(
        'invalid-argument',
        `streaming image "${name}" must be a colour image that is only sampled; use an ImagePool`,
      );
    }
    const level =
      shape.mipLevels - checkInteger(`the number of tail mips of "${name}"`, tailMips?.length, 1, shape.mipLevels);
    checkMips(name, shape, level, tailMips);
    this.askForRoom(bytesAt(shape, level));
    this.checkRoom(name, bytesAt(shape, level));
    const image = new StreamingImage(this.rhi, name, devices, this, shape);
    image.tailLevel = level;
    image.renew(level);
    uploadMips(image, tailMips);
    return image;
  }

  /** Adds the next finer levels, which the next submitted work sees. Resolves when the GPU has them. */
  async expandImage(image: Image, mips: readonly ArrayBufferView[]): Promise<void> {
    this.checkMember(image);
    const { name, shape, residentMipLevel } = image;
    const level =
      residentMipLevel - checkInteger(`the number of new mips of "${name}"`, mips.length, 0, residentMipLevel);
    checkMips(name, shape, level, mips);
    if (!mips.length) return;
    const growth = bytesAt(shape, level) - bytesAt(shape, residentMipLevel);
    this.askForRoom(growth);
    this.checkMember(image);
    if (image.residentMipLevel !== residentMipLevel) {
      fail('out-of-memory', `image "${name}" was itself trimmed to make room for its new mips; raise the budget`);
    }
    this.checkRoom(name, growth);
    moveTo(image, level);
    uploadMips(image, mips);
    await Promise.all([image.allocated(), ...image.devices.map((device) => device.idle())]);
  }

  /** Evicts the levels finer than `level`, if there are any. */
  trimImage(image: Image, level: number): void {
    this.checkMember(image);
    checkInteger(`the level to trim "${image.name}" to`, level, 0, image.mipLevels - 1);
    if (level > image.residentMipLevel) moveTo(image, level);
  }

  /** 0 for no limit, or at least 16 MiB. If `onLowMemory` does not free enough, the largest images lose their finest mips. */
  setMemoryBudget(bytes: number): void {
    checkBudget(this.name, bytes);
    if (bytes && this.reservedBytes > bytes) this.onLowMemory?.(this.reservedBytes - bytes);
    const plans = [...this.resources].map((image) => ({
      image: image as StreamingImage,
      level: image.residentMipLevel,
      size: bytesAt(image.shape, image.residentMipLevel),
    }));
    for (let total = this.reservedBytes; bytes && total > bytes; ) {
      const open = plans.filter(({ image, level }) => level < image.tailLevel);
      if (!open.length) fail('out-of-memory', `the tail mips of pool "${this.name}" alone take over ${bytes} bytes`);
      const largest = open.reduce((a, b) => (b.size > a.size ? b : a));
      const size = bytesAt(largest.image.shape, ++largest.level);
      total -= largest.size - size;
      largest.size = size;
    }
    for (const { image, level } of plans) this.trimImage(image, level);
    this.budget = bytes;
  }

  private askForRoom(bytes: number): void {
    const lacking = this.reservedBytes + bytes - this.budget;
    if (this.budget && lacking > 0) this.onLowMemory?.(lacking);
  }

  private checkMember(image: Image): void {
    if (this.isDisposed) fail('invalid-operation', `pool "${this.name}" was disposed of`);
    if (!this.resources.has(image)) fail('invalid-argument', `image "${image?.name}" is not in pool "${this.name}"`);
  }
}
