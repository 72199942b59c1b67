import type { Image } from '../../rhi/images/image.js';

/** Pixels, as tight rows from the top down. */
export interface PixelData {
  width: number;
  height: number;
  /** Default `'rgba8unorm-srgb'`, which suits colours. Use `'rgba8unorm'` for normals and other numbers. */
  format?: GPUTextureFormat;
  /** The finest level, from which the rest are generated, or every level from the finest down. */
  pixels: ArrayBufferView | readonly ArrayBufferView[];
}

/** An image, video or canvas of the browser's. */
export interface ExternalImageData {
  image: GPUCopyExternalImageSource;
  /** Default `'rgba8unorm-srgb'`. */
  format?: 'rgba8unorm' | 'rgba8unorm-srgb';
}

/** Pixels that are made when a device needs them, in a format that it has. Called again for a new device. */
export type TextureLoader = (features: ReadonlySet<string>) => Promise<PixelData | ExternalImageData>;

/** An image with no pixels of its own, for a render pipeline to draw into. */
export interface RenderTargetData {
  width: number;
  height: number;
  /** Default `'rgba16float'`. */
  format?: GPUTextureFormat;
}

/** What a texture shows. An `Image` stays its owner's, and serves only the renderer whose device it is on. */
export type TextureSource = PixelData | ExternalImageData | TextureLoader | RenderTargetData | Image;

export interface TextureOptions {
  name?: string;
  /** Default: repeat, with linear filters. */
  sampler?: GPUSamplerDescriptor;
  /** Default true. */
  mipmaps?: boolean;
}
