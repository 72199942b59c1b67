import { bytesOf, checkInteger } from '../../rhi/checks.js';
import { formatInfo } from '../../rhi/images/formats.js';
import { Image } from '../../rhi/images/image.js';
import { fullMipCount } from '../../rhi/images/image-descriptor.js';
import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import type { PixelData, TextureOptions, TextureSource, TextureSourceOrStream } from './texture-data.js';
import { checkSampler, TEXTURE_OPTIONS } from './texture-options.js';

export const DEFAULT_FORMAT = 'rgba8unorm-srgb';

/** A rectangle of texels, from the top left. */
export interface TextureRegion {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Told of each change: of the rows from `top` up to `bottom`, or else of everything. */
export type TextureObserver = (top?: number, bottom?: number) => void;

export const levelsOf = ({ pixels }: PixelData): readonly ArrayBufferView[] => [pixels].flat();

/** Throws unless the source makes sense on some device. */
export function checkSource(name: string, source: TextureSourceOrStream): void {
  if (typeof source === 'function' || source instanceof Image) return;
  const what = `texture "${name}"`;
  const remedy = 'give it { width, height, pixels }, { image }, a loader, or { width, height } to render to';
  if (source?.constructor !== Object) fail('invalid-argument', `${what} has no source; ${remedy}`);
  if ('stream' in source) return;
  if ('image' in source) {
    if (typeof source.image !== 'object' || !source.image) fail('invalid-argument', `${what} has no image; ${remedy}`);
    return;
  }
  const width = checkInteger(`the width of ${what}`, source.width, 1);
  const height = checkInteger(`the height of ${what}`, source.height, 1);
  const { format = DEFAULT_FORMAT } = source;
  const { blockWidth, blockHeight, blockBytes } = formatInfo(format);
  if (!('pixels' in source)) {
    const unknown = Object.keys(source).find((key) => !['width', 'height', 'format'].includes(key));
    if (unknown) fail('invalid-argument', `${what} has "${unknown}" but no pixels; ${remedy}`);
    return;
  }
  checkOptions(`the source of ${what}`, source, { width: 0, height: 0, format: 0, pixels: 0 });
  const levels = levelsOf(source);
  checkInteger(`the number of levels of ${what}`, levels.length, 1, fullMipCount(width, height));
  levels.forEach((level, mip) => {
    const size =
      Math.ceil((width >> mip || 1) / blockWidth) * Math.ceil((height >> mip || 1) / blockHeight) * blockBytes;
    if (level?.byteLength === size && ArrayBuffer.isView(level)) return;
    fail('invalid-argument', `level ${mip} of ${what}, ${width}×${height} in ${format}, takes a view of ${size} bytes`);
  });
}

/**
 * An image for materials and shader resource groups. It belongs to no device and keeps its source: each renderer uploads
 * it at first use, and frees that copy in the frame after its last user has gone. Main thread only.
 *
 * @example
 * ```ts
 * const red = new Texture({ width: 1, height: 1, pixels: new Uint8Array([255, 0, 0, 255]) });
 * ```
 */
export class Texture extends Owned {
  readonly name: string;
  readonly sampler: Readonly<GPUSamplerDescriptor>;
  readonly mipmaps: boolean;
  /** @internal */
  readonly observers = new Set<TextureObserver>();
  private current: TextureSourceOrStream | undefined;
  /** Our own copy of the pixels, once `write` has needed one. */
  private patched: Uint8Array | undefined;

  constructor(source: TextureSource, options?: TextureOptions);
  /** @internal */
  constructor(source: TextureSourceOrStream, options?: TextureOptions);
  constructor(source: TextureSourceOrStream, options: TextureOptions = {}) {
    super();
    checkOptions('a texture', options, TEXTURE_OPTIONS);
    const { name = 'texture', sampler = {}, mipmaps = true } = options;
    checkSource(name, source);
    this.name = name;
    this.current = source;
    this.mipmaps = mipmaps;
    this.sampler = checkSampler(name, sampler);
  }

  get isDisposed(): boolean {
    return !this.current;
  }

  /** Undefined once it is disposed of. @internal */
  get source(): TextureSourceOrStream | undefined {
    return this.current;
  }

  /** Shows another source, of any size or format, from the next frame. With none it reads its own again, as a video needs. */
  update(source?: TextureSource): void;
  /** @internal */
  update(source?: TextureSourceOrStream): void;
  update(source?: TextureSourceOrStream): void {
    const current = this.alive();
    if (source !== undefined) {
      checkSource(this.name, source);
      this.patched = undefined;
    }
    this.current = source ?? current;
    for (const observer of this.observers) observer();
  }

  /**
   * Replaces a rectangle of an uncompressed texture that was given one level of pixels. Only its rows are uploaded.
   * The array that it was given is left alone: from here on the texture has a copy.
   */
  write(pixels: ArrayBufferView, { x, y, width, height }: TextureRegion): void {
    const source = this.alive();
    const what = `texture "${this.name}"`;
    const { blockWidth, blockBytes } = formatInfo(('format' in source && source.format) || DEFAULT_FORMAT);
    if (!('pixels' in source) || levelsOf(source).length > 1 || blockWidth > 1) {
      fail('invalid-operation', `${what} is not one level of uncompressed pixels; replace it whole with update()`);
    }
    checkInteger(`the width of a region of ${what}`, width, 1, source.width);
    checkInteger(`the height of a region of ${what}`, height, 1, source.height);
    checkInteger(`x of a region of ${what}`, x, 0, source.width - width);
    checkInteger(`y of a region of ${what}`, y, 0, source.height - height);
    const bytes = bytesOf(pixels);
    const rowBytes = width * blockBytes;
    if (bytes.length !== rowBytes * height) {
      fail('invalid-argument', `that region of ${what} takes ${rowBytes * height} bytes, not ${bytes.length}`);
    }

    // Not slice(), which does not copy a Node Buffer.
    this.patched ??= new Uint8Array(bytesOf(levelsOf(source)[0]));
    for (let row = 0; row < height; row++) {
      this.patched.set(
        bytes.subarray(row * rowBytes, (row + 1) * rowBytes),
        ((y + row) * source.width + x) * blockBytes,
      );
    }
    this.current = { ...source, pixels: this.patched };
    for (const observer of this.observers) observer(y, y + height);
  }

  /** Frees its GPU memory in each renderer's next frame. Materials that still have it show the property's fallback. */
  dispose(): void {
    this.current = undefined;
    this.patched = undefined;
    for (const observer of this.observers) observer();
  }

  private alive(): TextureSourceOrStream {
    return this.current ?? fail('disposed', `texture "${this.name}" was disposed of`);
  }
}
