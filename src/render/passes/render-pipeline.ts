import type { FrameGraph } from '../../main/graph/frame-graph.js';
import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkChoice, checkOptions, type OptionNames } from '../../shared/options.js';
import type { View } from '../drawing/view.js';
import type { RenderFrame } from '../frame.js';
import type { ShaderSystem } from '../shaders/shader-system.js';
import { KeptAttachments } from './kept-attachments.js';
import { ParentPass } from './parent-pass.js';
import type { Pass } from './pass.js';
import type { Attachment, PipelineOutput } from './pass-attachment.js';
import { checkName } from './pass-layout.js';
import { fitsOutput, outputGlobals } from './pipeline-outputs.js';
import { type PassProblem, type ResolvedPass, resolveTree } from './resolve-tree.js';

/** What a {@link RenderPipeline} is made from. */
export interface RenderPipelineOptions {
  /** Unique in its scene, and without a dot. */
  name: string;
  root: ParentPass;
  /** The tag of the camera's view, which is also the view of a pass that names none. Default `'main'`. */
  mainViewTag?: string;
  /** It draws the items whose filter mask shares a bit with this. Default: all bits. */
  filterMask?: number;
  /** For images whose `sampleCount` is `'pipeline'`. Default 1. */
  samples?: 1 | 4;
}

const OPTIONS: OptionNames<RenderPipelineOptions> = { name: 0, root: 0, mainViewTag: 0, filterMask: 0, samples: 0 };

const MAX_LISTED_PROBLEMS = 8;
/** Stops passes that go on adding passes which add passes. */
const MAX_RESOLVES_A_FRAME = 256;

/** Counts for all pipelines, since a pass can move between them. */
let updateCount = 0;

/** A tree of passes that draws views to an output. It is resolved only after an edit or a new output shape. Main thread only. */
export class RenderPipeline extends Owned {
  readonly name: string;
  readonly root: ParentPass;
  readonly mainViewTag: string;
  /** It draws the items whose filter mask shares a bit with this. */
  filterMask: number;
  /** By view tag. Its scene fills it. @internal */
  readonly views = new Map<string, View>();
  /** What the last frame drew to. @internal */
  output: PipelineOutput | undefined;
  /** @internal */
  protected outputs: ReadonlyMap<string, Attachment>;
  private running: readonly Pass[] = [];
  private resolvedPasses: readonly ResolvedPass[] = [];
  private members: ReadonlySet<Pass> = new Set();
  private kept: KeptAttachments | undefined;
  private shaders: ShaderSystem | undefined;
  private sampleCount: 1 | 4 = 1;
  private updateNumber = 0;
  private isStale = true;
  private isDisposed = false;

  constructor(options: RenderPipelineOptions) {
    super();
    checkOptions('a render pipeline', options, OPTIONS);
    const { name, root, mainViewTag = 'main', filterMask = -1, samples = 1 } = options;
    this.name = checkName(name, 'a pipeline');
    if (!(root instanceof ParentPass)) fail('invalid-argument', `the root of pipeline "${name}" must be a ParentPass`);
    if (root.passOwner) fail('invalid-operation', `the root of pipeline "${name}" is already in use as "${root.path}"`);
    this.samples = samples;
    this.root = root;
    this.mainViewTag = mainViewTag;
    this.filterMask = filterMask;
    this.outputs = outputGlobals(name, undefined);
    root.passOwner = this;
  }

  /** The passes that were running at the last frame, in their order. */
  get passes(): readonly Pass[] {
    return this.running;
  }

  /** The sample count of the images whose `sampleCount` is `'pipeline'`. */
  get samples(): 1 | 4 {
    return this.sampleCount;
  }

  set samples(samples: 1 | 4) {
    if (samples === this.sampleCount) return;
    this.sampleCount = checkChoice(`the sample count of pipeline "${this.name}"`, samples, [1, 4]);
    this.invalidate();
  }

  /** The view of the camera with that tag, by default the main one. It is there from the first frame's `update` on. */
  findView(tag = this.mainViewTag): View | undefined {
    return this.views.get(tag);
  }

  /** What would make the next frame fail. Empty for a sound tree. */
  validate(): readonly PassProblem[] {
    return resolveTree(this.root, this.outputs, this.samples).problems;
  }

