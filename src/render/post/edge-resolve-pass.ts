import { FullScreenTrianglePass } from '../passes/full-screen-triangle-pass.js';
import { withInputAndOutput } from '../passes/input-and-output.js';
import type { PassOptions } from '../passes/pass-options.js';
import { postShader, SOURCE_SLOT, TARGET_SLOT } from './post-shaders.js';
import source from './resolve.wgsl';

/** Resolves 4 samples of HDR light so that edges stay smooth after tone mapping. `white` in its SRG is 1 / exposure. */
export function createEdgeResolvePass(options: PassOptions): FullScreenTrianglePass {
  const shader = postShader('resolve', source);
  return new FullScreenTrianglePass(
    withInputAndOutput({ ...options, shader, constants: { white: 1 } }, SOURCE_SLOT, TARGET_SLOT),
  );
}
