import { BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { type Shape, type UseDeclaration, writes } from './declarations.js';

/** The WebGPU usage flags that serve a use. The graph's own attachments get them all; an import needs one of them. */
export function usageFlagsOf(use: UseDeclaration, shape: Shape): number {
  const flags = shape.format ? ImageUsage : BufferUsage;
  switch (use.usage) {
    case 'copy':
      return (use.access === 'write' ? 0 : flags.COPY_SRC) | (writes(use) ? flags.COPY_DST : 0);
    case 'shader':
      if (shape.format) return writes(use) ? ImageUsage.STORAGE_BINDING : ImageUsage.TEXTURE_BINDING;
      return BufferUsage.STORAGE | (writes(use) ? 0 : BufferUsage.UNIFORM);
    case 'subpassInput':
      return ImageUsage.TEXTURE_BINDING;
    case 'inputAssembly':
      return BufferUsage.VERTEX | BufferUsage.INDEX;
    case 'indirect':
      return BufferUsage.INDIRECT;
    case 'predication':
      return BufferUsage.COPY_SRC;
    default:
      return ImageUsage.RENDER_ATTACHMENT;
  }
}

/** Whether a render pass can clear the image on every device. Others are zeroed by a copy. */
export function isClearedByPass({ format, dimension }: Shape): boolean {
  return dimension === '2d' && format !== undefined && !/snorm|16unorm|ufloat|^(bc|etc|eac|astc)/.test(format);
}

/** The usage flag that setting an attachment to zero needs. */
export function zeroingFlagOf(shape: Shape): number {
  if (!shape.format) return BufferUsage.COPY_DST;
  return isClearedByPass(shape) || shape.sampleCount > 1 ? ImageUsage.RENDER_ATTACHMENT : ImageUsage.COPY_DST;
}