  /** The first step of a frame: takes up edits, and updates the passes. @internal */
  update(frame: RenderFrame, output: PipelineOutput): void {
    if (this.isDisposed) fail('disposed', `pipeline "${this.name}" was disposed of`);
    if (frame.shaders !== this.shaders) {
      this.releasePasses();
      this.shaders = frame.shaders;
    }
    if (!fitsOutput(this.outputs.get('Output') as Attachment, output)) {
      this.outputs = outputGlobals(this.name, output);
      this.invalidate();
    }
    if (output !== this.output) for (const attachment of this.outputs.values()) attachment.resource = output;
    this.output = output;
    this.updateNumber = ++updateCount;
    this.updatePasses(frame);
  }

  /** The second step, once draw lists are sorted. A promise only if some pass has something to wait for. @internal */
  prepare(frame: RenderFrame): Promise<unknown> | undefined {
    let waits: Promise<void>[] | undefined;
    for (let index = 0; index < this.resolvedPasses.length; index++) {
      const { pass, descendants } = this.resolvedPasses[index];
      pass.skipped = pass.runsWhen?.() === false;
      const wait = pass.skipped ? undefined : pass.prepare(frame);
      if (wait) {
        waits ??= [];
        waits.push(wait);
        // A later pass may throw, and then nothing would hear of this one's failure.
        wait.catch(() => {});
      }
      if (pass.skipped) index += descendants;
    }
    return waits && Promise.all(waits);
  }

  /** The third step: adds the scopes. Their ids begin with the pipeline's name. @internal */
  emit(graph: FrameGraph, frame: RenderFrame): void {
    for (let index = 0; index < this.resolvedPasses.length; index++) {
      const { pass, descendants } = this.resolvedPasses[index];
      if (pass.skipped) index += descendants;
      else pass.emitScope(graph, frame);
    }
  }

  /** Frees what its passes hold on the GPU. Remove it from its scene first. */
  dispose(): void {
    this.releasePasses();
    this.isDisposed = true;
  }

  /** @internal */
  invalidate(): void {
    this.isStale = true;
  }

  /** Updates each running pass that this frame has not yet, resolving the tree again whenever it was edited. @internal */
  protected updatePasses(frame: RenderFrame): void {
    let resolves = 0;
    for (let index = 0; this.isStale || index < this.passes.length; index++) {
      while (this.isStale) {
        if (++resolves > MAX_RESOLVES_A_FRAME) {
          fail('limit-exceeded', `over ${MAX_RESOLVES_A_FRAME} passes of "${this.name}" edited the tree in one frame`);
        }
        this.resolve(frame);
        index = 0;
      }
      const pass = this.passes[index];
      if (!pass || pass.updateNumber === this.updateNumber) continue;
      pass.updateNumber = this.updateNumber;
      pass.update(frame);
    }
  }

  private resolve(frame: RenderFrame): void {
    const { passes, members, problems } = resolveTree(this.root, this.outputs, this.samples);
    if (problems.length > 0) {
      const listed = problems.slice(0, MAX_LISTED_PROBLEMS).map(({ message }) => message);
      if (problems.length > listed.length)
        listed.push(`and ${problems.length - listed.length} more, which validate() lists`);
      fail('invalid-argument', listed.join('; '));
    }
    this.kept ??= new KeptAttachments(frame.runtime.rhi);
    this.kept.supply(passes.flatMap(({ bindings }) => bindings));
    for (const pass of this.members) if (!members.has(pass)) pass.release();
    this.members = members;
    this.resolvedPasses = passes;
    this.running = passes.map(({ pass }) => pass);
    this.isStale = false;
    try {
      const output = this.outputs.get('Output') as Attachment;
      // A parent may answer by editing its children, which then need not hear of the tree as it was.
      for (const resolved of passes) if (!this.isStale) resolved.pass.adoptResolved(resolved, output);
    } catch (error) {
      this.invalidate();
      throw error;
    }
  }

  private releasePasses(): void {
    for (const pass of this.members) pass.release();
    this.members = new Set();
    this.kept?.dispose();
    this.kept = undefined;
    this.invalidate();
  }
}
