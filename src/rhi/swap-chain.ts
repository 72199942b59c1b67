import { Owned } from '../shared/disposable.js';
import { fail } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { checkInteger } from './checks.js';
import type { Device } from './device.js';
import { srgbTwin } from './images/formats.js';
import { Image } from './images/image.js';
import { type ImageShape, resolveImageShape } from './images/image-descriptor.js';
import type { Rhi } from './rhi.js';
import { ImageUsage } from './usage.js';

/** For `new SwapChain`. */
export interface SwapChainOptions {
  /** Also the natural id for it in a frame graph. Default `'swap chain'`. */
  name?: string;
  /** Without one, the swap chain is off screen. */
  canvas?: HTMLCanvasElement | OffscreenCanvas;
  /** Default: the canvas's. */
  width?: number;
  height?: number;
  /** Default: what the canvas prefers, or off screen `'rgba8unorm'`. Views may also have its sRGB twin. */
  format?: GPUTextureFormat;
  /** Off screen, at most 8. Default 1. A canvas has one image, behind which the browser swaps textures. */
  imageCount?: number;
  /** `ImageUsage` bits besides `RENDER_ATTACHMENT`, `TEXTURE_BINDING` and the copies. */
  usage?: GPUTextureUsageFlags;
  /** Of a canvas. Default `'premultiplied'`. */
  alphaMode?: GPUCanvasAlphaMode;
  /** Only 1, the default, is supported: browsers present at the display's rate. */
  verticalSyncInterval?: number;
  /** The index of the device that draws to it. Default 0. */
  device?: number;
}

// biome-ignore format: a list of names
const NAMES: OptionNames<SwapChainOptions> = {
  name: 0, canvas: 0, width: 0, height: 0, format: 0, imageCount: 0, usage: 0, alphaMode: 0, verticalSyncInterval: 0,
  device: 0,
};
const MAX_IMAGES = 8;
const CANVAS_FORMATS = ['rgba8unorm', 'bgra8unorm', 'rgba16float'];

/** Asks the canvas for its texture at every use, so that it is never one from an earlier task. */
class CanvasImage extends Image {
  override readonly isCanvas = true;
  context!: GPUCanvasContext;
  /** The canvas, until its first use sizes it. Sizing clears it, and a frame may wait for a while before it draws. */
  unsized: SwapChainOptions['canvas'];

  override nativeOn(deviceIndex: number): GPUTexture {
    this.checkUsable();
    const { unsized, width, height } = this;
    if (unsized && (unsized.width !== width || unsized.height !== height)) Object.assign(unsized, { width, height });
    this.unsized = undefined;
    const texture = this.context.getCurrentTexture();
    if (texture.width !== this.width || texture.height !== this.height) {
      fail('invalid-operation', `the canvas of "${this.name}" changed size; call resize() between frames`);
    }
    if (texture !== this.memory.natives[this.devices[0].index]) this.borrow(texture);
    return super.nativeOn(deviceIndex);
  }
}

/** The images that frames are presented to, on a canvas or off screen. Main thread only. */
export class SwapChain extends Owned {
  readonly name: string;
  readonly canvas: HTMLCanvasElement | OffscreenCanvas | undefined;
  readonly format: GPUTextureFormat;
  readonly imageCount: number;
  readonly device: Device;
  private ring: readonly Image[] = [];
  private cursor = 0;
  private readonly usage: GPUTextureUsageFlags;
  private readonly context: GPUCanvasContext | undefined;
  private isDisposed = false;

