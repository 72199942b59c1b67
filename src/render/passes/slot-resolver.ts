import { fullMipCount } from '../../rhi/images/image-descriptor.js';
import type { Report } from './order-children.js';
import type { Pass } from './pass.js';
import { type Attachment, BLANK_SHAPE, shapeOf } from './pass-attachment.js';
import type { AttachmentRef, PassBuffer, PassImage, PassSlot } from './pass-options.js';

/** Longer chains of references would overflow the stack. */
const MAX_CHAIN = 256;
/** What a reported problem leaves in a slot, so that the passes after it are not blamed too. */
export const BROKEN: Attachment = { ...BLANK_SHAPE, id: '', origin: 'transient' };

type Declaration = PassSlot | PassImage | PassBuffer;

/** What a reference names: a slot or an attachment of `pass`. */
interface Target {
  readonly pass: Pass;
  readonly slot?: PassSlot;
  readonly owned?: PassImage | PassBuffer;
}

/** Follows references through a tree, on demand, to the attachment at the end of each. */
export class SlotResolver {
  private readonly known = new Map<Declaration, Attachment | undefined>();
  private readonly open = new Set<Declaration>();

  constructor(
    /** Every pass, by its place in the order of running. */
    private readonly order: ReadonlyMap<Pass, number>,
    private readonly outputs: ReadonlyMap<string, Attachment>,
    private readonly globals: ReadonlyMap<string, Target>,
    private readonly samples: number,
    private readonly report: Report,
  ) {}

  /** What the pass has in a slot; if it is disabled, what others find there. */
  inSlot(pass: Pass, slot: PassSlot): Attachment | undefined {
    return this.once(pass, slot, () => {
      const { connections, fallbacks, slots } = pass.passLayout;
      const ref = connections.get(slot.name);
      if (!pass.isRunning) {
        const input = slots.get(fallbacks.get(slot.name) as string);
        if (input) return this.inSlot(pass, input);
        if (slot.type === 'output') return undefined;
      }
      if (ref === undefined)
        return !pass.parent && slot.name === 'PipelineOutput' ? this.outputs.get('Output') : undefined;
      return this.follow(pass, ref, slot);
    });
  }

  /** With `slot` this is a connection, which has rules. Without, it only asks for a size or format. */
  private follow(pass: Pass, ref: AttachmentRef, slot?: PassSlot): Attachment | undefined {
    const [passName, name] = ref.split('.');
    const output = passName === 'PipelineGlobal' && this.outputs.get(name);
    if (output) return output;

    const target = this.find(pass, passName, name, !slot);
    const problem = typeof target === 'string' ? target : slot && this.problemWith(pass, slot, passName, target);
    if (problem || typeof target === 'string') {
      this.report(pass, `${slot ? `connects slot "${slot.name}" to` : 'has the source'} "${ref}", but ${problem}`);
      return BROKEN;
    }
    if (target.slot) return this.inSlot(target.pass, target.slot);
    return target.pass.isRunning ? this.own(target.pass, target.owned as PassImage | PassBuffer) : undefined;
  }

  private find(pass: Pass, passName: string, name: string, prefersSlot: boolean): Target | string {
    if (passName === 'PipelineGlobal') return this.globals.get(name) ?? `the pipeline has no global "${name}"`;
    const named = (other: Pass): boolean => other.name === passName && other !== pass;
    const relative = pass.parent?.children.find(named) ?? pass.children.find(named);
    const owner = passName === 'This' ? pass : passName === 'Parent' ? pass.parent : relative;
    if (!owner) return passName === 'Parent' ? 'it has no parent' : `it has no sibling or child "${passName}"`;

    const { slots, images, buffers } = owner.passLayout;
    const slot = slots.get(name);
    const owned = relative ? undefined : (images.get(name) ?? buffers.get(name));
    // A slot and the attachment in it often share a name.
    if (owned && (!slot || (owner === pass && !prefersSlot))) return { pass: owner, owned };
    return slot
      ? { pass: owner, slot }
      : `"${owner.path}" has no ${relative ? 'slot' : 'slot or attachment'} "${name}"`;
  }

  private problemWith(pass: Pass, slot: PassSlot, passName: string, target: Target): string | undefined {
    const other = target.slot;
    if (!other || passName === 'This' || passName === 'PipelineGlobal') return undefined;
    const isSibling = target.pass.parent === pass.parent;
    if (isSibling && (this.order.get(target.pass) as number) > (this.order.get(pass) as number)) {
      return `"${passName}" runs after it`;
    }
    if (slot.type === 'inputOutput' || other.type === 'inputOutput' || (slot.type === other.type) !== isSibling) return;
    const rule = isSibling ? 'siblings join opposite types' : 'a parent and its child join equal types';
    return `that joins an ${slot.type} to an ${other.type}, and ${rule}`;
  }

  private own(pass: Pass, owned: PassImage & PassBuffer): Attachment | undefined {
    return this.once(pass, owned, () => {
      const id = `${pass.path}.${owned.name}`;
      const resource = owned.image ?? owned.buffer;
      if (resource) return { ...shapeOf(resource), id, origin: 'imported', resource };
      const origin = owned.lifetime === 'imported' ? 'kept' : 'transient';
      if (pass.passLayout.buffers.has(owned.name)) return { ...BLANK_SHAPE, id, origin, size: owned.size as number };

      const sources = [owned.sizeSource, owned.formatSource, owned.multisampleSource].map((ref) => {
        const source = ref === undefined ? undefined : this.follow(pass, ref);
        if (ref === undefined || source === BROKEN || source?.format) return source;
        this.report(pass, `has the source "${ref}" for image "${owned.name}", but no image is there`);
        return BROKEN;
      });
      if (sources.includes(BROKEN)) return BROKEN;
      const [sized, formatted, sampled] = sources;
      const output = this.outputs.get('Output') as Attachment;
      const [widthFactor, heightFactor] = owned.sizeMultipliers ?? [1, 1];
      const width = Math.max(1, Math.floor((sized?.width ?? owned.width ?? output.width) * widthFactor));
      const height = Math.max(1, Math.floor((sized?.height ?? owned.height ?? output.height) * heightFactor));
      return {
        id,
        origin,
        width,
        height,
        format: formatted?.format ?? owned.format ?? 'rgba16float',
        sampleCount:
          sampled?.sampleCount ?? (owned.sampleCount === 'pipeline' ? this.samples : (owned.sampleCount ?? 1)),
        arraySize: owned.arraySize ?? 1,
        mipLevels: Math.min(
          fullMipCount(width, height),
          owned.mipLevels === 'full' ? Infinity : (owned.mipLevels ?? 1),
        ),
        size: 0,
      };
    });
  }

  private once(pass: Pass, what: Declaration, work: () => Attachment | undefined): Attachment | undefined {
    if (this.known.has(what)) return this.known.get(what);
    if (this.open.has(what) || this.open.size >= MAX_CHAIN) {
      const problem = this.open.has(what) ? 'lead back to itself' : `run through more than ${MAX_CHAIN} others`;
      this.report(pass, `has "${what.name}", whose references ${problem}`);
      return BROKEN;
    }
    this.open.add(what);
    const attachment = work();
    this.open.delete(what);
    this.known.set(what, attachment);
    return attachment;
  }
}
