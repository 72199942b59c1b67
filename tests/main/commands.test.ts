import { BufferPool, BufferUsage, ShaderStage } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { type Call, drawItems, play } from './fixtures/jobs.js';
import { type Bench, importAll, pixelOf, useBench, wordsOf } from './support.js';

const ROW = { width: 4, height: 1 };
const ROOT = { code: 'var<immediate> color: vec4f;', rootConstantBytes: 16 };
const red = (value: number) => ({ floats: [value / 255, 0, 0, 1] });
const at = (x: number): Call => ['setScissorRect', x, 0, 1, 1];

let scopeCount = 0;

/** Draws to a row of four pixels, and gives their red bytes and the frame's statistics. */
async function drawRow(bench: Bench, out, calls: Call[], id = 'row') {
  const statistics = await bench.frame((graph) => {
    graph.addScope(id, (scope) => {
      scope.useColorAttachment(graph.attachments.importImage('out', out), { clear: [0, 0, 0, 0] });
      scope.record(play, { each: calls });
    });
  });
  return { ...statistics, reds: [...(await out.read())].filter((_, index) => index % 4 === 0) };
}

/** The same, again and again until a bundle could have taken over. Every frame must give the same row. */
async function steadyRow(
  bench: Bench,
  calls: Call[],
  { bundled = true, id = `row ${scopeCount++}` } = {},
): Promise<number[]> {
  const out = bench.image(ROW);
  let frame = await drawRow(bench, out, calls, id);
  const { reds } = frame;
  for (let repeat = 0; repeat < 2 || (bundled && !frame.bundleHits && repeat < 40); repeat++) {
    frame = await drawRow(bench, out, calls, id);
    expect(frame.reds).toEqual(reds);
  }
  expect(frame.bundleHits).toBe(Number(bundled));
  return reds;
}

/** A pipeline of points, which the vertex buffer places and whose red is ten times their instance. */
const points = (bench: Bench) =>
  bench.rhi.createRenderPipeline({
    code: `
      struct Point { @builtin(position) at: vec4f, @location(0) red: f32 }
      @vertex fn place(@location(0) x: u32, @builtin(instance_index) instance: u32) -> Point {
        return Point(vec4f((f32(x) + 0.5) / 2.0 - 1.0, 0, 0, 1), f32(instance + 1u) * 10.0 / 255.0);
      }
      @fragment fn paint(point: Point) -> @location(0) vec4f { return vec4f(point.red, 0, 0, 1); }`,
    vertex: { buffers: [{ arrayStride: 4, attributes: [{ shaderLocation: 0, offset: 0, format: 'uint32' }] }] },
    primitive: { topology: 'point-list' },
    fragment: { targets: [{ format: 'rgba8unorm' }] },
  });

