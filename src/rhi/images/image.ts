import { fail } from '../../shared/errors.js';
import type { ImageHandle } from '../../shared/handles.js';
import { checkOptions } from '../../shared/options.js';
import { checkInteger } from '../checks.js';
import { descriptorHash } from '../descriptor-key.js';
import type { Device } from '../device.js';
import { Resource } from '../resource.js';
import type { ResourcePool } from '../resource-pool.js';
import type { Rhi } from '../rhi.js';
import { ImageUsage, usageNames } from '../usage.js';
import { formatInfo, type ImageAspect } from './formats.js';
import { type ImageShape, imageBytes, mipLayout, type SubresourceLayout, storableMip } from './image-descriptor.js';
import {
  type ImageReadOptions,
  type ImageRegion,
  type ImageWriteOptions,
  planTransfer,
  REGION_NAMES,
  readImage,
  writeImage,
} from './image-transfer.js';
import { ImageView, type ImageViewDescriptor, resolveViewShape } from './image-view.js';
import { canGenerateMips, generateMips } from './mip-generator.js';

/** Where the subresources of a range lie when packed one after another, in the order of their indices. */
export interface SubresourceLayouts {
  subresources: (SubresourceLayout & { index: number; mipLevel: number; arrayLayer: number; byteOffset: number })[];
  totalBytes: number;
}

/** A texture on one or more devices. Made by a pool, a swap chain or `wrapTexture`. Main thread only. */
export class Image extends Resource<GPUTexture> {
  readonly kind = 'image';
  readonly handle: ImageHandle;
  readonly width: number;
  readonly height: number;
  readonly format: GPUTextureFormat;
  readonly mipLevels: number;
  readonly arraySize: number;
  readonly sampleCount: number;
  readonly usage: GPUTextureUsageFlags;
  readonly aspects: readonly ImageAspect[];
  readonly viewFormats: readonly GPUTextureFormat[];
  /** Whether its texture is a canvas's, which does not survive an `await`. @internal */
  readonly isCanvas: boolean = false;
  /** Whether mips can be evicted and loaded. */
  readonly isStreamable: boolean = false;
  /** Which of its levels is level 0 of the texture. Finer than the resident one where that is no whole number of blocks. @internal */
  firstStoredMip = 0;
  private finestMip = 0;
  private readonly views = new Map<string, ImageView>();
  private defaultView: ImageView | undefined;

  /** @internal */
  constructor(
    rhi: Rhi,
    name: string,
    devices: readonly Device[],
    pool: ResourcePool | undefined,
    /** Its descriptor, with every default filled in. */
    readonly shape: ImageShape,
  ) {
    super(rhi, name, devices, pool);
    this.width = shape.width;
    this.height = shape.height;
    this.format = shape.format;
    this.mipLevels = shape.mipLevels;
    this.arraySize = shape.arraySize;
    this.sampleCount = shape.sampleCount;
    this.usage = shape.usage;
    this.viewFormats = shape.viewFormats;
    this.aspects = formatInfo(shape.format).aspects;
    this.handle = rhi.handles.add<'image'>(this);
  }

  get byteSize(): number {
    return imageBytes(this.shape, this.residentMipLevel);
  }

  /** The finest level that is in memory. */
  get residentMipLevel(): number {
    return this.finestMip;
  }

  /** Equal for images of equal shape. */
  get hash(): number {
    return descriptorHash(this.shape);
  }

  /** Mip levels times slices. */
  get subresourceCount(): number {
    return this.mipLevels * this.arraySize;
  }

  /** `mipLevel + arrayLayer * mipLevels`. */
  subresourceIndex(mipLevel: number, arrayLayer: number): number {
    checkInteger(`the mip level in image "${this.name}"`, mipLevel, 0, this.mipLevels - 1);
    checkInteger(`the slice in image "${this.name}"`, arrayLayer, 0, this.arraySize - 1);
    return mipLevel + arrayLayer * this.mipLevels;
  }

  /** The tight layout that `write` takes and `read` gives. The ends of the range clamp to the image. */
  subresourceLayouts(range: ImageViewDescriptor = {}): SubresourceLayouts {
    const { baseMipLevel, mipLevelCount, baseArrayLayer, arrayLayerCount, aspect } = resolveViewShape(this, range);
    const texelBytes = aspect === 'stencil-only' ? 1 : aspect === 'depth-only' && this.aspects[1] ? 4 : undefined;
    const result: SubresourceLayouts = { subresources: [], totalBytes: 0 };
    for (let arrayLayer = baseArrayLayer; arrayLayer < baseArrayLayer + arrayLayerCount; arrayLayer++) {
      for (let mipLevel = baseMipLevel; mipLevel < baseMipLevel + mipLevelCount; mipLevel++) {
        const layout = mipLayout(this.shape, mipLevel, texelBytes);
        const index = this.subresourceIndex(mipLevel, arrayLayer);
        result.subresources.push({ ...layout, index, mipLevel, arrayLayer, byteOffset: result.totalBytes });
        result.totalBytes += layout.bytesPerImage * layout.depth;
      }
    }
    return result;
  }

