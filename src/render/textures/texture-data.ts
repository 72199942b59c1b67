import type { Image } from '../../rhi/images/image.js';
import type { Rhi } from '../../rhi/rhi.js';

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

/** One renderer's end of a {@link TextureStream}. */
export interface TextureStreamTarget {
  readonly rhi: Rhi;
  /** Hands over the image, which the renderer then owns. Call it again when the image has more levels. */
  show(image: Image): void;
  /** False once the renderer has no more use for the stream. */
  isWanted(): boolean;
}

/** Pixels that arrive coarse levels first, as those of `heddle/assets` do. Called again for a new device. */
export interface TextureStream {
  /** Resolves when no more will come. A frame that waits for its textures waits for that. */
  stream(target: TextureStreamTarget): Promise<void>;
}

/** An image with no pixels of its own, for a render pipeline to draw into. */
export interface RenderTargetData {
  width: number;
  height: number;
  /** Default `'rgba16float'`. */
  format?: GPUTextureFormat;
}

/** What a texture shows. An `Image` stays its owner's, and serves only the renderer whose device it is on. */
export type TextureSource = PixelData | ExternalImageData | TextureLoader | RenderTargetData | Image;

/** Streams come only from built assets. */
export type TextureSourceOrStream = TextureSource | TextureStream;

/** What a texture has besides its source. */
export interface TextureOptions {
  name?: string;
  /** Default: repeat, with linear filters. */
  sampler?: GPUSamplerDescriptor;
  /** Default true. */
  mipmaps?: boolean;
}
