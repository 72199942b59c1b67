import { FullScreenTrianglePass, ParentPass, Pass, ShaderResourceGroup } from 'heddle';
import { describe, expect, it, vi } from 'vitest';
import { createRuntime } from '../../../src/main/runtime.js';
import { ShaderSystem } from '../../../src/render/shaders/shader-system.js';
import { SwapChain } from '../../../src/rhi/swap-chain.js';
import { failure } from '../../support/errors.js';
import {
  colorShader,
  fill,
  paint,
  pipelineOf,
  present,
  scale,
  TO_OUTPUT,
  usePassRunner,
} from '../../support/passes.js';

const runner = usePassRunner();
const COLOR = [0.8, 0.4, 0, 0.8];
const FULL = [204, 102, 0, 204];
const HALF = [102, 51, 0, 102];

describe('a frame', () => {
  it('hands each pass what the one before it wrote', async () => {
    const pipeline = pipelineOf([fill('Fill', COLOR), scale('Half', 'Fill.Output', 0.5), present('Half.Output')]);
    expect(await runner.draw(pipeline)).toEqual(HALF);
  });

  it('gives a full-screen shader coordinates from the top left', async () => {
    const pipeline = pipelineOf([paint('Uv', colorShader('vec4f(input.uv, 0, 1)'), TO_OUTPUT)]);
    expect(await runner.draw(pipeline, 2, 2)).toEqual([
      64, 64, 0, 255, 191, 64, 0, 255, 64, 191, 0, 255, 191, 191, 0, 255,
    ]);
  });

  it('lets a shader read the scene, the main view, or a view by its tag', async () => {
    const shader = colorShader('vec4f(red, green, 0, 1)', '@srg(view) var red: f32; @srg(scene) var green: f32;');
    const pass = paint('Paint', shader, TO_OUTPUT);
    const pipeline = pipelineOf([pass]);
    const srgOf = (frequency, name, value) => {
      const srg = new ShaderResourceGroup(frequency).set(name, value);
      srg.compile();
      return srg;
    };
    pipeline.views.set('main', { srg: srgOf('view', 'red', 0.2) }).set('side', { srg: srgOf('view', 'red', 0.6) });
    runner.frame.sceneSrg = srgOf('scene', 'green', 0.4);
    expect(await runner.draw(pipeline)).toEqual([51, 102, 0, 255]);
    pass.viewTag = 'side';
    expect(await runner.draw(pipeline)).toEqual([153, 102, 0, 255]);
    runner.frame.sceneSrg = new ShaderResourceGroup('scene');
  });

  it('runs two pipelines of equal passes in one graph', async () => {
    const make = (name, color) => pipelineOf([fill('Fill', color), present('Fill.Output')], {}, { name });
    const outputs = [runner.image(1, 1), runner.image(1, 1)];
    await runner.run([
      [make('left', COLOR), outputs[0]],
      [make('right', [0, 0, 1, 1]), outputs[1]],
    ]);
    expect([...(await outputs[0].read()), ...(await outputs[1].read())]).toEqual([...FULL, 0, 0, 255, 255]);
  });

  it('presents a swap chain, and follows it through a resize', async () => {
    const chain = new SwapChain(runner.frame.runtime.rhi, { width: 1, height: 1, imageCount: 2 });
    const pipeline = pipelineOf([fill('Fill', COLOR), present('Fill.Output')]);
    await runner.run([[pipeline, chain]]);
    expect([chain.currentImageIndex, ...(await chain.presentedImage.read())]).toEqual([1, ...FULL]);
    chain.resize(2, 1);
    await runner.run([[pipeline, chain]]);
    expect([pipeline.root.children[0].width, ...(await chain.presentedImage.read())]).toEqual([2, ...FULL, ...FULL]);
  });

  it('draws to one layer of an array and leaves the others', async () => {
    const layers = runner.image(1, 1, 'rgba8unorm', { arraySize: 3 });
    const pass = new Pass({
      name: 'Clear',
      slots: [
        {
          name: 'Layer',
          type: 'output',
          usage: 'color',
          clear: COLOR,
          view: { baseArrayLayer: 1, arrayLayerCount: 1 },
        },
      ],
      images: [{ name: 'Layers', image: layers }],
      connections: { Layer: 'This.Layers' },
    });
    await runner.draw(pipelineOf([pass]));
    expect([...(await layers.read({ arrayLayer: 1 })), ...(await layers.read({ arrayLayer: 2 }))]).toEqual([
      ...FULL,
      0,
      0,
      0,
      0,
    ]);
    expect(pass.clears).toBe(true);
  });

  it('tests against a depth input without writing to it', async () => {
    const draw = (clear) => {
      const depth = new Pass({
        name: 'Depth',
        slots: [{ name: 'Output', type: 'output', usage: 'depthStencil', clear }],
        images: [{ name: 'Output', format: 'depth32float' }],
        connections: { Output: 'This.Output' },
      });
      const slots = [{ name: 'Depth', type: 'input', usage: 'depthStencil' }];
      const connections = { Depth: 'Depth.Output', Output: 'PipelineGlobal.Output' };
      return runner.draw(pipelineOf([depth, fill('Sky', COLOR, { slots, connections })]));
    };
    expect([await draw(0), await draw(0.5)]).toEqual([FULL, [0, 0, 0, 0]]);
  });

  it('resolves nothing, waits for nothing and uploads nothing while all stays the same', async () => {
    const pipeline = pipelineOf([fill('Fill', COLOR), present('Fill.Output')]);
    const resolved = vi.spyOn(pipeline.root.children[0], 'resolved');
    await runner.draw(pipeline, 2, 2);
    const output = runner.image(2, 2);
    await runner.run([[pipeline, output]]);
    pipeline.root.children[0].enabled = true;
    const statistics = await runner.run([[pipeline, output]]);
    expect(resolved).toHaveBeenCalledTimes(1);
    expect(pipeline.prepare(runner.frame)).toBeUndefined();
    expect(statistics).toMatchObject({ isPlanReused: true, uploadedBytes: 0, scopes: 2 });
    await runner.draw(pipeline, 3, 2);
    expect(resolved).toHaveBeenCalledTimes(2);
  });
});

