import { bytesOf } from '../../rhi/checks.js';
import { formatInfo, srgbTwin } from '../../rhi/images/formats.js';
import type { Image } from '../../rhi/images/image.js';
import { fullMipCount, type ImageDescriptor } from '../../rhi/images/image-descriptor.js';
import { ImageUsage } from '../../rhi/usage.js';
import { DEFAULT_FORMAT, levelsOf, type Texture } from './texture.js';
import type { ExternalImageData, PixelData, RenderTargetData } from './texture-data.js';

export type TextureData = PixelData | ExternalImageData | RenderTargetData;

/** The image that the data needs. Its width is 0 for a video or an image element that has nothing to show yet. */
export function describeImage({ name, mipmaps }: Texture, data: TextureData): ImageDescriptor {
  const drawn = ImageUsage.TEXTURE_BINDING | ImageUsage.RENDER_ATTACHMENT;
  if ('image' in data) {
    const sizes = data.image as unknown as Record<string, number>;
    const width = sizes.videoWidth ?? sizes.naturalWidth ?? sizes.displayWidth ?? sizes.width;
    const height = sizes.videoHeight ?? sizes.naturalHeight ?? sizes.displayHeight ?? sizes.height;
    const mipLevels = mipmaps ? fullMipCount(width, height) : 1;
    // Below HAVE_CURRENT_DATA a video knows its size, but has no frame to copy.
    const hasFrame = !(sizes.readyState < 2) && height > 0;
    return {
      name,
      width: hasFrame ? width : 0,
      height,
      format: data.format ?? DEFAULT_FORMAT,
      mipLevels,
      usage: drawn,
    };
  }
  const { width, height } = data;
  if (!('pixels' in data)) {
    const { format = 'rgba16float' } = data;
    return { name, width, height, format, usage: drawn, viewFormats: [srgbTwin(format) ?? []].flat() };
  }
  const { format = DEFAULT_FORMAT } = data;
  const given = levelsOf(data).length;
  const isGenerated = given === 1 && formatInfo(format).isRenderableFloat;
  const mipLevels = !mipmaps ? 1 : isGenerated ? fullMipCount(width, height) : given;
  return { name, width, height, format, mipLevels, usage: ImageUsage.TEXTURE_BINDING };
}

/** Copies the data to an image of its shape: of a single level of pixels, only the rows from `top` up to `bottom`. */
export function upload(image: Image, data: TextureData, top: number, bottom: number): void {
  if ('image' in data) {
    image.writeExternal(data.image);
    image.generateMips();
  } else if ('pixels' in data) {
    const levels = levelsOf(data);
    if (bottom > image.height) {
      for (const [mipLevel, level] of levels.slice(0, image.mipLevels).entries()) image.write(level, { mipLevel });
    } else {
      const rowBytes = levels[0].byteLength / image.height;
      image.write(bytesOf(levels[0]).subarray(top * rowBytes, bottom * rowBytes), { y: top, height: bottom - top });
    }
    if (levels.length === 1) image.generateMips();
  }
}
