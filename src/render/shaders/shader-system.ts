import type { BindGroup } from '../../rhi/pipelines/bind-group.js';
import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import type { Rhi } from '../../rhi/rhi.js';
import { fail } from '../../shared/errors.js';
import { Identities, intern } from '../../shared/identities.js';
import { TextureSystem } from '../textures/texture-system.js';
import { describeStates, mergeStates, type RenderStates, type TargetFormats } from './render-states.js';
import type { Shader } from './shader.js';
import { maskOf, type ShaderOption, type ShaderOptionValues, type VariantId, variantIdOf } from './shader-options.js';
import { type CompiledVariant, type MaterialInterface, ShaderPipelines } from './shader-pipelines.js';
import { ShaderResourceGroup } from './shader-resource-group.js';
import { SrgBinder } from './srg-binder.js';
import { OPTION_KEY } from './variant-code.js';

/** What `ShaderSystem.stateOf` fixes besides the shader. */
export interface StateOptions {
  /** A pass cannot change an option that is given here. */
  options?: ShaderOptionValues;
  /** These override the shader's. */
  renderStates?: RenderStates;
  /** Default `'triangle-list'`. */
  topology?: GPUPrimitiveTopology;
  /** @internal */
  material?: MaterialInterface;
}

/** What a pass adds to a state, to make it a pipeline. */
export interface ResolveOptions {
  /** What it draws to. A compute shader needs none. */
  formats?: TargetFormats;
  /** Swaps the front face, for an object whose transform turns it inside out. Default false. */
  mirrored?: boolean;
  /** Accept only the fully baked variant, and compile no other. Default false. */
  wait?: boolean;
  /** The pass's system options. Those that the shader lacks, or that the state gives, are left out. */
  options?: ShaderOptionValues;
  /** These override the state's. */
  renderStates?: RenderStates;
}

/** A pipeline that is ready, with what it takes to bind for it. */
export interface Program {
  readonly pipeline: Pipeline;
  /** The groups that `ShaderSystem.bindGroup` fills. */
  readonly groups: readonly number[];
  /** Whether it is the variant that bakes no option. */
  readonly isRoot: boolean;
  /** False for a variant that stands in while the right one compiles. */
  readonly isFullyBaked: boolean;
  /** @internal */
  readonly variant: CompiledVariant;
  /** Holds the options that are not baked. @internal */
  readonly keySrg?: ShaderResourceGroup;
}

interface Request {
  readonly baked: Program;
  readonly promise: Promise<Program>;
  /** Starts the variants that can draw meanwhile. Best first. */
  readonly compileStandIns: () => Program[];
  standIns?: { programs: Program[]; first: Promise<Program> };
}

interface State {
  readonly pipelines: ShaderPipelines;
  readonly id: VariantId;
  /** The options that are left to the pass. */
  readonly open: readonly ShaderOption[];
  readonly renderStates: RenderStates;
  readonly topology: GPUPrimitiveTopology;
  readonly material?: MaterialInterface;
  readonly materialId: number;
  readonly requests: Map<string, Request>;
}

function programOf(variant: CompiledVariant, isRoot: boolean, keySrg?: ShaderResourceGroup): Program {
  const groups = variant.layouts.flatMap((layout, group) => (layout ? group : []));
  return { pipeline: variant.pipeline, groups, isRoot, isFullyBaked: !keySrg, variant, keySrg };
}

/** For a promise that a caller may drop. */
function handled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {});
  return promise;
}

/** A renderer's pipelines, and the bind groups that shader resource groups fill. Main thread only. */
export class ShaderSystem {
  /** @internal */
  readonly rhi: Rhi;
  /** @internal */
  readonly textures: TextureSystem;
  private readonly onReady: () => void;
  private readonly binder: SrgBinder;
  private readonly ids = new Identities();
  private readonly shaders = new Map<Shader, ShaderPipelines>();
  private readonly materialIds = new Map<string, number>();
  private readonly stateIds = new Map<string, number>();
  private readonly states: (State | undefined)[] = [];

  /** `onReady` asks for another frame, because something that frames have done without is ready or has failed. @internal */
  constructor(rhi: Rhi, onReady: () => void = () => {}) {
    this.rhi = rhi;
    this.onReady = onReady;
    this.textures = new TextureSystem(rhi, onReady);
    this.binder = new SrgBinder(rhi, this.textures);
  }

  /** A small number for a shader with options, render states and a topology. Equal states get the same one. */
  stateOf(shader: Shader, state: StateOptions = {}): number {
    const { options = {}, renderStates, topology = 'triangle-list', material } = state;
    if (shader.isDisposed) fail('disposed', `shader "${shader.name}" was disposed of`);
    const pipelines = intern(this.shaders, shader, () => new ShaderPipelines(this.rhi, this.binder, shader));
    const given = shader.variantId(options);
    const id = { key: given.key & pipelines.reachedBits, mask: given.mask & pipelines.reachedBits };
    const states = mergeStates(shader.renderStates, renderStates);
    const materialKey = material ? material.code + JSON.stringify(material.entries) : '';
    const materialId = intern(this.materialIds, materialKey, () => this.materialIds.size);
    const key = `${this.ids.of(shader)} ${id.key} ${id.mask} ${topology} ${materialId} ${JSON.stringify(states)}`;
    return intern(this.stateIds, key, () => {
      const open = shader.reflection.options.filter((option) => maskOf(option) & pipelines.reachedBits & ~id.mask);
      const state = { pipelines, id, open, renderStates: states, topology, material, materialId, requests: new Map() };
      return this.states.push(state) - 1;
    });
  }

