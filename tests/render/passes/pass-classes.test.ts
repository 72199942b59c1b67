import { ComputePass, CopyPass, FullScreenTrianglePass, MSAAResolvePass, Pass, Shader } from 'heddle';
import { describe, expect, it } from 'vitest';
import { BufferPool } from '../../../src/rhi/buffers/buffer-pool.js';
import { BufferUsage } from '../../../src/rhi/usage.js';
import { failure } from '../../support/errors.js';
import { colorShader, fill, paint, pipelineOf, present, TO_OUTPUT, usePassRunner } from '../../support/passes.js';

// The main thread takes no jobs, so the worker must serve every built-in one.
const runner = usePassRunner({ workers: 1, mainThreadTakesJobs: false });

const compute = (declarations, body, size = '4, 4') =>
  new Shader({
    name: 'compute',
    source: `${declarations}\n@compute @workgroup_size(${size}) fn main(@builtin(global_invocation_id) id: vec3u) { ${body} }`,
  });
const bufferOf = (size, data?) =>
  new BufferPool(runner.frame.runtime.rhi, { usage: BufferUsage.STORAGE | BufferUsage.INDIRECT }).createBuffer(
    { size },
    data,
  );
const wordsOf = async (buffer) => [...new Uint32Array((await buffer.read()).buffer)];
const ramp = (options = {}) =>
  paint('Ramp', colorShader('vec4f(floor(input.position.xy) / 255.0, 0, 1)'), {
    image: { format: 'rgba8unorm' },
    ...options,
  });
const rampBytes = (width, height) =>
  Array.from({ length: width * height }, (_, index) => [index % width, Math.floor(index / width), 0, 255]).flat();

describe('a compute pass', () => {
  const counter = (buffer, { slots = [], buffers = [], connections = {}, ...options }) =>
    new ComputePass({
      name: 'Count',
      shader: compute('@srg(pass) var<storage, read_write> count: atomic<u32>;', 'atomicAdd(&count, 1u);', '4, 2'),
      slots: [{ name: 'Count', type: 'inputOutput', usage: 'shader', shaderInputName: 'count' }, ...slots],
      buffers: [{ name: 'Count', buffer }, ...buffers],
      connections: { Count: 'This.Count', ...connections },
      ...options,
    });

  it('covers the image that it writes, though that is no whole number of workgroups', async () => {
    const pass = new ComputePass({
      name: 'Ramp',
      shader: compute(
        '@srg(pass) var image: texture_storage_2d<rgba8unorm, write>;',
        'if (all(id.xy < textureDimensions(image))) { textureStore(image, id.xy, vec4f(vec2f(id.xy) / 255.0, 0, 1)); }',
      ),
      slots: [{ name: 'Output', type: 'output', usage: 'shader', shaderInputName: 'image' }],
      images: [{ name: 'Image', format: 'rgba8unorm' }],
      connections: { Output: 'This.Image' },
    });
    expect(await runner.draw(pipelineOf([pass, present('Ramp.Output')]), 5, 9)).toEqual(rampBytes(5, 9));
    expect(runner.frame.runtime.jobs.jobsByThread[1]).toBeGreaterThan(0);
  });

  it('rounds the threads that it is given up to whole workgroups', async () => {
    const count = bufferOf(4);
    await runner.draw(pipelineOf([counter(count, { threads: [5, 3, 2] })]));
    expect(await wordsOf(count)).toEqual([8 * 4 * 2]);
  });

  it('takes its workgroup counts from an indirect slot', async () => {
    const count = bufferOf(4);
    const pass = counter(count, {
      slots: [{ name: 'Arguments', type: 'input', usage: 'indirect' }],
      buffers: [{ name: 'Arguments', buffer: bufferOf(12, new Uint32Array([3, 1, 1])) }],
      connections: { Arguments: 'This.Arguments' },
    });
    await runner.draw(pipelineOf([pass]));
    expect(await wordsOf(count)).toEqual([3 * 8]);
  });

  it('keeps an imported buffer of its own from frame to frame', async () => {
    const pass = counter(bufferOf(4), { threads: [1] });
    pass.setBuffer({ name: 'Count', size: 4, lifetime: 'imported' });
    const pipeline = pipelineOf([pass]);
    await runner.draw(pipeline, 1);
    await runner.draw(pipeline, 2);
    expect(await wordsOf(pass.attachment('Count').resource)).toEqual([16]);
  });
});

