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

export type TextureSource = PixelData | ExternalImageData | TextureLoader;

export interface TextureOptions {
  name?: string;
  /** Default: repeat, with linear filters. */
  sampler?: GPUSamplerDescriptor;
  /** Default true. */
  mipmaps?: boolean;
}