describe('edits', () => {
  it('forward the fallback input of a disabled pass, until it is enabled again', async () => {
    const half = scale('Half', 'Fill.Output', 0.5, { enabled: false });
    const pipeline = pipelineOf([fill('Fill', COLOR), half, present('Half.Output')]);
    expect(await runner.draw(pipeline)).toEqual(FULL);
    half.enabled = true;
    expect(await runner.draw(pipeline)).toEqual(HALF);
  });

  it('leave out the whole subtree of a disabled parent', async () => {
    const effect = new ParentPass({
      name: 'Effect',
      slots: [
        { name: 'Input', type: 'input' },
        { name: 'Output', type: 'output' },
      ],
      connections: { Input: 'Fill.Output', Output: 'Half.Output' },
      fallbacks: { Output: 'Input' },
      children: [scale('Half', 'Parent.Input', 0.5)],
    });
    const pipeline = pipelineOf([fill('Fill', COLOR), effect, present('Effect.Output')]);
    expect(await runner.draw(pipeline)).toEqual(HALF);
    effect.enabled = false;
    expect(await runner.draw(pipeline)).toEqual(FULL);
    expect(pipeline.passes.map(({ path }) => path)).toEqual(['test', 'test.Fill', 'test.Present']);
  });

  it('show in the next frame when a pass is added, and again when it is removed', async () => {
    const last = present('Fill.Output');
    const pipeline = pipelineOf([fill('Fill', COLOR), last]);
    await runner.draw(pipeline);
    const half = pipeline.root.addChild(scale('Half', 'Fill.Output', 0.5), { before: 'Present' });
    const release = vi.spyOn(half, 'release');
    last.connect('Input', 'Half.Output');
    expect(await runner.draw(pipeline)).toEqual(HALF);
    pipeline.root.removeChild(half);
    last.connect('Input', 'Fill.Output');
    expect(await runner.draw(pipeline)).toEqual(FULL);
    expect(release).toHaveBeenCalledTimes(1);
  });

  it('do not touch a frame that is under way', async () => {
    const half = scale('Half', 'Fill.Output', 0.5);
    const pipeline = pipelineOf([fill('Fill', COLOR), half, present('Half.Output')]);
    const output = runner.image(1, 1);
    await runner.run([[pipeline, output]], () => pipeline.root.removeChild(half));
    expect([...(await output.read())]).toEqual(HALF);
  });

  it('made in update show in that very frame, and each pass is updated once', async () => {
    const child = fill('Fill', COLOR, TO_OUTPUT);
    const updates = [];
    child.update = () => updates.push(`child ${child.width}`);
    class Growing extends ParentPass {
      update() {
        updates.push('parent');
        if (!child.parent) this.addChild(child);
      }
    }
    expect(await runner.draw(pipelineOf([new Growing({ name: 'Growing' })]))).toEqual(FULL);
    expect(updates).toEqual(['parent', 'child 1']);
  });

  it('that never end are stopped', async () => {
    class Restless extends Pass {
      resolved() {
        this.setSlot({ name: 'Spare', type: 'input', optional: true });
      }
    }
    expect((await failure(runner.draw(pipelineOf([new Restless({ name: 'Restless' })])))).code).toBe('limit-exceeded');
  });

  it('that break the tree fail each frame by name, until they are mended', async () => {
    const last = present('Fill.Output');
    const pipeline = pipelineOf([fill('Fill', COLOR), last]);
    await runner.draw(pipeline);
    last.connect('Input', 'Gone.Output');
    for (let frame = 0; frame < 2; frame++) {
      expect((await failure(runner.draw(pipeline))).message).toMatch(/"test.Present".*no sibling or child "Gone"/);
    }
    last.connect('Input', 'Fill.Output');
    expect(await runner.draw(pipeline)).toEqual(FULL);
  });
});

