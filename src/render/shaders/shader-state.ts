import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import { fail } from '../../shared/errors.js';
import { intern } from '../../shared/identities.js';
import { describeStates, mergeStates, type RenderStates, type TargetFormats } from './render-states.js';
import { maskOf, type ShaderOption, type ShaderOptionValues, type VariantId, variantIdOf } from './shader-options.js';
import type { CompiledVariant, MaterialInterface, ShaderPipelines } from './shader-pipelines.js';
import { ShaderResourceGroup } from './shader-resource-group.js';
import { OPTION_KEY } from './variant-code.js';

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

/** All that a state fixes. */
export interface FixedState {
  readonly id: VariantId;
  readonly renderStates: RenderStates;
  readonly topology: GPUPrimitiveTopology;
  readonly material: MaterialInterface | undefined;
  readonly materialId: number;
}

interface Request {
  /** A copy of what was asked for. `values` are those of the open options. */
  readonly formats: TargetFormats | undefined;
  readonly values: readonly unknown[];
  readonly statesKey: string | undefined;
  readonly baked: Program;
  readonly promise: Promise<Program>;
  /** Starts the variants that can draw meanwhile. Best first. */
  readonly compileStandIns: () => Program[];
  standIns?: { programs: Program[]; first: Promise<Program> };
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

function isSameFormats(a: TargetFormats | undefined, b: TargetFormats | undefined): boolean {
  if (!a || !b) return a === b;
  for (let at = 0; at < a.colorFormats.length; at++) if (a.colorFormats[at] !== b.colorFormats[at]) return false;
  return (
    a.colorFormats.length === b.colorFormats.length &&
    a.depthFormat === b.depthFormat &&
    a.sampleCount === b.sampleCount
  );
}

/** A shader with some options and its render states, and the programs that passes have made of it. */
export class ShaderState {
  /** The options that are left to the pass. */
  private readonly open: readonly ShaderOption[];
  private readonly requests = new Map<string, Request>();
  /** The last request, and the last mirrored one. Most frames repeat them, and then no key is built. */
  private readonly recent: (Request | undefined)[] = [undefined, undefined];

  constructor(
    readonly pipelines: ShaderPipelines,
    private readonly fixed: FixedState,
    private readonly onReady: () => void,
  ) {
    const { shader, reachedBits } = pipelines;
    this.open = shader.reflection.options.filter((option) => maskOf(option) & reachedBits & ~fixed.id.mask);
  }

  resolve(wanted: ResolveOptions): Program | Promise<Program> {
    const request = this.find(wanted);
    const { baked, promise } = request;
    if (baked.pipeline.isReady) return baked;
    if (baked.variant.error) throw baked.variant.error;
    if (wanted.wait) return promise;
    if (!request.standIns) {
      const programs = request.compileStandIns();
      // A stand-in that does not compile is no loss: the baked variant's verdict is the one that counts.
      const settled = programs.map((program) => program.variant.ready.then(() => program).catch(() => promise));
      request.standIns = { programs, first: handled(Promise.race([promise, ...settled])) };
      for (const ready of [promise, ...settled]) ready.then(this.onReady, this.onReady);
    }
    return request.standIns.programs.find(({ pipeline }) => pipeline.isReady) ?? request.standIns.first;
  }

  private find(wanted: ResolveOptions): Request {
    const { open, recent } = this;
    const { formats, options, renderStates } = wanted;
    const side = wanted.mirrored ? 1 : 0;
    const statesKey = renderStates && JSON.stringify(renderStates);
    const last = recent[side];
    if (last && last.statesKey === statesKey && isSameFormats(last.formats, formats)) {
      let same = 0;
      while (same < open.length && options?.[open[same].name] === last.values[same]) same++;
      if (same === open.length) return last;
    }
    const values = open.map(({ name }) => options?.[name]);
    const key = JSON.stringify([
      side,
      formats?.colorFormats,
      formats?.depthFormat,
      formats?.sampleCount,
      values,
      statesKey,
    ]);
    const copy = formats && { ...formats, colorFormats: [...formats.colorFormats] };
    recent[side] = intern(this.requests, key, () => ({ formats: copy, values, statesKey, ...this.compile(wanted) }));
    return recent[side];
  }

  private compile({ formats, mirrored = false, options = {}, renderStates: overrides }: ResolveOptions) {
    const { pipelines, fixed } = this;
    const { material, materialId } = fixed;
    const { shader, reachedBits } = pipelines;
    if (!formats && !shader.isCompute) fail('invalid-argument', `shader "${shader.name}" draws, so it needs formats`);
    const renderStates = mergeStates(fixed.renderStates, overrides);
    const states = shader.isCompute
      ? undefined
      : formats && describeStates(renderStates, fixed.topology, mirrored, formats);

    const open = variantIdOf(this.open, options);
    let key = fixed.id.key | open.key;
    for (const option of shader.options.values()) {
      if (!(maskOf(option) & (fixed.id.mask | open.mask)))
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