describe('commands that a worker recorded', () => {
  const bench = useBench({ workers: 1, mainThreadTakesJobs: false });

  test('draw from vertex and index buffers, directly and indirectly', async () => {
    const setup: Call[] = [
      ['setPipeline', points(bench).handle],
      ['setVertexBuffer', 0, bench.buffer([9, 3, 2, 1, 0]).handle, 4, 16],
    ];
    const [shorts, longs] = [bench.buffer(Uint16Array.of(7, 7, 0, 1)).handle, bench.buffer([7, 3]).handle];
    const direct: Call[] = [
      ['draw', 1, 2, 0, 3],
      ['setIndexBuffer', shorts, 'uint16', 4, 4],
      ['drawIndexed', 1, 1, 1, 1, 1],
      ['setIndexBuffer', longs, 'uint32'],
      ['drawIndexed', 1, 3, 1, -2],
    ];
    expect(await steadyRow(bench, [...setup, ...direct])).toEqual([0, 20, 30, 50]);

    const commands = bench.buffer([0, 1, 2, 1, 0, /* indexed */ 1, 4, 1, 0, 0]).handle;
    const indirect: Call[] = [
      ['drawIndirect', commands, 4],
      ['setIndexBuffer', longs, 'uint32'],
      ['drawIndexedIndirect', commands, 20],
    ];
    expect(await steadyRow(bench, [...setup, ...indirect])).toEqual([40, 0, 20, 0]);
  });

  test('set viewport, scissor and blend constant, with debug groups around them', async () => {
    const constant = { srcFactor: 'constant', dstFactor: 'zero' } as const;
    const pipeline = bench.paint('vec4f(1)', { blend: { color: constant, alpha: constant } }).handle;
    const calls: Call[] = [
      ['pushDebugGroup', 'état'],
      ['setViewport', 1, 0, 3, 1],
      ['setScissorRect', 0, 0, 3, 1],
      ['setBlendConstant', [0.2, 0, 0, 0]],
      ['setPipeline', pipeline],
      ['insertDebugMarker', 'now'],
      ['draw', 3],
      ['popDebugGroup'],
    ];
    expect(await steadyRow(bench, calls)).toEqual([0, 51, 51, 0]);
    const changing: Call[] = [...calls, at(2), ['setBlendConstant', [0.4, 0, 0, 0]], ['draw', 3]];
    expect(await steadyRow(bench, changing, { bundled: false })).toEqual([0, 51, 102, 0]);
  });

  test('bind with dynamic offsets and per-frame constants', async () => {
    const layout = bench.rhi.constantsLayout;
    const code = '@group(0) @binding(0) var<uniform> a: vec4f; @group(1) @binding(0) var<uniform> b: vec4f;';
    const pipeline = bench.paint('a + b', { code, layouts: [layout, layout] }).handle;
    const values = new Float32Array(128);
    values.set([1 / 255]);
    values.set([2 / 255], 64);
    const group = bench.rhi.createBindGroup(layout, [
      { binding: 0, resource: { buffer: bench.buffer(values), size: 16 } },
    ]).handle;
    const calls: Call[] = [['setPipeline', pipeline]];
    for (const [x, offset, value] of [
      [0, 0, 10],
      [1, 256, 10],
      [2, 256, 30],
    ]) {
      calls.push(at(x), ['setBindGroup', 0, group, [offset]], ['setConstants', 1, red(value)], ['draw', 3]);
    }
    expect(await steadyRow(bench, calls, { bundled: false })).toEqual([11, 12, 32, 0]);
  });

  test('dispatch directly and indirectly, between copies and clears', async () => {
    const [words, spare] = [bench.buffer([1, 1, 1, 1]), bench.buffer([0, 2, 1, 1])];
    const add = bench.kernel('words[id.x] += 100u;');
    await bench.scope({ words }, (scope) => {
      scope.useShaderAttachment('words', { access: 'readWrite' });
      scope.record(play, (resources) => ({
        each: [
          ...add.bind(resources, 'words'),
          ['dispatchWorkgroups', 4],
          ['clearBuffer', words.handle, 4, 4],
          ['dispatchWorkgroupsIndirect', spare.handle, 4],
          ['copyBufferToBuffer', words.handle, 4, spare.handle, 0, 4],
        ],
      }));
    });
    expect([await wordsOf(words), await wordsOf(spare)]).toEqual([
      [201, 100, 101, 101],
      [100, 2, 1, 1],
    ]);
  });

  test('copy between buffers and images', async () => {
    const [source, target] = [bench.buffer([0, 11, 22]), bench.buffer(12)];
    const [first, second] = [bench.image({ mipLevels: 2 }), bench.image({ arraySize: 2 })];
    const inFirst = { texture: first.handle, mipLevel: 1, origin: [0, 1] };
    const inSecond = { texture: second.handle, origin: [2, 3, 1] };
    await bench.scope({}, (scope) =>
      scope.record(play, {
        each: [
          ['copyBufferToTexture', { buffer: source.handle, offset: 4 }, inFirst, [2, 1]],
          ['copyTextureToTexture', inFirst, inSecond, [2, 1]],
          ['copyTextureToBuffer', inSecond, { buffer: target.handle, offset: 4, bytesPerRow: 256 }, [2, 1]],
        ],
      }),
    );
    expect([await pixelOf(second, 3, 3, { arrayLayer: 1 }), await wordsOf(target)]).toEqual([
      [22, 0, 0, 0],
      [0, 11, 22],
    ]);
  });

  test('are skipped on a predicate that an earlier scope wrote, in every context', async () => {
    const [out, pipeline] = [bench.image({ width: 8, height: 8 }), bench.dots().handle];
    for (const value of [0, 1, 0]) {
      const { contexts } = await bench.frame((graph) => {
        importAll(graph, { out });
        graph.attachments.createTransientBuffer('visible', { size: 4 });
        graph.addScope('decide', bench.kernel(`words[0] = ${value}u;`).scope('visible'));
        graph.addScope('draw', (scope) => {
          scope.useColorAttachment('out', { clear: [0, 0, 0, 0] });
          scope.useAttachment('visible', 'predication');
          scope.setEstimatedItemCount(300);
          scope.record(play, (resources) => ({
            setup: [
              ['setPipeline', pipeline],
              ['beginPredication', resources.buffer('visible').handle],
            ],
            each: [['draw', 3, 1, 0, 0]],
            finish: [['endPredication']],
          }));
        });
      });
      expect([contexts, (await pixelOf(out))[3] > 0]).toEqual([3, value === 1]);
    }
  });

  test('are refused under a predicate that their scope has not declared as one, also after a frame that has', async () => {
    const flags = bench.buffer(4);
    const run = (usage) =>
      bench.scope({ flags }, (scope) => {
        scope.useAttachment('flags', usage, { access: 'read' });
        scope.keep();
        scope.record(play, { each: [['beginPredication', flags.handle], ['endPredication']] });
      });
    await run('predication');
    expect((await failure(run('shader'))).message).toContain("use its buffer as 'predication'");
  });

  test('never reach the device with a stale handle or past the end of a buffer', async () => {
    const [gone, small] = [bench.buffer(4), bench.buffer(4)];
    gone.dispose();
    for (const [call, code] of [
      [['clearBuffer', gone.handle], 'stale-handle'],
      [['clearBuffer', small.handle, 0, 8], 'invalid-argument'],
    ]) {
      const error = await failure(bench.scope({}, (scope) => scope.record(play, { each: [call] })));
      expect(error).toMatchObject({ code, message: expect.stringMatching(/^scope "only": /) });
    }
  });
});

