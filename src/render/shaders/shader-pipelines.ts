import { oneLine } from '../../rhi/checks.js';
import type { BindGroupLayout } from '../../rhi/pipelines/bind-group-layout.js';
import type { Pipeline } from '../../rhi/pipelines/pipeline.js';
import type { ShaderDiagnostic } from '../../rhi/pipelines/pipeline-cache.js';
import type { Rhi } from '../../rhi/rhi.js';
import { fail, HeddleError } from '../../shared/errors.js';
import { intern } from '../../shared/identities.js';
import type { GroupLayout, GroupLayouts } from './group-layouts.js';
import type { describeStates } from './render-states.js';
import type { Shader } from './shader.js';
import { maskOf, type VariantId } from './shader-options.js';
import { GROUPS, type ShaderResource } from './shader-resources.js';
import { TypeResolver } from './type-layout.js';
import { OPTION_KEY, variantCode } from './variant-code.js';

/** What a material type adds to a shader: generated WGSL, and the bindings of the material group. */
export interface MaterialInterface {
  /** For messages. */
  readonly description: string;
  readonly code: string;
  /** Empty if the shader reaches none of the code. */
  readonly entries: readonly GPUBindGroupLayoutEntry[];
}

/** One variant's pipeline for one set of states. */
export interface CompiledVariant {
  readonly pipeline: Pipeline;
  /** By group, for those that are filled from shader resource groups. */
  readonly layouts: readonly (GroupLayout | undefined)[];
  /** Rejects with `error`. */
  readonly ready: Promise<void>;
  error?: unknown;
}

const KINDS = {
  SampledTextures: ({ texture }) => texture,
  Samplers: ({ sampler }) => sampler,
  StorageTextures: ({ storageTexture }) => storageTexture,
  UniformBuffers: ({ buffer }) => buffer && (buffer.type ?? 'uniform') === 'uniform',
  StorageBuffers: ({ buffer }) => buffer?.type?.endsWith('storage'),
} satisfies Record<string, (entry: GPUBindGroupLayoutEntry) => unknown>;

function checkLimits(rhi: Rhi, what: string, layouts: readonly BindGroupLayout[]): void {
  const entries = layouts.flatMap((layout) => layout.entries);
  for (const [bit, stage] of ['vertex', 'fragment', 'compute'].entries()) {
    for (const kind of Object.keys(KINDS) as (keyof typeof KINDS)[]) {
      const count = entries.filter((entry) => entry.visibility & (1 << bit) && KINDS[kind](entry)).length;
      const limit = Math.min(...rhi.devices.map(({ limits }) => limits[`max${kind}PerShaderStage`]));
      if (count <= limit) continue;
      const words = kind.replace(/\B[A-Z]/, ' $&').toLowerCase();
      fail('limit-exceeded', `${what} needs ${count} ${words} in its ${stage} stage, but the device allows ${limit}`);
    }
  }
}

/** The pipelines of one shader in one renderer. */
export class ShaderPipelines {
  /** Ones over the options that an entry point reaches. No other option makes a new pipeline. */
  readonly reachedBits: bigint;
  private readonly variants = new Map<string, CompiledVariant>();

  constructor(
    private readonly rhi: Rhi,
    private readonly groupLayouts: GroupLayouts,
    readonly shader: Shader,
  ) {
    const { options, stagesOf } = shader.reflection;
    this.reachedBits = options.reduce((bits, option) => (stagesOf(option.name) ? bits | maskOf(option) : bits), 0n);
  }

  /** Starts compiling the variant that bakes `id`, unless that has been done. `states` is absent for compute. */
  compile(
    id: VariantId,
    states: ReturnType<typeof describeStates> | undefined,
    material: MaterialInterface | undefined,
    materialId: number,
  ): CompiledVariant {
    const mask = id.mask & this.reachedBits;
    const key = id.key & mask;
    return intern(this.variants, `${key} ${mask} ${materialId} ${JSON.stringify(states)}`, () => {
      const { rhi, shader } = this;
      const { name, reflection, rootConstantBytes } = shader;
      const { vertex, fragment, compute } = reflection.entryPoints;
      const { layouts, natives } = this.layOut(mask !== this.reachedBits, material);
      checkLimits(rhi, `shader "${name}"${material?.description ?? ''}`, natives);

      const code = variantCode(reflection, { key, mask }) + (material?.code ?? '');
      const common = { name, code, layouts: natives, rootConstantBytes };
      const { targets, ...fixed } = states ?? {};
      const pipeline = compute
        ? rhi.createComputePipeline({ ...common, compute: { entryPoint: compute } })
        : rhi.createRenderPipeline({
            ...common,
            ...fixed,
            vertex: { entryPoint: vertex },
            fragment: fragment ? { entryPoint: fragment, targets } : undefined,
          });
      const ready = pipeline.ready.catch((error: unknown) => {
        variant.error = this.locate(error);
        throw variant.error;
      });
      ready.catch(() => {});
      const variant: CompiledVariant = { pipeline, layouts, ready };
      return variant;
    });
  }

  dispose(): void {
    for (const { pipeline } of this.variants.values()) pipeline.dispose();
  }

  private layOut(
    readsKey: boolean,
    material?: MaterialInterface,
  ): { layouts: (GroupLayout | undefined)[]; natives: BindGroupLayout[] } {
    const { reflection, resources, isCompute, rootConstantBytes } = this.shader;
    const fixed = { ...reflection.source.layouts };
    // A draw binds the material group whatever its shader reads, so emulated root constants must come after it.
    if (material && (material.entries.length > 0 || rootConstantBytes > 0)) fixed[GROUPS.material] = material.entries;

    const reached: ShaderResource[] = resources.filter(({ entry, group }) => entry.visibility && !fixed[group]);
    if (readsKey) {
      const entry = {
        binding: reflection.keyBinding,
        visibility: isCompute ? 4 : 3,
        buffer: { type: 'uniform' },
      } as const;
      const layout = () => new TypeResolver(OPTION_KEY).layout('vec4u');
      reached.push({ name: OPTION_KEY, group: 0, entry, isOptional: false, layout });
    }
    const length = Math.max(-1, ...reached.map(({ group }) => group), ...Object.keys(fixed).map(Number)) + 1;
    const layouts = Array.from({ length }, (_, index) => {
      const members = reached.filter(({ group }) => group === index);
      return members.length > 0 ? this.groupLayouts.of(members) : undefined;
    });
    const natives = layouts.map((layout, index) => layout?.native ?? this.rhi.bindGroupLayout(fixed[index] ?? []));
    return { layouts, natives };
  }

  /** Turns a line of the joined code into the user's file and line. */
  private locate(error: unknown): unknown {
    const diagnostic = (error as { cause?: ShaderDiagnostic[] }).cause?.[0];
    if (!diagnostic) return error;
    const place = this.shader.reflection.source.locate(diagnostic.line);
    return new HeddleError('shader-error', `${place}: ${oneLine(diagnostic.message)}`, { cause: error });
  }
}
