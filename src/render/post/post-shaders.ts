import { fullScreenModule } from '../passes/full-screen-triangle-pass.js';
import type { RenderStates } from '../shaders/render-states.js';
import { Shader } from '../shaders/shader.js';
import color from './color.wgsl';
import toneCurves from './tone-curves.wgsl';

const shaders = new Map<string, Shader>();

/** One shader for each name, so that all pipelines share what is compiled from it. */
export function postShader(name: string, source: string, renderStates?: RenderStates): Shader {
  let shader = shaders.get(name);
  if (!shader) {
    const imports = [
      fullScreenModule,
      { name: 'heddle/color', source: color },
      { name: 'heddle/tone-curves', source: toneCurves },
    ];
    shader = new Shader({ name: `heddle/${name}`, source, imports, renderStates });
    shaders.set(name, shader);
  }
  return shader;
}

/** The input of an effect, which its shader knows as `source`. */
export const SOURCE_SLOT = { name: 'Input', type: 'input', usage: 'shader', shaderInputName: 'source' } as const;

/** The output of an effect that writes every pixel. */
export const TARGET_SLOT = { name: 'Output', type: 'output', usage: 'color', loadOp: 'dontCare' } as const;
