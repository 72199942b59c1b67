import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { type ConstantValue, pack } from './pack-constants.js';
import { mergeStates, type RenderStates } from './render-states.js';
import { type ShaderOption, type ShaderOptionValues, type VariantId, variantIdOf } from './shader-options.js';
import { type EntryPoints, reflectShader, type ShaderReflection } from './shader-reflection.js';
import type { ShaderResource } from './shader-resources.js';
import type { ShaderModule } from './shader-source.js';
import { type ShaderVariant, type VariantDescriptor, VariantTree } from './variant-tree.js';

/** What a {@link Shader} is made from. */
export interface ShaderDescriptor extends ShaderModule {
  /** Default: the source's only function for each stage. */
  readonly entryPoints?: EntryPoints;
  readonly renderStates?: RenderStates;
  /** The draw list that a material's draws with this shader go to. */
  readonly drawList?: string;
  /** Variants that draw in place of the root while a fully baked one compiles. */
  readonly variants?: readonly VariantDescriptor[];
}

const FIELDS: OptionNames<ShaderDescriptor> = {
  name: 0,
  source: 0,
  imports: 0,
  layouts: 0,
  entryPoints: 0,
  renderStates: 0,
  drawList: 0,
  variants: 0,
};

/**
 * WGSL with resource groups and options. It belongs to no device: each renderer compiles the variants that it draws.
 * Main thread only.
 *
 * @example
 * ```ts
 * const shader = new Shader({ name: 'tint.wgsl', source, imports: [viewModule], renderStates: { blend: 'additive' } });
 * ```
 */
export class Shader extends Owned {
  readonly name: string;
  readonly drawList: string | undefined;
  readonly renderStates: RenderStates;
  /** By name, in their order. */
  readonly options: ReadonlyMap<string, ShaderOption>;
  /** @internal */
  readonly resources: readonly ShaderResource[];
  readonly isCompute: boolean;
  /** NaN where a size is not a plain constant. */
  readonly workgroupSize: readonly [number, number, number];
  /** The size of its `var<immediate>`, or 0. */
  readonly rootConstantBytes: number;
  /** @internal */
  readonly reflection: ShaderReflection;
  /** @internal */
  readonly variants: VariantTree;
  private disposed = false;

  constructor(descriptor: ShaderDescriptor) {
    super();
    checkOptions('a shader', descriptor, FIELDS);
    this.name = descriptor.name;
    this.drawList = descriptor.drawList;
    this.renderStates = Object.freeze(mergeStates({}, descriptor.renderStates));
    this.reflection = reflectShader(descriptor, descriptor.entryPoints);
    const { options, resources, entryPoints, workgroupSize, rootConstants } = this.reflection;
    this.options = new Map(options.map((option) => [option.name, option]));
    this.resources = resources;
    this.isCompute = !!entryPoints.compute;
    this.workgroupSize = workgroupSize;
    this.rootConstantBytes = rootConstants?.size ?? 0;
    const list = descriptor.variants?.map(({ stableId, options }) => ({ stableId, ...this.variantId(options) }));
    this.variants = new VariantTree(this.name, options, list ?? []);
  }

  get isDisposed(): boolean {
    return this.disposed;
  }

  /** The id that specifies these options. An unknown option or value is an error. */
  variantId(values: ShaderOptionValues): VariantId {
    for (const name of Object.keys(values)) {
      if (!this.options.has(name)) fail('not-found', `shader "${this.name}" has no option "${name}"`);
    }
    return variantIdOf(this.options.values(), values);
  }

  /** The listed variant that bakes the most of the id's options and no others, or else the root. */
  findVariantStableId(id: VariantId): ShaderVariant {
    return this.variants.find(id);
  }

  /** The bytes of the shader's `var<immediate>`, for `setRootConstants`. */
  packRootConstants(value: ConstantValue): Uint8Array<ArrayBuffer> {
    const { rootConstants } = this.reflection;
    if (!rootConstants) fail('invalid-operation', `shader "${this.name}" uses no root constants`);
    return pack(rootConstants, value, 'root constants');
  }

  /** Lets every renderer drop this shader's pipelines. Drawing with it afterwards is an error. */
  dispose(): void {
    this.disposed = true;
  }
}
