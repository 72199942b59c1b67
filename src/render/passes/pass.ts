import type { ScopeResources } from '../../main/execution/scope-resources.js';
import type { FrameGraph } from '../../main/graph/frame-graph.js';
import type { Scope } from '../../main/graph/scope.js';
import { fail } from '../../shared/errors.js';
import type { RenderStates, TargetFormats } from '../shaders/render-states.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import type { ParentPass } from './parent-pass.js';
import { declareAttachment, type PassAttachment } from './pass-attachment.js';
import type { PassFrame } from './pass-frame.js';
import { checkName, PassLayout } from './pass-layout.js';
import type { AttachmentRef, PassBuffer, PassImage, PassOptions, PassSlot } from './pass-options.js';
import type { RenderPipeline } from './render-pipeline.js';
import type { ResolvedPass } from './resolve-tree.js';
import { formatsOf, leadingImage, type SlotBinding } from './slot-binding.js';

/**
 * Render work with inputs and outputs. Each frame calls `update` on every running pass, then `prepare`, then `build`.
 * By itself it is a scope with no commands, which clears and resolves as its slots say. Main thread.
 *
 * @example
 * class TilePass extends Pass {
 *   protected override build(scope: Scope): void {
 *     scope.setEstimatedItemCount(tileCount);
 *     scope.record(drawTiles, { pipeline });
 *   }
 * }
 */
export class Pass {
  readonly name: string;
  /** Receives the slots by their `shaderInputName`, and any other value that the pass's shaders read. */
  readonly srg: ShaderResourceGroup;
  /** Options for every shader that the pass runs. Replace the object to change them. */
  shaderOptions: ShaderOptionValues | undefined;
  /** Take the place of those of every shader that the pass runs. Replace the object to change them. */
  renderStates: RenderStates | undefined;
  runsWhen: (() => boolean) | undefined;
  /** Set in `prepare` to leave the pass and its subtree out of this frame. Fallbacks do not apply. */
  skipped = false;
  /** What its pipelines draw to. This and the next three hold from `resolved` on. */
  formats: TargetFormats = { colorFormats: [] };
  /** Of its targets; or else of the first image that it writes, or reads; or else of the pipeline's output. */
  width = 0;
  height = 0;
  /** Whether its scope changes a target even with nothing to draw. */
  clears = false;
  /** @internal */
  readonly layout: PassLayout;
  /** Its parent, or the pipeline that it is the root of. @internal */
  owner: ParentPass | RenderPipeline | undefined;
  /** The number of the last `update` that reached it. @internal */
  updateNumber = 0;
  protected bindings: readonly SlotBinding[] = [];
  /** The bindings that this frame's scope uses. */
  private readonly isUsed: boolean[] = [];
  private scopeId = '';
  private isEnabled: boolean;

  constructor(options: PassOptions) {
    this.name = checkName(options?.name, 'a pass');
    this.layout = new PassLayout(options);
    this.isEnabled = options.enabled ?? true;
    this.runsWhen = options.runsWhen;
    this.srg = new ShaderResourceGroup('pass', { name: this.name });
  }

  get parent(): ParentPass | undefined {
    return this.owner instanceof Pass ? this.owner : undefined;
  }

  get children(): readonly Pass[] {
    return [];
  }

  get pipeline(): RenderPipeline | undefined {
    return this.owner instanceof Pass ? this.owner.pipeline : this.owner;
  }

  /** The names from the pipeline's down to its own, joined by dots. It is the id of its scope. */
  get path(): string {
    return this.parent ? `${this.parent.path}.${this.name}` : (this.owner ?? this).name;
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
    if (!this.layout.slots.has(slot))
      fail('not-found', `pass "${this.path}" has no slot "${slot}"; add it with setSlot`);
    if (this.layout.connections.get(slot) === ref) return;
    this.layout.connect(slot, ref);
    this.pipeline?.invalidate();
  }

  /** Adds a slot, or replaces the one of that name. */
  setSlot(slot: PassSlot): void {
    this.layout.setSlot(slot);
    this.pipeline?.invalidate();
  }

  /** Adds an image, or replaces the attachment of that name. */
  setImage(image: PassImage): void {
    this.layout.setImage(image);
    this.pipeline?.invalidate();
  }

  /** Adds a buffer, or replaces the attachment of that name. */
  setBuffer(buffer: PassBuffer): void {
    this.layout.setBuffer(buffer);
    this.pipeline?.invalidate();
  }

  /** What was in a slot when the pass last ran. */
  attachment(slot: string): PassAttachment | undefined {
    return this.bindings.find((binding) => binding.slot.name === slot)?.attachment;
  }

  /** Called before culling. The place to set up views and to edit the tree; such edits show in this very frame. */
  update(_frame: PassFrame): void {}

  /** Called once the draw lists are sorted. The frame waits for a promise. */
  prepare(_frame: PassFrame): void | Promise<void> {}

  /** Adds the pass's scope, with a use for each slot. */
  emit(graph: FrameGraph, frame: PassFrame): void {
    const { attachments } = graph;
    graph.addScope(this.scopeId, (scope) => {
      for (let index = 0; index < this.bindings.length; index++) {
        const { slot, attachment, options } = this.bindings[index];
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
  adopt({ path, bindings }: ResolvedPass, output: PassAttachment): void {
    for (const { slot } of this.bindings) if (slot.shaderInputName) this.srg.set(slot.shaderInputName, undefined);
    const { width, height } = leadingImage(bindings) ?? output;
    const formats = formatsOf(bindings);
    // Caches may go by the object's identity.
    if (JSON.stringify(formats) !== JSON.stringify(this.formats)) this.formats = formats;
    this.scopeId = path;
    this.bindings = bindings;
    this.width = width;
    this.height = height;
    this.clears = bindings.some(({ slot, options }) => {
      const loads = (options.loadOp ?? 'load') === 'load' && (options.stencilLoadOp ?? 'load') === 'load';
      return !loads || (options.clear ?? options.stencilClear) !== undefined || slot.usage === 'resolve';
    });
    this.resolved();
  }

  /** Called after an edit of the tree or a change of the output, once sizes and formats are known. */
  protected resolved(): void {}

  /** Gives the scope its commands, with `scope.record`. */
  protected build(_scope: Scope, _frame: PassFrame): void {}

  /** Puts the slots into `srg` and compiles it. Call it in the callback that gives `scope.record` its data. */
  protected bindSlots(resources: ScopeResources): void {
    for (let index = 0; index < this.bindings.length; index++) {
      const { slot, attachment, options } = this.bindings[index];
      if (!slot.shaderInputName || !slot.usage) continue;
      const { id, format } = attachment;
      if (!this.isUsed[index]) this.srg.set(slot.shaderInputName, undefined);
      else this.srg.set(slot.shaderInputName, format ? resources.view(id, options.view) : resources.buffer(id));
    }
    this.srg.compile();
  }
}
