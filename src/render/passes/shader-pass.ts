import type { ScopeResources } from '../../main/execution/scope-resources.js';
import { fail } from '../../shared/errors.js';
import type { RenderStates } from '../shaders/render-states.js';
import { Shader } from '../shaders/shader.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { ShaderResourceGroup, type SrgValue } from '../shaders/shader-resource-group.js';
import type { Program } from '../shaders/shader-system.js';
import type { BoundPipeline } from './jobs/pass-jobs.js';
import { Pass } from './pass.js';
import type { PassFrame } from './pass-frame.js';
import type { PassOptions } from './pass-options.js';

export interface ShaderPassOptions extends PassOptions {
  shader: Shader;
  /** First values for the pass's shader resource group, by name. Change them later with `pass.srg.set`. */
  constants?: Readonly<Record<string, SrgValue>>;
  shaderOptions?: ShaderOptionValues;
  renderStates?: RenderStates;
  /** Whose view resource group the shader sees. Default: the pipeline's main view. */
  viewTag?: string;
}

/** A pass that runs one shader, which sees the pass, view and scene resource groups. Main thread. */
export abstract class ShaderPass extends Pass {
  readonly shader: Shader;
  viewTag: string | undefined;
  private stateId: number | undefined;
  private program: Program | undefined;
  private readonly srgs: ShaderResourceGroup[] = [];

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

  // It waits even on a canvas, since the passes after it need what it writes.
  override prepare({ shaders, waitForResources }: PassFrame): void | Promise<void> {
    const { shader, shaderOptions, renderStates } = this;
    this.stateId ??= shaders.stateOf(shader, { renderStates: this.forcedStates() });
    const formats = shader.isCompute ? undefined : this.formats;
    const program = shaders.resolve(this.stateId, false, formats, {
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

  /** The pipeline and bind groups of this frame, for a record job. */
  protected bindPipeline(resources: ScopeResources, { shaders, sceneSrg }: PassFrame): BoundPipeline {
    this.bindSlots(resources);
    const { srgs, pipeline } = this;
    const view = pipeline?.views.get(this.viewTag ?? pipeline.mainViewTag);
    srgs.length = 0;
    srgs.push(this.srg);
    if (view) srgs.push(view.srg);
    if (sceneSrg) srgs.push(sceneSrg);
    const program = this.program as Program;
    const bindGroups = program.groups.map((group) => shaders.bindGroup(program, group, srgs).handle);
    return { pipeline: program.pipeline.handle, groups: program.groups, bindGroups };
  }

  private forcedStates(): RenderStates | undefined {
    const onlyReadsDepth = this.bindings.some(({ slot }) => slot.usage === 'depthStencil' && slot.type === 'input');
    return onlyReadsDepth ? { depthWrite: false } : undefined;
  }
}
