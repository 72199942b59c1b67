import type { Scope } from '../../main/graph/scope.js';
import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import type { RenderFrame } from '../frame.js';
import { dispatch } from './jobs/pass-jobs.js';
import { ShaderPass, type ShaderPassOptions } from './shader-pass.js';

/** What a {@link ComputePass} is made from. */
export interface ComputePassOptions extends ShaderPassOptions {
  /** How many invocations are wanted along x, y and z. Default: one for each pixel of the pass's size. */
  threads?: readonly number[];
}

/** Dispatches a compute shader, in whole workgroups. A slot of usage `'indirect'` gives their counts instead. Main thread only. */
export class ComputePass extends ShaderPass {
  private threadCounts: readonly number[] | undefined;

  constructor(options: ComputePassOptions) {
    super(options, 'compute');
    if (this.shader.workgroupSize.some(Number.isNaN)) {
      fail(
        'invalid-argument',
        `pass "${this.name}" needs plain numbers in the @workgroup_size of "${this.shader.name}"`,
      );
    }
    this.threads = options.threads;
  }

  /** Undefined for one invocation a pixel. */
  get threads(): readonly number[] | undefined {
    return this.threadCounts;
  }

  set threads(threads: readonly number[] | undefined) {
    this.threadCounts = threads?.map((count) => checkInteger(`a thread count of pass "${this.name}"`, count, 0));
  }

  /** @internal */
  protected override build(scope: Scope, frame: RenderFrame): void {
    const threads = this.threadCounts ?? [this.width, this.height];
    const workgroups = this.shader.workgroupSize.map((size, axis) => Math.ceil((threads[axis] ?? 1) / size));
    const indirect = this.slotBindings.find(({ slot }) => slot.usage === 'indirect')?.attachment.id;
    scope.record(dispatch, (resources) => ({
      bound: this.bindPipeline(resources, frame),
      workgroups,
      indirect: indirect === undefined ? undefined : resources.buffer(indirect).handle,
    }));
  }
}
