import { formatInfo } from '../../rhi/images/formats.js';
import type { ImageShape } from '../../rhi/images/image-descriptor.js';

export interface ImagePart {
  readonly aspect: GPUTextureAspect;
  readonly arrayLayer: number;
  readonly mipLevel: number;
}

/** The pieces that a capture stores an image in: by aspect, then by layer, then by mip level. */
export function partsOf({
  format,
  arraySize,
  mipLevels,
}: Pick<ImageShape, 'format' | 'arraySize' | 'mipLevels'>): ImagePart[] {
  return formatInfo(format).aspects.flatMap((holds) =>
    Array.from({ length: arraySize * mipLevels }, (_, index): ImagePart => {
      const aspect = holds === 'color' ? 'all' : (`${holds}-only` as const);
      return { aspect, arrayLayer: Math.floor(index / mipLevels), mipLevel: index % mipLevels };
    }),
  );
}