describe('a pass with a shader', () => {
  it('shows a constant and an option that were changed between frames', async () => {
    const shader = colorShader(
      'vec4f(red, f32(green), 0, 1)',
      '@srg(pass) var red: f32; @option const green: bool = false;',
    );
    const pass = paint('Paint', shader, { ...TO_OUTPUT, constants: { red: 0.2 } });
    const pipeline = pipelineOf([pass]);
    expect(await runner.draw(pipeline)).toEqual([51, 0, 0, 255]);
    pass.srg.set('red', 0.4);
    pass.shaderOptions = { green: true };
    expect(await runner.draw(pipeline)).toEqual([102, 255, 0, 255]);
  });

  it('draws in the first frame even when that does not wait for resources', async () => {
    runner.frame.waitForResources = false;
    const shader = colorShader('vec4f(f32(level) / 255.0)', '@option(0, 9) const level: u32 = 0;');
    const bytes = await runner.draw(
      pipelineOf([paint('Paint', shader, { ...TO_OUTPUT, shaderOptions: { level: 7 } })]),
    );
    runner.frame.waitForResources = true;
    expect(bytes).toEqual([7, 7, 7, 7]);
  });

  it('draws where the stencil equals its reference', async () => {
    const shader = colorShader('vec4f(1)', '', { stencil: { stencilFront: { compare: 'equal' } } });
    const draw = (stencilReference) => {
      const slots = [{ name: 'Mask', type: 'output', usage: 'depthStencil', clear: 0, stencilClear: 5 }];
      const connections = { Mask: 'This.Image', Output: 'PipelineGlobal.Output' };
      const image = { format: 'depth24plus-stencil8' };
      return runner.draw(pipelineOf([paint('Paint', shader, { slots, connections, image, stencilReference })]));
    };
    expect([(await draw(5))[0], (await draw(4))[0]]).toEqual([255, 0]);
  });

  it('refuses a shader of the other kind, and constants that the shader cannot take', () => {
    expect(() => new ComputePass({ name: 'P', shader: colorShader('vec4f(1)') })).toThrow(/with a compute entry point/);
    expect(() => new FullScreenTrianglePass({ name: 'P', shader: compute('', '') })).toThrow(
      /with a vertex entry point/,
    );
    expect(() => fill('P', [], { constants: { colour: [1, 1, 1, 1] } })).toThrow(/colour/);
    expect(() => fill('P', [1, 1])).toThrow(/color/);
  });

  it('fails the frame with the line of a compile error', async () => {
    const error = await failure(runner.draw(pipelineOf([paint('Paint', colorShader('undeclared'), TO_OUTPUT)])));
    expect([error.code, error.message]).toEqual(['shader-error', expect.stringContaining('test:3')]);
  });
});

describe('a copy pass', () => {
  const copy = (name, Input, Output?, options = {}) =>
    new CopyPass({ name, connections: { Input, ...(Output && { Output }) }, ...options });

  it('copies an image into one like it, or into the one that it is connected to', async () => {
    const pipeline = pipelineOf([
      ramp(),
      copy('First', 'Ramp.Output'),
      copy('Second', 'First.Output', 'PipelineGlobal.Output'),
    ]);
    expect(await runner.draw(pipeline, 3, 2)).toEqual(rampBytes(3, 2));
    expect(pipeline.root.findPass('First').attachment('Output').id).toBe('test.First.Result');
  });

  it('copies an image through buffers and back, with rows padded to 256 bytes', async () => {
    const seen = bufferOf(256 + 12);
    const pipeline = pipelineOf([
      ramp(),
      copy('Out', 'Ramp.Output', 'This.Rows', { buffers: [{ name: 'Rows', size: 256 + 12 }] }),
      copy('Across', 'Out.Output', 'This.Rows', { buffers: [{ name: 'Rows', buffer: seen }] }),
      copy('Back', 'Across.Output', 'PipelineGlobal.Output'),
    ]);
    expect(await runner.draw(pipeline, 3, 2)).toEqual(rampBytes(3, 2));
    expect([...(await seen.read()).subarray(256)]).toEqual(rampBytes(3, 2).slice(12));
  });

  it.each([
    ['another format', { images: [{ name: 'To' }] }, /cannot copy "test.Ramp.Image" \(3×2 rgba8unorm.* rgba16float/],
    ['a smaller image', { images: [{ name: 'To', format: 'rgba8unorm', width: 2 }] }, /2×2/],
    ['too small a buffer', { buffers: [{ name: 'To', size: 264 }] }, /264 bytes/],
  ])('refuses to copy to %s', async (_title, options, pattern) => {
    const pipeline = pipelineOf([ramp(), copy('Copy', 'Ramp.Output', 'This.To', options)]);
    expect((await failure(runner.draw(pipeline, 3, 2))).message).toMatch(pattern);
  });
});

describe('an MSAA resolve pass', () => {
  const resolving = (first, options = {}) =>
    pipelineOf([
      first,
      new MSAAResolvePass({ name: 'Resolve', connections: { Input: 'Draw.Output' }, ...options }),
      present('Resolve.Output'),
    ]);

  it('averages the samples', async () => {
    const shader = colorShader('vec4f(0.8 * f32(sample == 0), 0.8 * f32(sample < 3), 0, 1)');
    expect(await runner.draw(resolving(paint('Draw', shader, { image: { sampleCount: 4 } })))).toEqual([
      51, 153, 0, 255,
    ]);
  });

  it('refuses an input of one sample, and forwards it when disabled', async () => {
    const draw = () => fill('Draw', [0.2, 0, 0, 1]);
    expect((await failure(runner.draw(resolving(draw())))).message).toMatch(/"test.Resolve" has no multisampled input/);
    expect(await runner.draw(resolving(draw(), { enabled: false }))).toEqual([51, 0, 0, 255]);
  });
});

it("lets a class of the user's own record its scope", async () => {
  const buffer = bufferOf(8, new Uint32Array([1, 2]));
  class Wipe extends Pass {
    build(scope) {
      const { id } = this.attachment('Words');
      scope.recordOnMainThread(({ encoder, resources }) => encoder.clearBuffer(resources.buffer(id).native, 4));
    }
  }
  const slots = [{ name: 'Words', type: 'inputOutput', usage: 'copy' }];
  await runner.draw(
    pipelineOf([
      new Wipe({ name: 'Wipe', slots, buffers: [{ name: 'Words', buffer }], connections: { Words: 'This.Words' } }),
    ]),
  );
  expect(await wordsOf(buffer)).toEqual([1, 0]);
});
