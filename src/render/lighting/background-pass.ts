import { FullScreenTrianglePass } from '../passes/full-screen-triangle-pass.js';
import type { PassOptions } from '../passes/pass-options.js';
import { Shader } from '../shaders/shader.js';
import { environmentModule } from './modules.js';
import source from './wgsl/background.wgsl';

/** What a {@link BackgroundPass} is made from. */
export interface BackgroundPassOptions extends Omit<PassOptions, 'slots'> {
  /** The view that it is the background of. Default: the pipeline's main view. */
  viewTag?: string;
}

let shader: Shader | undefined;

/** Draws the scene's environment into `Color` wherever `Depth` is still clear. Main thread only. */
export class BackgroundPass extends FullScreenTrianglePass {
  constructor(options: BackgroundPassOptions) {
    shader ??= new Shader({
      name: 'heddle/background',
      source,
      imports: [environmentModule],
      renderStates: { depthWrite: false },
    });
    super({
      ...options,
      shader,
      slots: [
        { name: 'Color', type: 'inputOutput', usage: 'color' },
        { name: 'Depth', type: 'inputOutput', usage: 'depthStencil' },
      ],
    });
  }
}
