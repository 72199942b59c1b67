import type { ScopeResources } from '../../main/execution/scope-resources.js';
import type { FrameGraph } from '../../main/graph/frame-graph.js';
import type { Scope } from '../../main/graph/scope.js';
import { fail } from '../../shared/errors.js';
import type { RenderFrame } from '../frame.js';
import type { RenderStates, TargetFormats } from '../shaders/render-states.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { ParentPass } from './parent-pass.js';
import { declareAttachment, type PassAttachment } from './pass-attachment.js';
import { checkName, PassLayout } from './pass-layout.js';
import type { AttachmentRef, PassBuffer, PassImage, PassOptions, PassSlot } from './pass-options.js';
import type { RenderPipeline } from './render-pipeline.js';
import type { ResolvedPass } from './resolve-tree.js';
import { formatsOf, leadingImage, type SlotBinding } from './slot-binding.js';

/**
 * Render work with inputs and outputs. Each frame calls `update` on every running pass, then `prepare`, then `build`.
 * By itself it is a scope with no commands, which clears and resolves as its slots say. Main thread only.
 *
 * @example
 * ```ts
 * class TilePass extends Pass {
 *   protected override build(scope: Scope): void {
 *     scope.setEstimatedItemCount(tileCount);
 *     scope.record(drawTiles, { pipeline });
 *   }
 * }
 * ```
 */
export class Pass {
  readonly name: string;
  /** Receives the slots by their `shaderInputName`, and any other value that the pass's shaders read. */
  readonly srg: ShaderResourceGroup;
  /** Options for every shader that the pass runs. Replace the object to change them. */
  shaderOptions: ShaderOptionValues | undefined;
  /** Take the place of those of every shader that the pass runs. Replace the object to change them. */
  renderStates: RenderStates | undefined;
  /** Asked each frame once the draw lists are sorted. On false the pass and its subtree are left out of that frame. */
  runsWhen: (() => boolean) | undefined;
  /** Set in `prepare` to leave the pass and its subtree out of this frame. Fallbacks do not apply. */
  skipped = false;
  // A subclass's author does not see internal members, so they have names that are unlikely to be chosen again.
  /** Whether its scope changes a target even with nothing to draw. @internal */
  clears = false;
  /** @internal */
  readonly passLayout: PassLayout;
  /** Its parent, or the pipeline that it is the root of. @internal */
  passOwner: ParentPass | RenderPipeline | undefined;
  /** The number of the last `update` that reached it. @internal */
  updateNumber = 0;
  /** @internal */
  protected slotBindings: readonly SlotBinding[] = [];
  /** The bindings that this frame's scope uses. */
  private readonly isUsed: boolean[] = [];
  private scopeId = '';
  private targetFormats: TargetFormats = { colorFormats: [] };
  private passSize = { width: 0, height: 0 };
  private isEnabled: boolean;

  constructor(options: PassOptions) {
    this.name = checkName(options?.name, 'a pass');
    this.passLayout = new PassLayout(options);
    if (options.runsWhen !== undefined && typeof options.runsWhen !== 'function') {
      fail('invalid-argument', `runsWhen of pass "${this.name}" must be a function`);
    }
    this.isEnabled = options.enabled ?? true;
    this.runsWhen = options.runsWhen;
    this.srg = new ShaderResourceGroup('pass', { name: this.name });
  }

  /** What its pipelines draw to. This, `width` and `height` hold from `resolved` on. */
  get formats(): TargetFormats {
    return this.targetFormats;
  }

  /** Of its targets; or else of the first image that it writes, or reads; or else of the pipeline's output. */
  get width(): number {
    return this.passSize.width;
  }

  get height(): number {
    return this.passSize.height;
  }

  get parent(): ParentPass | undefined {
    return this.passOwner instanceof Pass ? this.passOwner : undefined;
  }

  get children(): readonly Pass[] {
    return [];
  }

  get pipeline(): RenderPipeline | undefined {
    return this.passOwner instanceof Pass ? this.passOwner.pipeline : this.passOwner;
  }

  /** The names from the pipeline's down to its own, joined by dots. It is the id of its scope. */
  get path(): string {
    return this.parent ? `${this.parent.path}.${this.name}` : (this.passOwner ?? this).name;
  }

  get enabled(): boolean {
    return this.isEnabled;
  }

  set enabled(enabled: boolean) {
    if (enabled === this.isEnabled) return;
    this.isEnabled = enabled;
    this.pipeline?.invalidate();
  }