describe('a skipped pass', () => {
  it('takes its subtree with it for one frame, and leaves an optional input empty', async () => {
    let runs = true;
    const group = new ParentPass({
      name: 'Group',
      slots: [{ name: 'Output', type: 'output' }],
      connections: { Output: 'Fill.Output' },
      children: [fill('Fill', COLOR)],
      runsWhen: () => runs,
    });
    const pipeline = pipelineOf([group, present('Group.Output', { slot: { optional: true } })]);
    expect(await runner.draw(pipeline)).toEqual(FULL);
    runs = false;
    expect(await runner.draw(pipeline)).toEqual([0, 0, 0, 0]);
    runs = true;
    expect(await runner.draw(pipeline)).toEqual(FULL);
  });

  it('may decide so after waiting in prepare', async () => {
    class Shy extends Pass {
      async prepare() {
        await Promise.resolve();
        this.skipped = true;
      }
    }
    const slots = [{ name: 'Output', type: 'output', usage: 'color', clear: [1, 1, 1, 1] }];
    const pipeline = pipelineOf([fill('Fill', COLOR, TO_OUTPUT), new Shy({ name: 'Shy', slots, ...TO_OUTPUT })]);
    expect(await runner.draw(pipeline)).toEqual(FULL);
  });
});

describe('an imported attachment without a resource', () => {
  function accumulator() {
    const add = new FullScreenTrianglePass({
      name: 'Add',
      shader: colorShader('vec4f(0.2, 0, 0, 0)', '', { blend: 'additive' }),
      slots: [{ name: 'Sum', type: 'inputOutput', usage: 'color' }],
      images: [{ name: 'Sum', lifetime: 'imported' }],
      connections: { Sum: 'This.Sum' },
    });
    return pipelineOf([add, present('Add.Sum')]);
  }

  it('keeps its content through frames and edits, starts again on a resize, and is freed with the pipeline', async () => {
    const pipeline = accumulator();
    const red = async (width) => (await runner.draw(pipeline, width))[0];
    const resource = () => pipeline.root.children[0].attachment('Sum').resource;
    expect([await red(1), await red(1)]).toEqual([51, 102]);
    pipeline.root.addChild(new ParentPass({ name: 'Idle' }));
    expect(await red(1)).toBe(153);
    const first = resource();
    expect(await red(2)).toBe(51);
    expect([first.isDisposed, resource().isDisposed]).toEqual([true, false]);
    pipeline.dispose();
    expect(resource().isDisposed).toBe(true);
    expect((await failure(red(2))).code).toBe('disposed');
  });

  it('is made again on another device', async () => {
    const pipeline = accumulator();
    await runner.draw(pipeline);
    const { frame } = runner;
    const runtime = await createRuntime({ workers: 0 });
    try {
      runner.frame = { ...frame, runtime, shaders: new ShaderSystem(runtime.rhi) };
      const chain = new SwapChain(runtime.rhi, { width: 1, height: 1 });
      await runner.run([[pipeline, chain]]);
      expect((await chain.presentedImage.read())[0]).toBe(51);
    } finally {
      runner.frame = frame;
      await runtime.dispose();
    }
  });
});
