import { fail } from '../../shared/errors.js';
import { withInputAndOutput } from './input-and-output.js';
import { Pass } from './pass.js';
import type { PassOptions } from './pass-options.js';

/** Averages the samples of `Input` into `Output`, in the GPU's fixed way. Main thread only. */
export class MSAAResolvePass extends Pass {
  constructor(options: PassOptions) {
    super(withInputAndOutput(options, { usage: 'color' }, { usage: 'resolve' }));
  }

  /** @internal */
  protected override resolved(): void {
    if (this.formats.sampleCount !== 1) return;
    fail('invalid-argument', `pass "${this.path}" has no multisampled input; disable it to forward the input as it is`);
  }
}
