import type { ScopeResources } from '../../main/execution/scope-resources.js';
import { fail } from '../../shared/errors.js';
import type { RenderFrame } from '../frame.js';
import type { RenderStates } from '../shaders/render-states.js';
import { Shader } from '../shaders/shader.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { ShaderResourceGroup, type SrgValue } from '../shaders/shader-resource-group.js';
import type { Program } from '../shaders/shader-state.js';
import type { BoundPipeline } from './jobs/pass-jobs.js';
import { Pass } from './pass.js';
import type { PassOptions } from './pass-options.js';

/** What full-screen and compute passes are made from. */
export interface ShaderPassOptions extends PassOptions {
  shader: Shader;
  /** First values for the pass's shader resource group, by name. Change them later with `pass.srg.set`. */
  constants?: Readonly<Record<string, SrgValue>>;
  shaderOptions?: ShaderOptionValues;
  renderStates?: RenderStates;
  /** Whose view resource group the shader sees. Default: the pipeline's main view. */
  viewTag?: string;
}

/** A pass that runs one shader, which sees the pass, view and scene resource groups. Main thread only. */
export abstract class ShaderPass extends Pass {
  readonly shader: Shader;
  /** Whose view resource group the shader sees. Undefined for the main view's. */
  viewTag: string | undefined;
  private stateId: number | undefined;
  private program: Program | undefined;
  private readonly srgs: ShaderResourceGroup[] = [];

  /** @internal */
  constructor(options: ShaderPassOptions, stage: 'compute' | 'vertex') {
    super(options);
    const { shader, constants = {} } = options;
    if (!(shader instanceof Shader) || shader.isCompute !== (stage === 'compute')) {
      fail('invalid-argument', `pass "${this.name}" needs a Shader with a ${stage} entry point`);
    }
    if (shader.rootConstantBytes > 0) {
      fail(
        'unsupported',
        `pass "${this.name}" sets no root constants; declare those of "${shader.name}" with @srg(pass)`,
      );
    }
    this.shader = shader;
    this.viewTag = options.viewTag;
    this.shaderOptions = options.shaderOptions;
    this.renderStates = options.renderStates;
    // A group that knows the shader refuses unknown names and wrong sizes.
    const checked = new ShaderResourceGroup('pass', { name: this.name, shader });
    for (const [name, value] of Object.entries(constants)) {
      checked.set(name, value);
      this.srg.set(name, value);
    }
  }

  /** Gets the pipeline. It waits even on a canvas, since the passes after it need what it writes. */
  override prepare({ shaders, waitForResources }: RenderFrame): void | Promise<void> {
    const { shader, shaderOptions, renderStates } = this;
    this.stateId ??= shaders.stateOf(shader, { renderStates: this.forcedStates() });
    const program = shaders.resolve(this.stateId, {
      formats: shader.isCompute ? undefined : this.formats,
      wait: waitForResources,
      options: shaderOptions,
      renderStates,
    });
    if (program instanceof Promise) {
      return program.then((ready) => {
        this.program = ready;
      });
    }
    this.program = program;
  }

  override release(): void {
    this.stateId = undefined;
    this.program = undefined;
  }

  protected override resolved(): void {
    this.stateId = undefined;
  }

  /** The pipeline and bind groups of this frame, for a record job. @internal */
  protected bindPipeline(resources: ScopeResources, { shaders, sceneSrg }: RenderFrame): BoundPipeline {
    this.bindSlots(resources);
    const { srgs } = this;
    const view = this.pipeline?.findView(this.viewTag);
    srgs.length = 0;
    srgs.push(this.srg);
    if (view) srgs.push(view.srg);
    srgs.push(sceneSrg);
    const program = this.program as Program;
    const bindGroups = program.groups.map((group) => shaders.bindGroup(program, group, srgs).handle);
    return { pipeline: program.pipeline.handle, groups: program.groups, bindGroups };
  }

  private forcedStates(): RenderStates | undefined {
    const onlyReadsDepth = this.slotBindings.some(({ slot }) => slot.usage === 'depthStencil' && slot.type === 'input');
    return onlyReadsDepth ? { depthWrite: false } : undefined;
  }
}
