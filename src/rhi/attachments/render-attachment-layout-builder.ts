import { fail } from '../../shared/errors.js';
import { checkLimit } from '../checks.js';
import { formatInfo } from '../images/formats.js';
import {
  type LoadStoreAction,
  type RenderAttachmentDescriptor,
  RenderAttachmentLayout,
  type SubpassLayout,
} from './render-attachment-layout.js';

/** A render target or depth-stencil attachment of a subpass. */
export interface RenderAttachmentOptions {
  /** May be left out for a name that is already known. */
  format?: GPUTextureFormat;
  /** One name is one attachment in all subpasses. */
  name?: string;
  /** Default: load and store. */
  loadStore?: LoadStoreAction;
  /** The caller's own; never compared. */
  extras?: unknown;
}

interface Entry extends RenderAttachmentOptions {
  name: string;
  resolveName?: string;
}

const MAX_ATTACHMENTS = 18;
const MAX_SUBPASSES = 13;
const MAX_TARGETS = 8;
const MAX_INPUTS = 8;

function withDefaults(action: LoadStoreAction = {}): LoadStoreAction {
  const { clear, stencilClear, storeOp = 'store', stencilStoreOp = 'store' } = action;
  const { loadOp = clear === undefined ? 'load' : 'clear' } = action;
  const { stencilLoadOp = stencilClear === undefined ? 'load' : 'clear' } = action;
  return { loadOp, storeOp, clear: structuredClone(clear), stencilLoadOp, stencilStoreOp, stencilClear };
}

/** The attachments of one subpass. Made by `addSubpass()`; every call returns it. Any thread. */
export class SubpassBuilder {
  /** @internal */
  readonly targets: Entry[] = [];
  /** @internal */
  readonly inputs: { name: string; aspect: GPUTextureAspect }[] = [];
  /** @internal */
  depthStencil: Entry | undefined;

  /** @internal */
  constructor(private readonly index: number) {}

  /** Without a name it is a new attachment. `resolve` adds a resolve attachment with a generated name. */
  renderTargetAttachment(options: RenderAttachmentOptions & { resolve?: boolean }): this {
    const { name = `Color${this.targets.length}_Subpass${this.index}` } = options;
    checkLimit(`the number of render targets of subpass ${this.index}`, this.targets.length + 1, MAX_TARGETS);
    if (this.targets.some((target) => target.name === name)) {
      fail('invalid-argument', `"${name}" is already a render target of subpass ${this.index}`);
    }
    this.targets.push({ ...options, name });
    return options.resolve ? this.resolveAttachment(name) : this;
  }

  /** The resolve attachment has the format of its source. */
  resolveAttachment(sourceName: string, resolveName = `${sourceName}_Resolve_Subpass${this.index}`): this {
    const source =
      this.targets.find(({ name }) => name === sourceName) ??
      fail('invalid-argument', `cannot resolve "${sourceName}": it is no render target of subpass ${this.index}`);
    source.resolveName = resolveName;
    return this;
  }

  /** The default name is `'DepthStencil'`. */
  depthStencilAttachment(options: RenderAttachmentOptions = {}): this {
    this.depthStencil = { ...options, name: options.name ?? 'DepthStencil' };
    return this;
  }

  /** Fragments read their own pixel of an attachment that is defined by then, with `textureLoad`. */
  subpassInputAttachment(name: string, aspect: GPUTextureAspect = 'all'): this {
    checkLimit(`the number of inputs of subpass ${this.index}`, this.inputs.length + 1, MAX_INPUTS);
    this.inputs.push({ name, aspect });
    return this;
  }

  /** Always `unsupported`. */
  shadingRateAttachment(_options?: RenderAttachmentOptions): never {
    return fail('unsupported', 'WebGPU has no shading rate attachments');
  }
}

/** Numbers attachments by name. */
class AttachmentList {
  readonly names: string[] = [];
  readonly formats: GPUTextureFormat[] = [];
  private depthFormat: GPUTextureFormat | undefined;