  /** Whether it and all its ancestors are enabled. */
  get isRunning(): boolean {
    return this.isEnabled && (this.parent?.isRunning ?? true);
  }

  /** Says what is in a slot, or with no reference empties it. */
  connect(slot: string, ref: AttachmentRef | undefined): void {
    if (!this.passLayout.slots.has(slot))
      fail('not-found', `pass "${this.path}" has no slot "${slot}"; add it with setSlot`);
    if (this.passLayout.connections.get(slot) === ref) return;
    this.passLayout.connect(slot, ref);
    this.pipeline?.invalidate();
  }

  /** Adds a slot, or replaces the one of that name. */
  setSlot(slot: PassSlot): void {
    this.passLayout.setSlot(slot);
    this.pipeline?.invalidate();
  }

  /** Adds an image, or replaces the attachment of that name. */
  setImage(image: PassImage): void {
    this.passLayout.setImage(image);
    this.pipeline?.invalidate();
  }

  /** Adds a buffer, or replaces the attachment of that name. */
  setBuffer(buffer: PassBuffer): void {
    this.passLayout.setBuffer(buffer);
    this.pipeline?.invalidate();
  }

  /** What was in a slot when the pass last ran. */
  attachment(slot: string): PassAttachment | undefined {
    return this.slotBindings.find((binding) => binding.slot.name === slot)?.attachment;
  }

  /** Called before culling. The place to set up views and to edit the tree; such edits show in this very frame. */
  update(_frame: RenderFrame): void {}

  /** Called once the draw lists are sorted. The frame waits for a promise. */
  prepare(_frame: RenderFrame): void | Promise<void> {}

  /** Adds the pass's scope, with a use for each slot. @internal */
  emitScope(graph: FrameGraph, frame: RenderFrame): void {
    const { attachments } = graph;
    graph.addScope(this.scopeId, (scope) => {
      for (let index = 0; index < this.slotBindings.length; index++) {
        const { slot, attachment, options } = this.slotBindings[index];
        const isDeclared = attachments.isAttachmentValid(attachment.id);
        // No scope has used it yet, so what writes it was skipped.
        const isEmpty = !isDeclared && !attachment.resource && slot.type === 'input';
        this.isUsed[index] = !!slot.usage && !(isEmpty && slot.optional);
        if (!slot.usage || !this.isUsed[index]) continue;
        if (!isDeclared) declareAttachment(attachments, attachment);
        scope.useAttachment(attachment.id, slot.usage, options);
      }
      this.build(scope, frame);
    });
  }

  /** Called when the pass leaves its pipeline, or the pipeline its device. Frees whatever it holds on the GPU. */
  release(): void {}

  /** Takes up what the tree resolved to. @internal */
  adoptResolved({ path, bindings }: ResolvedPass, output: PassAttachment): void {
    for (const { slot } of this.slotBindings) if (slot.shaderInputName) this.srg.set(slot.shaderInputName, undefined);
    const { width, height } = leadingImage(bindings) ?? output;
    const formats = formatsOf(bindings);
    // Caches may go by the object's identity.
    if (JSON.stringify(formats) !== JSON.stringify(this.formats)) this.targetFormats = formats;
    this.scopeId = path;
    this.slotBindings = bindings;
    this.passSize = { width, height };
    this.clears = bindings.some(({ slot, options }) => {
      const loads = (options.loadOp ?? 'load') === 'load' && (options.stencilLoadOp ?? 'load') === 'load';
      return !loads || (options.clear ?? options.stencilClear) !== undefined || slot.usage === 'resolve';
    });
    this.resolved();
  }

  /** Called after an edit of the tree or a change of the output, once sizes and formats are known. */
  protected resolved(): void {}

  /** Gives the scope its commands, with `scope.record`. */
  protected build(_scope: Scope, _frame: RenderFrame): void {}

  /** Puts the slots into `srg` and compiles it. Call it in the callback that gives `scope.record` its data. */
  protected bindSlots(resources: ScopeResources): void {
    for (let index = 0; index < this.slotBindings.length; index++) {
      const { slot, attachment, options } = this.slotBindings[index];
      if (!slot.shaderInputName || !slot.usage) continue;
      const { id, format } = attachment;
      if (!this.isUsed[index]) this.srg.set(slot.shaderInputName, undefined);
      else this.srg.set(slot.shaderInputName, format ? resources.view(id, options.view) : resources.buffer(id));
    }
    this.srg.compile();
  }
}
