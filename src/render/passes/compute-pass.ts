import type { Scope } from '../../main/graph/scope.js';
import { checkInteger } from '../../rhi/checks.js';
import { fail } from '../../shared/errors.js';
import { dispatch } from './jobs/pass-jobs.js';
import type { PassFrame } from './pass-frame.js';
import { ShaderPass, type ShaderPassOptions } from './shader-pass.js';

export interface ComputePassOptions extends ShaderPassOptions {
  /** How many invocations are wanted along x, y and z. Default: one for each pixel of the pass's size. */
  threads?: readonly number[];
}

/** Dispatches a compute shader, in whole workgroups. A slot of usage `'indirect'` gives their counts instead. Main thread. */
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

  get threads(): readonly number[] | undefined {
    return this.threadCounts;
  }

  set threads(threads: readonly number[] | undefined) {
    this.threadCounts = threads?.map((count) => checkInteger(`a thread count of pass "${this.name}"`, count, 0));
  }

  protected override build(scope: Scope, frame: PassFrame): void {
    const threads = this.threadCounts ?? [this.width, this.height];
    const workgroups = this.shader.workgroupSize.map((size, axis) => Math.ceil((threads[axis] ?? 1) / size));
    const indirect = this.bindings.find(({ slot }) => slot.usage === 'indirect')?.attachment.id;
    scope.record(dispatch, (resources) => ({
      bound: this.bindPipeline(resources, frame),
      workgroups,
      indirect: indirect === undefined ? undefined : resources.buffer(indirect).handle,
    }));
  }
}
