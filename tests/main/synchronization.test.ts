import { Fence, type FrameGraph, QueryPool, type Scope, SwapChain } from 'heddle/graph';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { drawItems, play } from './fixtures/jobs.js';
import { copy, drawOnce, importAll, pixelOf, SMALL, useBench, wordsOf } from './support.js';

describe('on one device', () => {
  const bench = useBench({ workers: 1, mainThreadTakesJobs: false });

  /** Three scopes that each append a digit. `middle` adds to the second. */
  const digits = (words, middle: (scope: Scope) => void) =>
    bench.frame((graph) => {
      importAll(graph, { words });
      for (const digit of [1, 2, 3]) {
        graph.addScope(`digit ${digit}`, (scope) => {
          bench.kernel(`words[0] = words[0] * 10u + ${digit}u;`).scope('words')(scope);
          if (digit === 2) middle(scope);
        });
      }
    });

  test('a fence holds back its scope and all after it, until the CPU signals', async () => {
    const [words, gate, done] = [bench.buffer(4), new Fence(bench.rhi), new Fence(bench.rhi)];
    const frame = digits(words, (scope) => [scope.waitFence(gate), scope.signalFence(done)]);
    await vi.waitFor(async () => expect(await wordsOf(words)).toEqual([1]), { timeout: 15_000, interval: 5 });
    expect([await wordsOf(words), done.state]).toEqual([[1], 'reset']);
    gate.signalOnCpu();
    await Promise.all([frame, done.waitOnCpu()]);
    expect([await wordsOf(words), done.state]).toEqual([[123], 'signaled']);
  });

  test('a fence that never comes fails the frame by name, rejects the fences after it, and keeps earlier work', async () => {
    bench.runtime.configure({ fenceTimeoutMs: 5 });
    const [words, gate, done] = [bench.buffer(4), new Fence(bench.rhi, { name: 'gate' }), new Fence(bench.rhi)];
    const waiter = failure(done.waitOnCpu({ timeoutMs: Infinity }));
    const error = await failure(digits(words, (scope) => [scope.waitFence(gate), scope.signalFence(done)]));
    expect([error.code, error.message]).toEqual(['timeout', expect.stringMatching(/scope "digit 2": fence "gate"/)]);
    expect(await waiter).toBe(error);
    await digits(words, () => {});
    expect(await wordsOf(words)).toEqual([1123]);
  });

  test('edges hold across queue classes, each in a submission of its own', async () => {
    const words = bench.buffer(4);
    expect(await digits(words, (scope) => scope.setHardwareQueueClass('compute'))).toMatchObject({
      groups: 3,
      submits: 3,
    });
    expect(await wordsOf(words)).toEqual([123]);
  });

  test('an occlusion query over a split scope is the sum of its contexts, frame after frame', async () => {
    const pool = new QueryPool(bench.rhi, { type: 'occlusion', count: 3 });
    const [out, pipeline] = [bench.image(), bench.paint('vec4f(1)').handle];
    const count = (items: number, index = 1) =>
      bench.scope({ out }, (scope) => {
        scope.useColorAttachment('out');
        scope.useQueryPool(pool, { first: 1, last: 2 });
        scope.setEstimatedItemCount(items);
        scope.record(play, {
          setup: [
            ['setPipeline', pipeline],
            ['beginOcclusionQuery', pool.handle, index],
          ],
          each: [['draw', 3]],
          finish: [['endOcclusionQuery'], ['beginOcclusionQuery', pool.handle, 2], ['endOcclusionQuery']],
        });
      });
    await count(1);
    const [perDraw] = await pool.getResults([1]);
    expect(perDraw).toBe(16n);
    for (const [items, contexts] of [
      [600, 3],
      [300, 2],
    ]) {
      expect((await count(items)).contexts).toBe(contexts);
      expect([...(await pool.getResults([1, 2]))]).toEqual([BigInt(items) * perDraw, 0n]);
    }
    expect(await failure(count(1, 0))).toMatchObject({
      code: 'invalid-argument',
      message: expect.stringMatching(/scope "only" runs query 0/),
    });
  });

  test('a stream resolves the queries of an earlier scope, which is then not split, into a buffer', async () => {
    const pool = new QueryPool(bench.rhi, { type: 'occlusion', count: 1 });
    const [out, results] = [bench.image(), bench.buffer(8)];
    await bench.frame((graph) => {
      importAll(graph, { out, results });
      graph.addScope('count', (scope) => {
        scope.useColorAttachment('out');
        scope.useQueryPool(pool);
        scope.setEstimatedItemCount(300);
        const setup = [['beginOcclusionQuery', pool.handle, 0]];
        scope.record(play, { ...drawOnce(bench.paint('vec4f(1)'), setup), finish: [['endOcclusionQuery']] });
      });
      graph.addScope('resolve', (scope) => {
        scope.useQueryPool(pool, { access: 'read' });
        scope.useCopyAttachment('results', { access: 'write' });
        scope.record(play, { each: [['resolveQuerySet', pool.handle, 0, 1, results.handle]] });
      });
    });
    expect(await wordsOf(results)).toEqual([300 * 16, 0]);
  });

  test("timestamps surround render and compute scopes, for the user's pool and the statistics at once", async () => {
    const pool = new QueryPool(bench.rhi, { type: 'timestamp', count: 4 });
    const [out, words] = [bench.image({ width: 8, height: 8 }), bench.buffer(4)];
    const declare = (graph: FrameGraph) => {
      importAll(graph, { out, words });
      graph.addScope('draw', (scope) => {
        scope.useColorAttachment('out');
        scope.writeTimestamps(pool, { begin: 0, end: 1 });
        scope.setEstimatedItemCount(500);
        scope.record(drawItems, { pipeline: bench.dots().handle });
      });
      graph.addScope('compute', (scope) => {
        bench.kernel('for (var i = 0u; i < 200000u; i++) { words[0] += i; }').scope('words')(scope);
        scope.writeTimestamps(pool, { begin: 2, end: 3 });
      });
    };
    expect((await bench.frame(declare)).gpuTimes).toBeUndefined();
    bench.runtime.configure({ gpuTiming: true });
    const times = await (await bench.frame(declare)).gpuTimes;
    expect(times.map(({ scope, durationMs }) => [scope, durationMs > 0])).toEqual([
      ['draw', true],
      ['compute', true],
    ]);
    expect([times[0].startMs, times[1].startMs >= times[0].durationMs]).toEqual([0, true]);
    const [a, b, c, d] = await pool.getResults([0, 1, 2, 3]);
    expect([a > 0n, b > a, c >= b, d > c]).toEqual([true, true, true, true]);
  });

  describe('a canvas', () => {
    /** Its texture is destroyed when the task that took it ends, as in a browser, after its pixels are noted. */
    function expiringCanvas() {
      const shown: Promise<number[]>[] = [];
      let image: ReturnType<typeof bench.image> | undefined;
      const getCurrentTexture = () => {
        if (image) return image.native;
        image = bench.image({ viewFormats: ['rgba8unorm-srgb'] });
        queueMicrotask(() => {
          shown.push(pixelOf(image));
          image.dispose();
          image = undefined;
        });
        return image.native;
      };
      const context = { configure() {}, unconfigure() {}, getCurrentTexture };
      return {
        shown,
        swapChain: new SwapChain(bench.rhi, { canvas: { ...SMALL, getContext: () => context }, ...SMALL }),
      };
    }

    const show = (swapChain, last: object, fence?: Fence) =>
      bench.frame((graph) => {
        graph.attachments.importSwapChain('screen', swapChain);
        graph.addScope('first', (scope) => {
          scope.useColorAttachment('screen', { clear: [1, 0, 0, 1] });
          scope.setEstimatedItemCount(300);
          scope.record(play, {});
        });
        graph.addScope('between', (scope) => fence && scope.waitFence(fence));
        graph.addScope('last', (scope) => {
          scope.useColorAttachment('screen');
          scope.record(drawItems, last);
        });
      });
    const green = () => bench.paint('vec4f(0, 1, 0, 1)', { blend: { color: { dstFactor: 'one' }, alpha: {} } }).handle;

    test('gets all its groups in one task, though the last records slowly and one waits for a fence', async () => {
      const { swapChain, shown } = expiringCanvas();
      const fence = new Fence(bench.rhi);
      setTimeout(() => fence.signalOnCpu(), 60);
      expect((await show(swapChain, { pipeline: green(), firstSleepsMs: 20 }, fence)).groups).toBe(2);
      expect(await Promise.all(shown)).toEqual([[255, 255, 0, 255]]);
    });

    test('is not touched by a frame whose job fails, or that has a stale handle', async () => {
      const { swapChain, shown } = expiringCanvas();
      await failure(show(swapChain, { pipeline: green(), throwAt: 0 }));
      const gone = bench.dots();
      gone.dispose();
      expect(await failure(show(swapChain, { pipeline: gone.handle }))).toMatchObject({ code: 'stale-handle' });
      expect(shown).toEqual([]);
    });
  });
});