  /** Descriptors that mean the same give the same object. */
  view(descriptor?: ImageViewDescriptor): ImageView {
    this.checkUsable();
    if (!descriptor) {
      this.defaultView ??= this.view({});
      return this.defaultView;
    }
    const shape = resolveViewShape(this, descriptor);
    const key = Object.values(shape).join();
    const view = this.views.get(key) ?? new ImageView(this, shape);
    this.views.set(key, view);
    return view;
  }

  /** Uploads texels, which may be in shared memory, to every device. Not while a frame records. */
  write(data: ArrayBufferView, options: ImageWriteOptions = {}): void {
    checkOptions('image.write', options, { ...REGION_NAMES, bytesPerRow: 0 });
    this.checkUpdate();
    writeImage(this, data, options);
  }

  /** Uploads a browser's image, video frame or canvas. The image needs the usage `RENDER_ATTACHMENT`. */
  writeExternal(source: GPUCopyExternalImageSource, options: ImageRegion & { flipY?: boolean } = {}): void {
    checkOptions('image.writeExternal', options, { ...REGION_NAMES, flipY: 0 });
    this.checkUpdate();
    this.checkUsage(ImageUsage.RENDER_ATTACHMENT);
    const { place, size, rowBytes, rowCount } = planTransfer(this, options, true);
    for (const device of this.devices) {
      const destination = { ...place, texture: this.nativeOn(device.index) };
      device.queue.copyExternalImageToTexture({ source, flipY: options.flipY }, destination, size);
      device.calls++;
      device.uploadedBytes += rowBytes * rowCount;
    }
  }

  /** Fills every coarser level from the finest, with a box filter in linear light. Not while a frame records. */
  generateMips(): void {
    this.checkUpdate();
    if (this.mipLevels === 1) return;
    if (!canGenerateMips(this.shape) || !(this.native.usage & ImageUsage.RENDER_ATTACHMENT)) {
      fail('unsupported', `cannot draw the mips of image "${this.name}" (${this.format}); upload every level`);
    }
    for (const device of this.devices) generateMips(device, this.nativeOn(device.index));
  }

  /** The texels as the work submitted so far leaves them, as tight rows from the top down, in the image's format. */
  async read(options: ImageReadOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    checkOptions('image.read', options, { ...REGION_NAMES, device: 0 });
    this.checkUsage(ImageUsage.COPY_SRC);
    return readImage(this, this.deviceAt(options.device), options).catch((error: unknown) => this.explain(error));
  }

  /** @internal */
  checkUsage(usage: GPUTextureUsageFlags): void {
    const lacking = usage & ~this.usage;
    if (lacking) fail('invalid-argument', `image "${this.name}" lacks the usage ${usageNames(ImageUsage, lacking)}`);
  }

  /** Gives it a new texture that holds the levels from `level` on. @internal */
  renew(level = 0, extraUsage = 0): void {
    const { shape, finestMip, firstStoredMip } = this;
    const firstMip = storableMip(shape, level);
    const { width, height, depth } = mipLayout(shape, firstMip);
    const descriptor: GPUTextureDescriptor = {
      label: this.name,
      size: [width, height, depth * shape.arraySize],
      format: shape.format,
      dimension: shape.dimension,
      mipLevelCount: shape.mipLevels - firstMip,
      sampleCount: shape.sampleCount,
      usage: shape.usage | extraUsage,
      viewFormats: [...shape.viewFormats],
    };
    this.allocate(
      imageBytes(shape, firstMip),
      (device) => device.native.createTexture(descriptor),
      () => Object.assign(this, { finestMip, firstStoredMip }),
    );
    this.finestMip = level;
    this.firstStoredMip = firstMip;
  }

  private checkUpdate(): void {
    this.checkUsable();
    this.checkUsage(ImageUsage.COPY_DST);
    if (this.rhi.phase !== 'recording') return;
    fail('invalid-operation', `cannot update image "${this.name}" while a frame records; do it between frames`);
  }
}