  constructor(
    readonly rhi: Rhi,
    options: SwapChainOptions,
  ) {
    super();
    checkOptions('a swap chain', options, NAMES);
    const { name = 'swap chain', canvas, device = 0, usage = 0, alphaMode = 'premultiplied' } = options;
    const { width = canvas?.width ?? 0, height = canvas?.height ?? 0, imageCount = 1 } = options;
    this.name = name;
    this.canvas = canvas;
    [this.device] = rhi.devicesOf(1 << checkInteger(`the device of "${name}"`, device, 0, rhi.devices.length - 1));
    checkInteger(`the image count of "${name}"`, imageCount, 1, MAX_IMAGES);
    if ((options.verticalSyncInterval ?? 1) !== 1) {
      fail('unsupported', `WebGPU has no vertical sync interval but 1; pace the frames of "${name}" yourself`);
    }
    this.imageCount = canvas ? 1 : imageCount;
    this.format = options.format ?? (canvas && globalThis.navigator?.gpu?.getPreferredCanvasFormat()) ?? 'rgba8unorm';
    this.usage = usage | ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING;
    const shape = this.shapeFor(width, height);
    if (shape.format.includes('depth') || (canvas && !CANVAS_FORMATS.includes(shape.format))) {
      fail('invalid-argument', `"${name}" cannot be ${shape.format}; use ${CANVAS_FORMATS.join(', ')}`);
    }
    if (canvas) {
      this.context =
        (canvas.getContext?.('webgpu') as GPUCanvasContext | null) ??
        fail('invalid-argument', `the canvas of "${name}" gives no WebGPU context; use one that has no other context`);
      const { format } = shape;
      const viewFormats = [...shape.viewFormats];
      this.context.configure({ device: this.device.native, format, usage: shape.usage, viewFormats, alphaMode });
    }
    this.createImages(shape);
    rhi.owned.add(this);
  }

  /** Replaced by `resize`. */
  get images(): readonly Image[] {
    return this.ring;
  }

  get currentImageIndex(): number {
    return this.cursor;
  }

  get width(): number {
    return this.currentImage.width;
  }

  get height(): number {
    return this.currentImage.height;
  }

  /** The other formats that views of its images may have. */
  get viewFormats(): readonly GPUTextureFormat[] {
    return this.currentImage.viewFormats;
  }

  /** @internal */
  get isCanvas(): boolean {
    return this.canvas !== undefined;
  }

  /** The image that the next frame draws to. */
  get currentImage(): Image {
    return this.images[this.currentImageIndex];
  }

  /** The image that was presented last. On a canvas it can be read only in the task that drew it. */
  get presentedImage(): Image {
    return this.images[(this.currentImageIndex + this.imageCount - 1) % this.imageCount];
  }

  /** Moves on to the next image. A canvas shows its texture by itself when the task ends. */
  present(): void {
    this.checkAlive();
    this.cursor = (this.currentImageIndex + 1) % this.imageCount;
  }

  /** Makes all images again and goes back to image 0. A canvas follows when next drawn to. Refused in mid-frame. */
  resize(width: number, height: number): void {
    this.checkAlive();
    const shape = this.shapeFor(width, height);
    this.disposeImages();
    this.createImages(shape);
  }

  /** Frees its images, and lets go of the canvas. Refused in mid-frame. */
  dispose(): void {
    if (this.isDisposed) return;
    this.disposeImages();
    this.isDisposed = true;
    this.context?.unconfigure();
    this.rhi.owned.delete(this);
  }

  private checkAlive(): void {
    if (this.isDisposed) fail('invalid-operation', `"${this.name}" was disposed of`);
  }

  private shapeFor(width: number, height: number): ImageShape {
    const { name, format, usage } = this;
    const twin = srgbTwin(format);
    return resolveImageShape({ name, width, height, format, viewFormats: twin && [twin] }, [this.device], usage);
  }

  private disposeImages(): void {
    for (const image of this.images) image.checkDetached();
    for (const image of this.images) image.dispose();
  }

  private createImages(shape: ImageShape): void {
    const { rhi, name, canvas, context, device } = this;
    this.cursor = 0;
    this.ring = Array.from({ length: this.imageCount }, () => {
      if (context)
        return Object.assign(new CanvasImage(rhi, name, [device], undefined, shape), { context, unsized: canvas });
      const image = new Image(rhi, name, [device], undefined, shape);
      image.renew();
      return image;
    });
  }
}
