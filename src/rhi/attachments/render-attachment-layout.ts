import { fail } from '../../shared/errors.js';
import { checkInteger } from '../checks.js';
import { descriptorHash, descriptorKey } from '../descriptor-key.js';

/** How an attachment begins and ends a subpass, in the words of a scope's uses. */
export interface LoadStoreAction {
  loadOp?: 'load' | 'clear' | 'dontCare';
  storeOp?: GPUStoreOp;
  clear?: readonly number[] | number;
  stencilLoadOp?: 'load' | 'clear' | 'dontCare';
  stencilStoreOp?: GPUStoreOp;
  stencilClear?: number;
}

/** Where in a draw an attachment is touched. */
export type AttachmentStage = 'colorAttachmentOutput' | 'earlyFragmentTest' | 'lateFragmentTest' | 'fragmentShader';

/** One attachment as one subpass uses it. */
export interface RenderAttachmentDescriptor {
  /** Into the layout's `attachmentFormats`. */
  readonly attachmentIndex: number;
  /** Of the attachment that it resolves to, if any. */
  readonly resolveAttachmentIndex?: number;
  /** Of a subpass input. */
  readonly aspect?: GPUTextureAspect;
  readonly loadStore: Readonly<LoadStoreAction>;
  readonly access: 'read' | 'write';
  readonly stages: readonly AttachmentStage[];
  /** The caller's own; never compared. */
  readonly extras?: unknown;
}

/** The attachments of one subpass. */
export interface SubpassLayout {
  readonly renderTargets: readonly RenderAttachmentDescriptor[];
  readonly subpassInputs: readonly RenderAttachmentDescriptor[];
  readonly depthStencil?: RenderAttachmentDescriptor;
}

/** The attachments of a render pass and of its subpasses. Made by a `RenderAttachmentLayoutBuilder`. Any thread. */
export class RenderAttachmentLayout {
  /** @internal */
  constructor(
    readonly attachmentFormats: readonly GPUTextureFormat[],
    /** Names take no part in equality. */
    readonly attachmentNames: readonly string[],
    readonly subpasses: readonly SubpassLayout[],
  ) {}

  /** The same for equal layouts. */
  get hash(): number {
    return descriptorHash(this.essence(true));
  }

  /** Compares all but names and `extras`. */
  isEqual(other: RenderAttachmentLayout, { compareLoadStore = true }: { compareLoadStore?: boolean } = {}): boolean {
    return descriptorKey(this.essence(compareLoadStore)) === descriptorKey(other.essence(compareLoadStore));
  }

  private essence(withLoadStore: boolean): unknown {
    const strip = (use: RenderAttachmentDescriptor | undefined): unknown =>
      use && { ...use, extras: undefined, loadStore: withLoadStore ? use.loadStore : undefined };
    const subpasses = this.subpasses.map(({ renderTargets, subpassInputs, depthStencil }) => [
      renderTargets.map(strip),
      subpassInputs.map(strip),
      strip(depthStencil),
    ]);
    return [this.attachmentFormats, subpasses];
  }
}

/** One subpass of a layout. As a render pipeline's `attachments`, it supplies the formats. Any thread. */
export class RenderAttachmentConfiguration {
  readonly renderTargetFormats: readonly GPUTextureFormat[];
  /** For each render target, the format that it resolves to, if it does. */
  readonly renderTargetResolveFormats: readonly (GPUTextureFormat | undefined)[];
  readonly subpassInputFormats: readonly GPUTextureFormat[];
  readonly depthStencilFormat: GPUTextureFormat | undefined;

  constructor(
    readonly layout: RenderAttachmentLayout,
    readonly subpassIndex = 0,
  ) {
    const { subpasses, attachmentFormats: formats } = layout;
    if (!subpasses.length) fail('invalid-argument', 'a configuration needs a layout with a subpass');
    const subpass = subpasses[checkInteger('the subpass index', subpassIndex, 0, subpasses.length - 1)];
    this.renderTargetFormats = subpass.renderTargets.map((use) => formats[use.attachmentIndex]);
    this.renderTargetResolveFormats = subpass.renderTargets.map((use) => formats[use.resolveAttachmentIndex ?? -1]);
    this.subpassInputFormats = subpass.subpassInputs.map((use) => formats[use.attachmentIndex]);
    this.depthStencilFormat = subpass.depthStencil && formats[subpass.depthStencil.attachmentIndex];
  }

  get renderTargetCount(): number {
    return this.renderTargetFormats.length;
  }

  get subpassInputCount(): number {
    return this.subpassInputFormats.length;
  }

  /** The same for equal configurations. */
  get hash(): number {
    return descriptorHash([this.layout.hash, this.subpassIndex]);
  }

  doesRenderTargetResolve(index: number): boolean {
    checkInteger('the render target index', index, 0, this.renderTargetCount - 1);
    return this.renderTargetResolveFormats[index] !== undefined;
  }

  /** Compares the layouts and the subpass indices. */
  isEqual(other: RenderAttachmentConfiguration, options?: { compareLoadStore?: boolean }): boolean {
    return this.subpassIndex === other.subpassIndex && this.layout.isEqual(other.layout, options);
  }
}