  formatOf(name: string, given: GPUTextureFormat | undefined): GPUTextureFormat {
    const known = this.formats[this.names.indexOf(name)] as GPUTextureFormat | undefined;
    if (known && given && known !== given) fail('invalid-argument', `attachment "${name}" is ${known}, not ${given}`);
    return known ?? given ?? fail('invalid-argument', `attachment "${name}" is new, so it needs a format`);
  }

  define(name: string, given: GPUTextureFormat | undefined, isDepth = false): number {
    const format = this.formatOf(name, given);
    if (formatInfo(format).aspects.includes('color') === isDepth) {
      fail('invalid-argument', `attachment "${name}" is ${format}, so it is no ${isDepth ? 'depth' : 'colour'} target`);
    }
    if (isDepth) {
      this.depthFormat ??= format;
      if (format !== this.depthFormat) {
        fail('invalid-argument', `a layout has one depth format, but "${name}" is ${format}, not ${this.depthFormat}`);
      }
    }
    if (this.names.includes(name)) return this.names.indexOf(name);
    checkLimit('the number of attachments of a layout', this.names.push(name), MAX_ATTACHMENTS);
    return this.formats.push(format) - 1;
  }
}

function layOut(list: AttachmentList, { targets, inputs, depthStencil }: SubpassBuilder): SubpassLayout {
  const written = ({ name, format, loadStore, extras }: Entry, isDepth: boolean): RenderAttachmentDescriptor => ({
    attachmentIndex: list.define(name, format, isDepth),
    loadStore: withDefaults(loadStore),
    access: 'write',
    stages: isDepth ? ['earlyFragmentTest', 'lateFragmentTest'] : ['colorAttachmentOutput'],
    extras,
  });
  const resolves = targets.map(({ name, format, resolveName }) =>
    resolveName === undefined ? undefined : list.define(resolveName, list.formatOf(name, format)),
  );
  return {
    renderTargets: targets.map((target, i) => ({ ...written(target, false), resolveAttachmentIndex: resolves[i] })),
    depthStencil: depthStencil && written(depthStencil, true),
    subpassInputs: inputs.map(({ name, aspect }) => {
      const attachmentIndex = list.names.indexOf(name);
      if (attachmentIndex < 0) fail('invalid-argument', `subpass input "${name}" is no attachment defined so far`);
      return { attachmentIndex, aspect, loadStore: withDefaults(), access: 'read', stages: ['fragmentShader'] };
    }),
  };
}

/**
 * Builds a `RenderAttachmentLayout` by name. Any thread.
 *
 * @example
 * ```ts
 * const builder = new RenderAttachmentLayoutBuilder();
 * builder.addSubpass().renderTargetAttachment({ name: 'albedo', format: 'rgba8unorm' });
 * builder.addSubpass().subpassInputAttachment('albedo').renderTargetAttachment({ format: 'rgba16float' });
 * const lighting = new RenderAttachmentConfiguration(builder.end(), 1);
 * ```
 */
export class RenderAttachmentLayoutBuilder {
  private readonly subpasses: SubpassBuilder[] = [];

  /** Adds the next subpass, and returns it to be filled. */
  addSubpass(): SubpassBuilder {
    checkLimit('the number of subpasses of a layout', this.subpasses.length + 1, MAX_SUBPASSES);
    const subpass = new SubpassBuilder(this.subpasses.length);
    this.subpasses.push(subpass);
    return subpass;
  }

  /** In each subpass, new attachments are numbered in the order resolve targets, render targets, depth. */
  end(): RenderAttachmentLayout {
    const list = new AttachmentList();
    const subpasses = this.subpasses.map((subpass) => layOut(list, subpass));
    return new RenderAttachmentLayout(list.formats, list.names, subpasses);
  }

  /** Drops every subpass. */
  reset(): void {
    this.subpasses.length = 0;
  }
}
