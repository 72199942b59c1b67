import { FullScreenTrianglePass } from '../passes/full-screen-triangle-pass.js';
import { MSAAResolvePass } from '../passes/msaa-resolve-pass.js';
import { ParentPass } from '../passes/parent-pass.js';
import type { PassOptions } from '../passes/pass-options.js';
import backdrop from './backdrop.wgsl';
import { createDownsample, mipView } from './mip-step.js';
import { postShader, SOURCE_SLOT, TARGET_SLOT } from './post-shaders.js';

/** Copies what is drawn so far, over the background colour, into a mip chain for surfaces that light passes through. */
export class BackdropPass extends ParentPass {
  /** Premultiplied, in the input's units. */
  background: readonly number[] = [0, 0, 0, 0];
  private readonly resolve = this.addChild(
    new MSAAResolvePass({ name: 'Resolve', enabled: false, connections: { Input: 'Parent.Input' } }),
  );
  private readonly copy = this.addChild(
    new FullScreenTrianglePass({
      name: 'Copy',
      shader: postShader('backdrop', backdrop),
      slots: [SOURCE_SLOT, { ...TARGET_SLOT, view: mipView(0) }],
      connections: { Input: 'Resolve.Output', Output: 'Parent.Chain' },
    }),
  );
  private readonly steps: FullScreenTrianglePass[] = [];

  constructor(options: Pick<PassOptions, 'name' | 'connections' | 'runsWhen'>) {
    super({
      ...options,
      slots: [
        { name: 'Input', type: 'input' },
        { name: 'Output', type: 'output' },
      ],
      images: [{ name: 'Chain', sizeSource: 'This.Input', mipLevels: 'full' }],
      connections: { ...options.connections, Output: 'This.Chain' },
    });
  }

  protected override resolved(): void {
    const { steps } = this;
    const stepCount = (this.attachment('Output')?.mipLevels ?? 1) - 1;
    this.resolve.enabled = this.attachment('Input')?.sampleCount !== 1;
    for (const step of steps.splice(stepCount)) this.removeChild(step);
    while (steps.length < stepCount) steps.push(this.addChild(createDownsample(steps.length + 1)));
  }

  override prepare(): void {
    this.copy.srg.set('background', this.background);
  }
}
