import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Image } from '../../rhi/images/image.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import type { Attachment } from './pass-attachment.js';
import type { SlotBinding } from './slot-binding.js';

const DRAWN_AND_SAMPLED = ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING;
const ANY_BUFFER_USAGE =
  BufferUsage.INDEX | BufferUsage.VERTEX | BufferUsage.UNIFORM | BufferUsage.STORAGE | BufferUsage.INDIRECT;

/** The resources of a pipeline's imported attachments that brought none of their own. */
export class KeptAttachments extends Owned {
  private resources = new Map<string, Image | Buffer>();
  private images: ImagePool | undefined;
  private buffers: BufferPool | undefined;

  constructor(private readonly rhi: Rhi) {
    super();
  }

  /** Gives each kept attachment a resource, the one it had if that still fits, and frees the rest. */
  supply(bindings: readonly SlotBinding[]): void {
    const usages = new Map<Attachment, number>();
    for (const { attachment, slot } of bindings) {
      if (attachment.origin !== 'kept') continue;
      const isStorage = slot.usage === 'shader' && slot.type !== 'input';
      const usage = usages.get(attachment) ?? DRAWN_AND_SAMPLED;
      usages.set(attachment, usage | (isStorage ? ImageUsage.STORAGE_BINDING : 0));
    }
    const unused = new Set(this.resources.keys());
    for (const [attachment, usage] of usages) {
      const { id, format, width, height, arraySize, mipLevels, sampleCount, size } = attachment;
      const key = [id, format, width, height, arraySize, mipLevels, sampleCount, size, format && usage].join();
      const resource = this.resources.get(key) ?? this.create(attachment, usage);
      this.resources.set(key, resource);
      attachment.resource = resource;
      unused.delete(key);
    }
    for (const key of unused) {
      this.resources.get(key)?.dispose();
      this.resources.delete(key);
    }
  }

  dispose(): void {
    this.supply([]);
    this.images?.dispose();
    this.buffers?.dispose();
  }

  private create(attachment: Attachment, usage: number): Image | Buffer {
    const { id: name, format, width, height, arraySize, mipLevels, sampleCount, size } = attachment;
    if (!format) {
      this.buffers ??= new BufferPool(this.rhi, { name: 'pass buffers', usage: ANY_BUFFER_USAGE });
      return this.buffers.createBuffer({ name, size });
    }
    this.images ??= new ImagePool(this.rhi, {
      name: 'pass images',
      usage: DRAWN_AND_SAMPLED | ImageUsage.STORAGE_BINDING,
    });
    return this.images.createImage({ name, format, width, height, arraySize, mipLevels, sampleCount, usage });
  }
}
