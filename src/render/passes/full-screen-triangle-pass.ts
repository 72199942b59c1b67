import type { Scope } from '../../main/graph/scope.js';
import type { RenderFrame } from '../frame.js';
import type { ShaderModule } from '../shaders/shader-source.js';
import source from './full-screen.wgsl';
import { drawFullScreen } from './jobs/pass-jobs.js';
import { ShaderPass, type ShaderPassOptions } from './shader-pass.js';

/** `#include "heddle/full-screen"`: a vertex stage that hands a fragment stage `FullScreen { position, uv }`. Any thread. */
export const fullScreenModule: ShaderModule = { name: 'heddle/full-screen', source };

/** What a {@link FullScreenTrianglePass} is made from. */
export interface FullScreenTrianglePassOptions extends ShaderPassOptions {
  /** Default 0. */
  stencilReference?: number;
}

/**
 * Draws three vertices with a shader. Main thread only.
 *
 * @example
 * ```ts
 * new FullScreenTrianglePass({
 *   name: 'Vignette',
 *   shader: new Shader({ name: 'vignette.wgsl', source, imports: [fullScreenModule], renderStates: { blend: 'premultiplied' } }),
 *   slots: [{ name: 'Color', type: 'inputOutput', usage: 'color' }],
 *   connections: { Color: 'PipelineGlobal.Output' },
 * });
 * ```
 */
export class FullScreenTrianglePass extends ShaderPass {
  stencilReference: number;

  constructor(options: FullScreenTrianglePassOptions) {
    super(options, 'vertex');
    this.stencilReference = options.stencilReference ?? 0;
  }

  /** @internal */
  protected override build(scope: Scope, frame: RenderFrame): void {
    const { stencilReference } = this;
    scope.record(drawFullScreen, (resources) => ({ bound: this.bindPipeline(resources, frame), stencilReference }));
  }
}
