import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import type { AttachmentUsage } from '../compiler/declarations.js';
import type { FrameGraph } from './frame-graph.js';
import type { ScopeState } from './scope-state.js';
import type {
  AccessOptions,
  ByteRange,
  ColorAttachmentOptions,
  DepthStencilAttachmentOptions,
  ImageUseOptions,
  ResolveAttachmentOptions,
  UseOptions,
} from './use-options.js';
import { USE_NAMES } from './use-options.js';
import { addUse } from './use-rules.js';

const DEFAULTS: UseOptions = {};

/** The calls with which a `Scope` declares its attachments. One that fails adds nothing. Main thread only. */
export class ScopeUses {
  /** @internal */
  constructor(
    /** @internal */
    protected readonly graph: FrameGraph,
    /** @internal */
    protected readonly state: ScopeState,
  ) {}

  get id(): string {
    return this.state.id;
  }

  /** A render target. The order of these calls gives each target its `@location`. */
  useColorAttachment(id: string, options?: ColorAttachmentOptions): void {
    this.useAttachment(id, 'color', options);
  }

  /** Several render targets, in order of `@location`. */
  useColorAttachments(ids: readonly string[], options?: ColorAttachmentOptions): void {
    this.useAttachments(ids, 'color', options);
  }

  /** The depth and stencil of the render pass. */
  useDepthStencilAttachment(id: string, options?: DepthStencilAttachmentOptions): void {
    this.useAttachment(id, 'depthStencil', options);
  }

  /** An image that receives the multisample resolve of `options.source`. */
  useResolveAttachment(id: string, options: ResolveAttachmentOptions): void {
    this.useAttachment(id, 'resolve', options);
  }

  /** An earlier scope's render target, of which each fragment reads its own pixel with `textureLoad`. */
  useSubpassInputAttachment(id: string, options?: ImageUseOptions): void {
    this.useAttachment(id, 'subpassInput', options);
  }

  /** Several subpass inputs. */
  useSubpassInputAttachments(ids: readonly string[], options?: ImageUseOptions): void {
    this.useAttachments(ids, 'subpassInput', options);
  }

  /** An image or buffer in a bind group. */
  useShaderAttachment(id: string, options?: AccessOptions): void {
    this.useAttachment(id, 'shader', options);
  }

  /** The source of a copy, or with write access its destination. */
  useCopyAttachment(id: string, options?: AccessOptions): void {
    this.useAttachment(id, 'copy', options);
  }

  /** A vertex or index buffer. */
  useInputAssemblyAttachment(id: string, options?: { range?: ByteRange }): void {
    this.useAttachment(id, 'inputAssembly', options);
  }

  /** Any use, among them `'indirect'` and `'predication'`. */
  useAttachment(id: string, usage: AttachmentUsage, options: UseOptions = DEFAULTS): void {
    const state = this.open();
    checkOptions(`a use in scope "${state.id}"`, options, USE_NAMES);
    const { declarations, indexOf, lastUsers } = this.graph.attachments;
    const attachment =
      indexOf.get(id) ?? this.refuse(`uses the unknown attachment "${id}"; import or create it before this call`);
    const source = options.source === undefined ? -1 : (indexOf.get(options.source) ?? -1);
    if (usage === 'shadingRate') {
      fail(
        'unsupported',
        `scope "${this.id}" asks for the shading rate attachment "${id}", which WebGPU does not have`,
      );
    }
    const isRepeat = lastUsers[attachment] === state;
    const problem = addUse(state.declaration.uses, declarations, attachment, usage, options, source, isRepeat);
    if (problem) this.refuse(`cannot use "${id}" as a ${usage} attachment: ${problem}`);
    lastUsers[attachment] = state;
    state.useCount++;
  }

  /** Several uses of one kind. Stops at the first failure. The uses before it stay. */
  useAttachments(ids: readonly string[], usage: AttachmentUsage, options?: UseOptions): void {
    for (const id of ids) this.useAttachment(id, usage, options);
  }

  /** @internal */
  protected open(): ScopeState {
    if (this.graph.openScope === this.state) return this.state;
    fail('invalid-operation', `scope "${this.id}" is closed; declare everything inside the callback of addScope`);
  }

  /** @internal */
  protected refuse(problem: string): never {
    fail('invalid-argument', `scope "${this.id}" ${problem}`);
  }
}