describe.each([
  ['immediates', true],
  ['uniform', false],
])('root constants as %s', (way, optionalFeatures) => {
  const bench = useBench({ optionalFeatures });

  test('change between draws, and from frame to frame', async () => {
    expect(bench.rhi.devices[0].capabilities.rootConstants).toBe(way);
    const pipeline = bench.paint('color', ROOT).handle;
    const calls = [0, 1, 3].flatMap((x): Call[] => [at(x), ['setRootConstants', red(x + 5)], ['draw', 3]]);
    expect(await steadyRow(bench, [['setPipeline', pipeline], ...calls], { bundled: false })).toEqual([5, 6, 0, 8]);
    for (const value of [20, 30]) {
      const again: Call[] = [
        ['setRootConstants', red(value)],
        ['setPipeline', pipeline],
        ['draw', 3],
        ['draw', 3],
      ];
      expect(await steadyRow(bench, again, { id: 'recoloured' })).toEqual([value, value, value, value]);
    }
  });

  test('reach a compute shader across a copy', async () => {
    const words = bench.buffer(8);
    const kernel = bench.kernel('words[0] += u32(step);', { code: 'var<immediate> step: f32;', rootConstantBytes: 4 });
    await bench.scope({ words }, (scope) => {
      scope.useShaderAttachment('words', { access: 'readWrite' });
      scope.record(play, (resources) => ({
        setup: [...kernel.bind(resources, 'words'), ['setRootConstants', { floats: [7] }]],
        each: [
          ['dispatchWorkgroups', 1],
          ['clearBuffer', words.handle, 4],
          ['dispatchWorkgroups', 1],
        ],
      }));
    });
    expect(await wordsOf(words)).toEqual([14, 0]);
  });
});

