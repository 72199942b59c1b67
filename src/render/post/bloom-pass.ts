import { ParentPass } from '../passes/parent-pass.js';
import type { PassOptions } from '../passes/pass-options.js';
import { createDownsample, createUpsample } from './mip-step.js';
import { checkPositive } from './pipeline-settings.js';

const MAX_LEVELS = 8;
/** The coarsest level is about this many texels across, so a glow is the same share of a picture of any size. */
const COARSEST_SIZE = 8;

/** What a {@link BloomPass} is made from. */
export interface BloomPassOptions extends Pick<PassOptions, 'name' | 'enabled' | 'connections'> {
  /** Default 1. */
  threshold?: number;
}

/** Gives, in `Output`, a wide blur at half size of the light in `Input` that is above a threshold. Main thread only. */
export class BloomPass extends ParentPass {
  private least = 1;
  private levels = 0;

  constructor(options: BloomPassOptions) {
    super({
      ...options,
      slots: [
        { name: 'Input', type: 'input' },
        { name: 'Output', type: 'output' },
      ],
      images: [{ name: 'Chain', sizeSource: 'This.Input', sizeMultipliers: [0.5, 0.5], mipLevels: MAX_LEVELS }],
      connections: { ...options.connections, Output: 'This.Chain' },
    });
    this.threshold = options.threshold ?? 1;
  }

  /** In the input's units, and above 0. */
  get threshold(): number {
    return this.least;
  }

  set threshold(threshold: number) {
    this.least = checkPositive(`the threshold of pass "${this.name}"`, threshold);
  }

  /** @internal */
  override update(): void {
    const halvings = Math.round(Math.log2(Math.min(this.width, this.height) / COARSEST_SIZE));
    const levels = Math.min(Math.max(1, halvings + 1), MAX_LEVELS);
    if (levels !== this.levels) {
      for (const child of this.children) this.removeChild(child);
      for (let level = 0; level < levels; level++) this.addChild(createDownsample(level));
      for (let level = levels - 2; level >= 0; level--) this.addChild(createUpsample(level));
      this.levels = levels;
    }
    this.children[0].srg.set('threshold', this.threshold);
  }
}
