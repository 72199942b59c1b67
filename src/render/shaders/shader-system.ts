import type { BindGroup } from '../../rhi/pipelines/bind-group.js';
import type { Rhi } from '../../rhi/rhi.js';
import { fail } from '../../shared/errors.js';
import { Identities, intern } from '../../shared/identities.js';
import { TextureSystem } from '../textures/texture-system.js';
import { GroupLayouts } from './group-layouts.js';
import { mergeStates, type RenderStates } from './render-states.js';
import type { Shader } from './shader.js';
import type { ShaderOptionValues } from './shader-options.js';
import { type MaterialInterface, ShaderPipelines } from './shader-pipelines.js';
import type { ShaderResourceGroup } from './shader-resource-group.js';
import { type Program, type ResolveOptions, ShaderState } from './shader-state.js';
import { SrgBinder } from './srg-binder.js';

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

/** A renderer's pipelines, and the bind groups that shader resource groups fill. Main thread only. */
export class ShaderSystem {
  /** @internal */
  readonly rhi: Rhi;
  /** @internal */
  readonly textures: TextureSystem;
  private readonly onReady: () => void;
  private readonly groupLayouts: GroupLayouts;
  private readonly binder: SrgBinder;
  private readonly ids = new Identities();
  private readonly shaders = new Map<Shader, ShaderPipelines>();
  private readonly materialIds = new Map<string, number>();
  private readonly stateIds = new Map<string, number>();
  private readonly states: (ShaderState | undefined)[] = [];

  /** `onReady` asks for another frame, because something that frames have done without is ready or has failed. @internal */
  constructor(rhi: Rhi, onReady: () => void = () => {}) {
    this.rhi = rhi;
    this.onReady = onReady;
    this.textures = new TextureSystem(rhi, onReady);
    this.groupLayouts = new GroupLayouts(rhi);
    this.binder = new SrgBinder(rhi, this.textures);
  }

  /** A small number for a shader with options, render states and a topology. Equal states get the same one. */
  stateOf(shader: Shader, state: StateOptions = {}): number {
    const { options = {}, renderStates, topology = 'triangle-list', material } = state;
    if (shader.isDisposed) fail('disposed', `shader "${shader.name}" was disposed of`);
    const pipelines = intern(this.shaders, shader, () => new ShaderPipelines(this.rhi, this.groupLayouts, shader));
    const given = shader.variantId(options);
    const id = { key: given.key & pipelines.reachedBits, mask: given.mask & pipelines.reachedBits };
    const states = mergeStates(shader.renderStates, renderStates);
    const materialKey = material ? material.code + JSON.stringify(material.entries) : '';
    const materialId = intern(this.materialIds, materialKey, () => this.materialIds.size);
    const key = `${this.ids.of(shader)} ${id.key} ${id.mask} ${topology} ${materialId} ${JSON.stringify(states)}`;
    return intern(this.stateIds, key, () => {
      const fixed = { id, renderStates: states, topology, material, materialId };
      return this.states.push(new ShaderState(pipelines, fixed, this.onReady)) - 1;
    });
  }

  /**
   * The best pipeline that is ready for a state, or a promise if none is. Without `wait` that may be the root or a listed
   * variant, so ask again each frame, and the promise may be dropped. A compile error rejects
   * the promise, and is thrown from then on.
   */
  resolve(stateId: number, options: ResolveOptions = {}): Program | Promise<Program> {
    const state = this.states[stateId] ?? fail('stale-handle', `the shader of state ${stateId} was disposed of`);
    return state.resolve(options);
  }

  /**
   * One of a program's groups, with each input taken from the first SRG that has its name. Uploads the constants that
   * changed. Ask in every frame that uses it: what goes unasked for about 64 frames is freed.
   */
  bindGroup(program: Program, group: number, srgs: readonly ShaderResourceGroup[]): BindGroup {
    const { pipeline, keySrg, variant } = program;
    const layout = variant.layouts[group];
    if (!layout) fail('not-found', `shader "${pipeline.name}" takes no shader resource group at ${group}`);
    return this.binder.bind(pipeline.name, layout, keySrg && group === 0 ? [...srgs, keySrg] : srgs);
  }

  /** Has the SRG's textures uploaded with those of the materials, so that this very frame can show them. @internal */
  admit(srg: ShaderResourceGroup): void {
    this.binder.admit(srg);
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
}