  /**
   * The best pipeline that is ready for a state, or a promise if none is. Without `wait` that may be the root or a listed
   * variant, so ask again each frame, and the promise may be dropped. A compile error rejects
   * the promise, and is thrown from then on.
   */
  resolve(
    stateId: number,
    { formats, mirrored = false, wait, options, renderStates }: ResolveOptions = {},
  ): Program | Promise<Program> {
    const state = this.states[stateId] ?? fail('stale-handle', `the shader of state ${stateId} was disposed of`);
    let key = `${mirrored} ${formats?.colorFormats} ${formats?.depthFormat} ${formats?.sampleCount}`;
    for (const { name } of state.open) key += ` ${options?.[name]}`;
    if (renderStates) key += JSON.stringify(renderStates);
    let request = state.requests.get(key);
    if (!request) {
      request = this.request(state, mirrored, formats, options ?? {}, renderStates);
      state.requests.set(key, request);
    }

    const { baked, promise } = request;
    if (baked.pipeline.isReady) return baked;
    if (baked.variant.error) throw baked.variant.error;
    if (wait) return promise;
    if (!request.standIns) {
      const programs = request.compileStandIns();
      // A stand-in that does not compile is no loss: the baked variant's verdict is the one that counts.
      const settled = programs.map((program) => program.variant.ready.then(() => program).catch(() => promise));
      request.standIns = { programs, first: handled(Promise.race([promise, ...settled])) };
      for (const ready of [promise, ...settled]) ready.then(this.onReady, this.onReady);
    }
    return request.standIns.programs.find(({ pipeline }) => pipeline.isReady) ?? request.standIns.first;
  }

  /**
   * One of a program's groups, with each input taken from the first SRG that has its name. Uploads the constants that
   * changed. Ask in every frame that uses it: what goes unasked for 64 frames is freed.
   */
  bindGroup(program: Program, group: number, srgs: readonly ShaderResourceGroup[]): BindGroup {
    const { pipeline, keySrg, variant } = program;
    const layout = variant.layouts[group];
    if (!layout) fail('not-found', `shader "${pipeline.name}" takes no shader resource group at ${group}`);
    return this.binder.bind(pipeline.name, layout, keySrg && group === 0 ? [keySrg, ...srgs] : srgs);
  }

  /** Frees what recent frames have not used, and the pipelines of disposed shaders. @internal */
  endFrame(): void {
    this.binder.endFrame();
    for (const pipelines of this.shaders.values()) if (pipelines.shader.isDisposed) this.drop(pipelines);
  }

  /** @internal */
  dispose(): void {
    for (const pipelines of this.shaders.values()) this.drop(pipelines);
    this.binder.dispose();
    this.textures.dispose();
  }

  private drop(pipelines: ShaderPipelines): void {
    pipelines.dispose();
    this.shaders.delete(pipelines.shader);
    for (const [key, stateId] of this.stateIds) {
      if (this.states[stateId]?.pipelines !== pipelines) continue;
      this.states[stateId] = undefined;
      this.stateIds.delete(key);
    }
  }

  private request(
    state: State,
    mirrored: boolean,
    formats: TargetFormats | undefined,
    options: ShaderOptionValues,
    overrides?: RenderStates,
  ): Request {
    const { pipelines, material, materialId } = state;
    const { shader, reachedBits } = pipelines;
    if (!formats && !shader.isCompute) fail('invalid-argument', `shader "${shader.name}" draws, so it needs formats`);
    const renderStates = mergeStates(state.renderStates, overrides);
    const states = shader.isCompute
      ? undefined
      : formats && describeStates(renderStates, state.topology, mirrored, formats);

    const open = variantIdOf(state.open, options);
    let key = state.id.key | open.key;
    for (const option of shader.options.values()) {
      if (!(maskOf(option) & (state.id.mask | open.mask)))
        key |= BigInt(option.defaultIndex) << BigInt(option.bitOffset);
    }
    const id = { key, mask: -1n };
    const baked = programOf(pipelines.compile(id, states, material, materialId), reachedBits === 0n);

    const compileStandIns = (): Program[] => {
      // The key lies in group 0, which must therefore be ours to lay out.
      if (shader.reflection.source.layouts[0]) return [];
      const words = [0n, 32n, 64n, 96n].map((shift) => Number(BigInt.asUintN(32, key >> shift)));
      const keySrg = new ShaderResourceGroup('draw').set(OPTION_KEY, words);
      keySrg.compile();
      return [...new Set([shader.variants.find(id), shader.variants.root])]
        .filter(({ mask }) => reachedBits & ~mask)
        .map((variant) => programOf(pipelines.compile(variant, states, material, materialId), variant.isRoot, keySrg));
    };
    return { baked, promise: handled(baked.variant.ready.then(() => baked)), compileStandIns };
  }
}
