import type { AttachmentDatabase } from '../../main/graph/attachment-database.js';
import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Image } from '../../rhi/images/image.js';
import { SwapChain } from '../../rhi/swap-chain.js';

/** What a pipeline draws to. */
export type PipelineOutput = Image | SwapChain;

/** What is in a slot, with its size and format worked out. */
export interface PassAttachment {
  /** Its id in the frame graph. */
  readonly id: string;
  /** Undefined for a buffer. */
  readonly format: GPUTextureFormat | undefined;
  readonly width: number;
  readonly height: number;
  readonly arraySize: number;
  readonly mipLevels: number;
  readonly sampleCount: number;
  /** The bytes of a buffer. */
  readonly size: number;
}

export interface Attachment extends PassAttachment {
  /** `'kept'` is imported too, but the pipeline makes the resource. */
  readonly origin: 'transient' | 'kept' | 'imported' | 'output';
  /** Whether `format` is that of a view, and not of the image. */
  readonly isReinterpreted?: boolean;
  resource?: PipelineOutput | Buffer;
}

export const BLANK_SHAPE = {
  format: undefined,
  width: 1,
  height: 1,
  arraySize: 1,
  mipLevels: 1,
  sampleCount: 1,
  size: 0,
};

/** The fields of an attachment that describe `resource`. */
export function shapeOf(resource: PipelineOutput | Buffer): Omit<PassAttachment, 'id'> {
  const source = resource instanceof SwapChain ? resource.currentImage : resource;
  if (source.kind === 'buffer') return { ...BLANK_SHAPE, size: source.size };
  const { format, width, height, arraySize, mipLevels, sampleCount } = source;
  return { format, width, height, arraySize, mipLevels, sampleCount, size: 0 };
}

/** Adds it to a frame. That is left to its first use, so that skipped passes leave no unused attachment. */
export function declareAttachment(attachments: AttachmentDatabase, attachment: Attachment): void {
  const { id, resource, format, width, height, arraySize, mipLevels, sampleCount, size } = attachment;
  if (resource instanceof SwapChain) attachments.importSwapChain(id, resource);
  else if (resource?.kind === 'image') attachments.importImage(id, resource);
  else if (resource) attachments.importBuffer(id, resource);
  else if (format) attachments.createTransientImage(id, { format, width, height, arraySize, mipLevels, sampleCount });
  else attachments.createTransientBuffer(id, { size });
}
