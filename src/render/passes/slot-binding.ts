import { mipSize } from '../../main/compiler/declarations.js';
import type { UseOptions } from '../../main/graph/use-options.js';
import type { TargetFormats } from '../shaders/render-states.js';
import type { Attachment } from './pass-attachment.js';
import type { PassSlot } from './pass-options.js';

/** A slot with what is in it. */
export interface SlotBinding {
  readonly slot: PassSlot;
  readonly attachment: Attachment;
  /** What a scope is told of this use. */
  readonly options: UseOptions;
  /** Of the mip level that the slot sees. */
  readonly width: number;
  readonly height: number;
}

const ACCESS = { input: 'read', output: 'write', inputOutput: 'readWrite' } as const;

export const isDrawnTo = ({ slot }: SlotBinding): boolean => slot.usage === 'color' || slot.usage === 'depthStencil';

/** Binds the slots that hold something. A resolve takes the colour slot declared last before it. */
export function createBindings(
  slots: Iterable<PassSlot>,
  find: (slot: PassSlot) => Attachment | undefined,
): SlotBinding[] {
  const bindings: SlotBinding[] = [];
  let source: string | undefined;
  for (const slot of slots) {
    const attachment = find(slot);
    if (!attachment) continue;
    const { format, isReinterpreted } = attachment;
    const view = isReinterpreted ? { format, ...slot.view } : slot.view;
    const { usage, clear, loadOp, storeOp, stencilClear, stencilLoadOp, stencilStoreOp } = slot;
    const options: UseOptions = { view, clear, loadOp, storeOp };
    // WebGPU has no colour target that is only read, though the source of a resolve is an input.
    if (usage !== 'color') options.access = ACCESS[slot.type];
    if (usage === 'color') source = attachment.id;
    if (usage === 'resolve') options.source = source;
    if (format?.includes('stencil')) Object.assign(options, { stencilClear, stencilLoadOp, stencilStoreOp });
    const mip = view?.baseMipLevel ?? 0;
    const [width, height] = [mipSize(attachment.width, mip), mipSize(attachment.height, mip)];
    bindings.push({ slot, attachment, options, width, height });
  }
  return bindings;
}

export function formatsOf(bindings: readonly SlotBinding[]): TargetFormats {
  const colors = bindings.filter(({ slot }) => slot.usage === 'color');
  return {
    colorFormats: colors.map(
      ({ attachment, options }) => (options.view?.format ?? attachment.format) as GPUTextureFormat,
    ),
    depthFormat: bindings.find(({ slot }) => slot.usage === 'depthStencil')?.attachment.format,
    sampleCount: bindings.find(isDrawnTo)?.attachment.sampleCount ?? 1,
  };
}

/** The image that gives a pass its size: a target, or else one that it writes, or else one that it reads. */
export function leadingImage(bindings: readonly SlotBinding[]): SlotBinding | undefined {
  const images = bindings.filter(({ attachment }) => attachment.format);
  return images.find(isDrawnTo) ?? images.find(({ slot }) => slot.type !== 'input') ?? images[0];
}
