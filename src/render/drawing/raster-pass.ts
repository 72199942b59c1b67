import type { ScopeResources } from '../../main/execution/scope-resources.js';
import type { Scope } from '../../main/graph/scope.js';
import type { Buffer } from '../../rhi/buffers/buffer.js';
import { fail } from '../../shared/errors.js';
import { checkChoice } from '../../shared/options.js';
import type { RenderFrame } from '../frame.js';
import { Pass } from '../passes/pass.js';
import type { PassOptions } from '../passes/pass-options.js';
import type { RenderStates } from '../shaders/render-states.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import type { Program } from '../shaders/shader-state.js';
import type { DrawList } from './draw-list-context.js';
import type { DrawState } from './draw-packets.js';
import { BINDING_WORDS, SORT_ORDERS, type SortOrder } from './jobs/packet-layout.js';
import { type DrawData, recordDraws } from './jobs/record-draws.js';
import { View } from './view.js';

/** For a `RasterPass`. */
export interface RasterPassOptions extends PassOptions {
  /** The name of the draw list that it draws. */
  drawList: string;
  /** A view of the pass's own, as a light has. */
  view?: View;
  /** Otherwise the pipeline's view of this tag. Default: its main view. */
  viewTag?: string;
  /** Default `'keyThenDepth'`. `'key'` makes the fewest draws. */
  sort?: SortOrder;
  shaderOptions?: ShaderOptionValues;
  renderStates?: RenderStates;
}

const LEAST_INSTANCE_BYTES = 1024;

/** Draws one draw list of one view. Main thread only. */
export class RasterPass extends Pass {
  drawList: string;
  view: View | undefined;
  viewTag: string | undefined;
  sort: SortOrder;
  private drawn: { view: View; list: DrawList } | undefined;
  /** By `state << 1 | mirrored`, for this frame's draws. A state whose pipeline is not ready has none. */
  private readonly programs = new Map<number, Program>();
  /** The states that it has drawn, plain and mirrored. Every frame waits for these, so that they do not blink out. */
  private readonly shownStates = [new WeakSet<DrawState>(), new WeakSet<DrawState>()];
  private instances: Buffer | undefined;

  constructor(options: RasterPassOptions) {
    super(options);
    if (typeof options.drawList !== 'string' || !options.drawList) {
      fail('invalid-argument', `pass "${this.name}" needs the name of a draw list`);
    }
    this.drawList = options.drawList;
    this.view = options.view;
    this.viewTag = options.viewTag;
    this.sort = checkChoice(`the sort order of pass "${this.name}"`, options.sort ?? 'keyThenDepth', SORT_ORDERS);
    this.shaderOptions = options.shaderOptions;
    this.renderStates = options.renderStates;
  }

  /** Whether its list has anything in it this frame. Known once the lists are sorted, which is before any `prepare`. */
  get hasDraws(): boolean {
    return this.isRunning && (this.drawn?.list.drawCount ?? 0) > 0;
  }

  override update(frame: RenderFrame): void {
    const { pipeline } = this;
    const tag = this.viewTag ?? pipeline?.mainViewTag ?? '';
    const view = this.view ?? pipeline?.views.get(tag);
    if (!(view instanceof View)) {
      fail('not-found', `pass "${this.path}" draws the view "${tag}"; give addRenderPipeline a camera for that tag`);
    }
    this.drawn = { view, list: frame.requestDrawList(view, this.drawList, this.sort, pipeline?.filterMask ?? -1) };
  }

  override prepare(frame: RenderFrame): void | Promise<void> {
    const { programs, formats, renderStates } = this;
    programs.clear();
    if (!this.drawn || !this.hasDraws) {
      this.skipped = !this.clears;
      return;
    }
    const { view, list } = this.drawn;
    const { i32 } = frame.arena.heap;
    const own = view.shaderOptions ? { ...view.shaderOptions, ...this.shaderOptions } : this.shaderOptions;
    const waits: Promise<unknown>[] = [];
    for (let at = list.field('states'), left = list.field('stateCount'); left > 0; left--, at++) {
      const state = i32[at];
      const drawState = frame.scene.drawPackets.states[state >> 1] as DrawState;
      const { stateId, systemOptions } = drawState;
      const options = systemOptions ? { ...own, ...systemOptions } : own;
      const wait = frame.waitForResources;
      const program = frame.shaders.resolve(stateId, {
        formats,
        mirrored: (state & 1) === 1,
        wait,
        options,
        renderStates,
      });
      const shown = this.shownStates[state & 1];
      if (!(program instanceof Promise)) programs.set(state, program);
      else if (wait || shown.has(drawState)) waits.push(program.then((ready) => programs.set(state, ready)));
      else continue;
      shown.add(drawState);
    }
    if (waits.length > 0) return Promise.all(waits).then(() => {});
  }

  override release(): void {
    this.instances?.dispose();
    this.instances = this.drawn = undefined;
    this.programs.clear();
  }

  protected override build(scope: Scope, frame: RenderFrame): void {
    if (this.programs.size === 0 || !this.drawn) return;
    const { view, list } = this.drawn;
    frame.declareSampledOutputs(scope, this.slotBindings);
    scope.setEstimatedItemCount(list.drawCount);
    scope.record(recordDraws, (resources) => this.bind(resources, frame, view, list));
  }

  private bind(resources: ScopeResources, frame: RenderFrame, view: View, list: DrawList): DrawData {
    const { arena, shaders, sceneSrg } = frame;
    const { states, arrays } = frame.scene.drawPackets;
    this.srg.set('instances', this.upload(frame, list.instances));
    this.bindSlots(resources);

    const size = 2 * BINDING_WORDS * states.length;
    const bindings = arena.allocate(4 * size) >> 2;
    const { i32 } = arena.heap;
    i32.fill(0, bindings, bindings + size);
    const shared = [this.srg, view.srg, sceneSrg];
    for (const [state, program] of this.programs) {
      const { srgs } = states[state >> 1] as DrawState;
      const at = bindings + BINDING_WORDS * state;
      i32[at] = program.pipeline.handle;
      for (const group of program.groups) {
        i32[at + 1 + group] = shaders.bindGroup(program, group, srgs ? [...srgs, ...shared] : shared).handle;
      }
    }
    return { words: arrays.words, draws: list.field('draws'), bindings };
  }

  private upload({ storageBuffers }: RenderFrame, instances: Int32Array): Buffer {
    if (!this.instances || this.instances.size < instances.byteLength) {
      const size = Math.max(2 * instances.byteLength, LEAST_INSTANCE_BYTES);
      const larger = storageBuffers.createBuffer({ name: `${this.path} instances`, size });
      this.instances?.dispose();
      this.instances = larger;
    }
    this.instances.write(0, instances);
    return this.instances;
  }
}