describe('a bundle', () => {
  const bench = useBench();

  test('takes over a stream that stays the same, and leaves the main thread a few calls', async () => {
    const [out, pipeline] = [bench.image({ width: 8, height: 8 }), bench.dots().handle];
    const draw = () =>
      bench.frame((graph) => {
        graph.addScope('still', (scope) => {
          scope.useColorAttachment(graph.attachments.importImage('out', out), { clear: [0, 0, 0, 0] });
          scope.setEstimatedItemCount(600);
          scope.record(drawItems, { pipeline });
        });
      });
    expect((await draw()).gpuCalls).toBeGreaterThan(600);
    await draw();
    // An encoder, its pass, three bundles, and a submit.
    expect(await draw()).toMatchObject({ bundleHits: 3, draws: 600, gpuCalls: 8, uploadedBytes: 0 });
    bench.runtime.configure({ bundles: false });
    expect(await draw()).toMatchObject({ bundleHits: 0, gpuCalls: 608 });
  });

  test('shows new constants without being built again', async () => {
    const code = '@group(0) @binding(0) var<uniform> color: vec4f;';
    const [out, pipeline] = [
      bench.image(ROW),
      bench.paint('color', { code, layouts: [bench.rhi.constantsLayout] }).handle,
    ];
    let frame: Awaited<ReturnType<typeof drawRow>>;
    for (let value = 1; value < 5; value++) {
      frame = await drawRow(bench, out, [
        ['setPipeline', pipeline],
        ['setConstants', 0, red(value)],
        ['draw', 3],
        ['draw', 3],
      ]);
      expect(frame.reds[0]).toBe(value);
    }
    expect(frame).toMatchObject({ bundleHits: 1, uploadedBytes: 256 });
  });

  test('is dropped when a draw is added, changed or removed', async () => {
    const setup: Call[] = [
      ['setPipeline', points(bench).handle],
      ['setVertexBuffer', 0, bench.buffer([0, 1, 2, 3]).handle],
    ];
    const row = (...xs: number[]) =>
      steadyRow(bench, [...setup, ...xs.map((x): Call => ['draw', 1, 1, x])], { id: 'edited' });
    expect([await row(0, 1), await row(0, 1, 2), await row(0, 1, 3), await row(0, 1)]).toEqual([
      [10, 10, 0, 0],
      [10, 10, 10, 0],
      [10, 10, 0, 10],
      [10, 10, 0, 0],
    ]);
  });

  test('never keeps a texture that was made again, or a buffer that was orphaned under its handle', async () => {
    const layout = bench.rhi.bindGroupLayout([
      { binding: 0, visibility: ShaderStage.FRAGMENT, texture: {} },
      { binding: 1, visibility: ShaderStage.FRAGMENT, buffer: {} },
    ]);
    const code = '@group(0) @binding(0) var image: texture_2d<f32>; @group(0) @binding(1) var<uniform> extra: vec4f;';
    const pipeline = bench.paint('textureLoad(image, vec2u(), 0) + extra', { code, layouts: [layout] }).handle;
    const out = bench.image(ROW);
    const extra = new BufferPool(bench.rhi, { usage: BufferUsage.UNIFORM, heap: 'host' }).createBuffer({ size: 16 });
    const imageOf = (value: number) => {
      const image = bench.image();
      image.write(new Uint8Array(64).fill(value));
      return image;
    };
    const expectRed = async (image, expected: number) => {
      for (let frame = 0, hits = 0; hits === 0; frame++) {
        expect(frame).toBeLessThan(40);
        ({ bundleHits: hits } = await bench.scope({ out, image }, (scope) => {
          scope.useColorAttachment('out');
          scope.useShaderAttachment('image');
          scope.record(play, (resources) => {
            const entries = [resources.view('image'), extra].map((resource, binding) => ({ binding, resource }));
            return {
              each: [
                ['setPipeline', pipeline],
                ['setBindGroup', 0, resources.bindGroup(layout, entries)],
                ['draw', 3],
                ['draw', 3],
              ],
            };
          });
        }));
        expect((await pixelOf(out))[0]).toBe(expected);
      }
    };
    const first = imageOf(10);
    await expectRed(first, 10);
    first.dispose();
    const second = imageOf(20);
    await expectRed(second, 20);
    extra.orphan();
    extra.write(0, Float32Array.of(3 / 255));
    await expectRed(second, 23);
  });

  test('between direct draws of one pass, and after a scissor, draws what no cache would', async () => {
    const [out, pipeline] = [
      bench.image(ROW),
      bench.paint('color', { ...ROOT, blend: { color: { dstFactor: 'one' }, alpha: {} } }),
    ];
    const adds = (value: number, draws: number, state: Call[] = []) => ({
      each: [
        ...state,
        ['setPipeline', pipeline.handle],
        ['setRootConstants', red(value)],
        ...Array(draws).fill(['draw', 3]),
      ],
    });
    let statistics: unknown;
    for (let frame = 0; frame < 4; frame++) {
      statistics = await bench.frame((graph) => {
        importAll(graph, { out });
        [adds(1, 1), adds(10, 2, [at(1)]), adds(1, 1), adds(30, 2)].forEach((data, index) => {
          graph.addScope(`part ${index}`, (scope) => {
            scope.useColorAttachment('out', { loadOp: index === 0 ? 'clear' : 'load' });
            scope.record(play, data);
          });
        });
      });
      expect([(await pixelOf(out, 0))[0], (await pixelOf(out, 1))[0]]).toEqual([62, 82]);
    }
    expect(statistics).toMatchObject({ passes: 1, bundleHits: 2 });
  });
});
