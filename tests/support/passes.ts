import {
  FullScreenTrianglePass,
  fullScreenModule,
  ParentPass,
  RenderPipeline,
  Shader,
  ShaderResourceGroup,
} from 'heddle';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { createRuntime } from '../../src/main/runtime.js';
import { ShaderSystem } from '../../src/render/shaders/shader-system.js';
import { ImagePool } from '../../src/rhi/images/image-pool.js';
import { ImageUsage } from '../../src/rhi/usage.js';

/** Runs pipelines on a real device with no scene, as a renderer would. A warning fails the test. */
export function usePassRunner(options = {}) {
  const warnings: string[] = [];
  let pool: ImagePool;
  const runner = {
    frame: undefined,
    image: (width, height, format = 'rgba8unorm', more = {}) => pool.createImage({ width, height, format, ...more }),
    /** One frame of `[pipeline, output]` pairs. `between` runs while the frame waits to be declared. */
    async run(pairs, between?) {
      const { frame } = runner;
      for (const [pipeline, output] of pairs) pipeline.update(frame, output);
      await Promise.all(pairs.map(([pipeline]) => pipeline.prepare(frame)));
      between?.();
      const statistics = await frame.runtime.frame((graph) => {
        for (const [pipeline] of pairs) pipeline.emit(graph, frame);
      });
      frame.shaders.endFrame();
      return statistics;
    },
    /** The bytes of one frame in a new image. */
    async draw(pipeline, width = 1, height = 1, format = 'rgba8unorm') {
      const output = runner.image(width, height, format);
      await runner.run([[pipeline, output]]);
      const bytes = await output.read();
      output.dispose();
      return format.endsWith('32float') ? [...new Float32Array(bytes.buffer)] : [...bytes];
    },
  };
  beforeAll(async () => {
    const runtime = await createRuntime({ workers: 0, onWarning: (message) => warnings.push(message), ...options });
    pool = new ImagePool(runtime.rhi, { usage: ImageUsage.RENDER_ATTACHMENT | ImageUsage.TEXTURE_BINDING });
    runner.frame = {
      runtime,
      shaders: new ShaderSystem(runtime.rhi),
      sceneSrg: new ShaderResourceGroup('scene'),
      waitForResources: true,
    };
  });
  afterEach(async () => {
    await runner.frame.runtime.rhi.devices[0].idle();
    expect(warnings.splice(0)).toEqual([]);
  });
  afterAll(() => runner.frame?.runtime.dispose());
  return runner;
}

export const pipelineOf = (children, rootOptions = {}, options = {}) =>
  new RenderPipeline({ name: 'test', root: new ParentPass({ name: 'Root', ...rootOptions, children }), ...options });

const shaders = new Map<string, Shader>();

/** A full-screen shader whose colour is a WGSL expression of `input`, `sample` and whatever `declarations` adds. */
export function colorShader(expression: string, declarations = '', renderStates = undefined): Shader {
  const sample = expression.includes('sample ') ? ', @builtin(sample_index) sample: u32' : '';
  const source = `#include "heddle/full-screen"
${declarations}
@fragment fn main(input: FullScreen${sample}) -> @location(0) vec4f { return ${expression}; }`;
  const key = source + JSON.stringify(renderStates);
  if (!shaders.has(key))
    shaders.set(key, new Shader({ name: 'test', source, imports: [fullScreenModule], renderStates }));
  return shaders.get(key) as Shader;
}

/** A pass that draws with a shader to `Output`, which is an image of its own unless `options` connect it. */
export const paint = (name, shader, { image = {}, slots = [], connections = {}, ...options } = {}) =>
  new FullScreenTrianglePass({
    name,
    shader,
    slots: [...slots, { name: 'Output', type: 'output', usage: 'color' }],
    images: [{ name: 'Image', ...image }],
    connections: { Output: 'This.Image', ...connections },
    ...options,
  });

/** Paints one colour. */
export const fill = (name, color, options = {}) =>
  paint(name, colorShader('color', '@srg(pass) var color: vec4f;'), { constants: { color }, ...options });

/** Paints `Input` times a factor, and forwards it while disabled. */
export const scale = (name, input, factor, { connections = {}, slot = {}, ...options } = {}) =>
  paint(
    name,
    colorShader(
      'factor * textureLoad(source, vec2i(input.uv * vec2f(textureDimensions(source))), 0)',
      '@srg(pass, optional) var source: texture_2d<f32>; @srg(pass) var factor: f32;',
    ),
    {
      constants: { factor },
      slots: [{ name: 'Input', type: 'input', usage: 'shader', shaderInputName: 'source', ...slot }],
      connections: { Input: input, ...connections },
      fallbacks: { Output: 'Input' },
      ...options,
    },
  );

export const TO_OUTPUT = { connections: { Output: 'PipelineGlobal.Output' } };

/** Copies a slot to the pipeline's output. */
export const present = (input, options = {}) => scale('Present', input, 1, { ...TO_OUTPUT, ...options });