describe('on two devices', () => {
  const bench = useBench({ devices: 2 });
  const on = (device: number, declare: (scope: Scope) => void) => (scope: Scope) => {
    declare(scope);
    scope.setDevice(device);
  };

  test('each scope runs on its own device, and a copy carries a transient buffer across', async () => {
    const out = bench.buffer(4);
    const statistics = await bench.frame((graph) => {
      importAll(graph, { out });
      graph.attachments.createTransientBuffer('sum', { size: 4 });
      graph.addScope('there', on(1, bench.kernel('words[0] += 4u;').scope('sum')));
      graph.addDeviceCopy('across', { attachment: 'sum', from: 1, to: 0 });
      graph.addScope('here', bench.kernel('words[0] = words[0] * 10u + 2u;').scope('sum'));
      graph.addScope('output here', copy('sum', 'out'));
      graph.addScope('output there', on(1, copy('sum', 'out')));
    });
    expect([await wordsOf(out, { device: 0 }), await wordsOf(out, { device: 1 })]).toEqual([[42], [4]]);
    expect(statistics.groups).toBe(4);
  });

  test('a copy carries every mip and layer of an image', async () => {
    const image = bench.image({ mipLevels: 2, arraySize: 2 });
    await bench.frame((graph) => {
      importAll(graph, { image });
      const view = { baseMipLevel: 1, baseArrayLayer: 1 };
      graph.addScope('fill', (scope) => scope.useColorAttachment('image', { clear: [0, 1, 0, 1], view }));
      graph.addDeviceCopy('across', { attachment: 'image', from: 0, to: 1 });
    });
    expect(await pixelOf(image, 1, 1, { device: 1, mipLevel: 1, arrayLayer: 1 })).toEqual([0, 255, 0, 255]);
  });

  test('what is on one device cannot be used on the other', async () => {
    const local = bench.buffer(4, { deviceMask: 1 });
    const pool = new QueryPool(bench.rhi, { type: 'occlusion', count: 1 });
    const cases: [(graph: FrameGraph) => unknown, string, RegExp][] = [
      [
        (graph) =>
          graph.addScope(
            'b',
            on(1, (scope) => scope.useShaderAttachment('t')),
          ),
        'invalid-operation',
        /on device 1.*copy between devices/,
      ],
      [
        (graph) =>
          graph.addScope(
            'b',
            on(1, (scope) => scope.useShaderAttachment('local')),
          ),
        'invalid-argument',
        /deviceMask/,
      ],
      [
        (graph) =>
          graph.addScope(
            'b',
            on(1, (scope) => scope.useQueryPool(pool)),
          ),
        'invalid-argument',
        /is on another/,
      ],
      [(graph) => graph.addDeviceCopy('b', { attachment: 't', from: 0, to: 0 }), 'invalid-argument', /to itself/],
      [(graph) => graph.addDeviceCopy('b', { attachment: 't', from: 2, to: 0 }), 'invalid-argument', /source device/],
    ];
    for (const [declare, code, message] of cases) {
      const frame = bench.frame((graph) => {
        importAll(graph, { local });
        graph.attachments.createTransientBuffer('t', { size: 4 });
        graph.addScope('a', (scope) => scope.useShaderAttachment('t', { access: 'write' }));
        declare(graph);
      });
      expect(await failure(frame)).toMatchObject({ code, message: expect.stringMatching(message) });
    }
  });
});
