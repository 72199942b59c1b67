import type { ScopeResources } from '../../main/execution/scope-resources.js';
import type { Scope } from '../../main/graph/scope.js';
import { formatInfo } from '../../rhi/images/formats.js';
import type { BufferCopy, TextureCopy } from '../../shared/commands/copy-arguments.js';
import { fail } from '../../shared/errors.js';
import { withInputAndOutput } from './input-and-output.js';
import { copy } from './jobs/pass-jobs.js';
import { Pass } from './pass.js';
import type { PassOptions } from './pass-options.js';
import type { SlotBinding } from './slot-binding.js';

const ROW_ALIGNMENT = 256;

const describe = ({ attachment: { id, format, size, sampleCount }, width, height }: SlotBinding): string =>
  `"${id}" (${format ? `${width}×${height} ${format} with ${sampleCount} samples` : `${size} bytes`})`;

/**
 * Copies `Input` to `Output`: a whole buffer, or the first mip level and layer that the slot's view has. Between an image
 * and a buffer, rows are padded to 256 bytes. Main thread only.
 */
export class CopyPass extends Pass {
  private ends: SlotBinding[] = [];
  private size: number[] = [];
  private bytesPerRow = 0;

  constructor(options: PassOptions) {
    super(withInputAndOutput(options, { usage: 'copy' }, { usage: 'copy' }, { multisampleSource: 'This.Input' }));
  }

  /** @internal */
  protected override resolved(): void {
    const copied = this.slotBindings.filter(({ slot }) => slot.usage === 'copy');
    const from = copied.find(({ slot }) => slot.type === 'input');
    const to = copied.find(({ slot }) => slot.type !== 'input');
    if (!from || !to) fail('invalid-argument', `pass "${this.path}" needs an input and an output slot of usage copy`);
    this.ends = [from, to];

    const [image, other] = from.attachment.format ? [from, to] : [to, from];
    const { format, sampleCount } = image.attachment;
    let fits = to.attachment.size >= from.attachment.size;
    this.size = format ? [image.width, image.height] : [from.attachment.size];
    if (format && other.attachment.format) {
      const isSameFormat = format.replace('-srgb', '') === other.attachment.format.replace('-srgb', '');
      fits =
        isSameFormat && sampleCount === to.attachment.sampleCount && to.width >= from.width && to.height >= from.height;
    } else if (format) {
      const { blockWidth, blockHeight, blockBytes } = formatInfo(format);
      const rowBytes = Math.ceil(image.width / blockWidth) * blockBytes;
      this.bytesPerRow = Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
      const bytes = this.bytesPerRow * (Math.ceil(image.height / blockHeight) - 1) + rowBytes;
      fits = sampleCount === 1 && other.attachment.size >= bytes;
    }
    if (!fits) fail('invalid-argument', `pass "${this.path}" cannot copy ${describe(from)} to ${describe(to)}`);
  }

  /** @internal */
  protected override build(scope: Scope): void {
    scope.record(copy, (resources) => ({
      from: this.place(resources, this.ends[0]),
      to: this.place(resources, this.ends[1]),
      size: this.size,
    }));
  }

  private place(resources: ScopeResources, { attachment, slot: { view } }: SlotBinding): BufferCopy | TextureCopy {
    if (!attachment.format) return { buffer: resources.buffer(attachment.id).handle, bytesPerRow: this.bytesPerRow };
    const texture = resources.image(attachment.id).handle;
    return { texture, mipLevel: view?.baseMipLevel, origin: [0, 0, view?.baseArrayLayer ?? 0], aspect: view?.aspect };
  }
}
