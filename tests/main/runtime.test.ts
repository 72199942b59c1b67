import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { createRuntime, dumpFrameGraph, Fence, type FrameGraph, type Image } from 'heddle/graph';
import { describe, expect, test, vi } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { meet, play } from './fixtures/jobs.js';
import { Bench, drawOnce, importAll, SMALL, useBench, wordsOf } from './support.js';

describe('a runtime', () => {
  const bench = useBench();

  test('runs frames one at a time in the order asked, also after one that fails', async () => {
    const words = bench.buffer(4);
    const append = (digit: number) =>
      bench.scope({ words }, bench.kernel(`words[0] = words[0] * 10u + ${digit}u;`).scope('words'));
    let nested: Promise<unknown>;
    const frames = [
      append(1),
      bench.frame(() => {
        nested = append(4);
        throw new Error('on purpose');
      }),
      append(2),
      append(3),
    ];
    expect((await Promise.allSettled(frames)).map(({ status }) => status)).toEqual([
      'fulfilled',
      'rejected',
      'fulfilled',
      'fulfilled',
    ]);
    await nested;
    expect(await wordsOf(words)).toEqual([1234]);
  });

  test('takes new options from the next frame on, and none of a bad set', async () => {
    const first = bench.frame(() => bench.runtime.configure({ policy: 'parallel' }));
    expect([(await first).policy, (await bench.frame(() => {})).policy]).toEqual(['serial', 'parallel']);
    for (const bad of [
      { policy: 'eager' },
      { aliasing: 'no' },
      { fenceTimeoutMs: -1 },
      { partition: { itemCost: 0.5 } },
    ]) {
      expect(codeOf(() => bench.runtime.configure({ bundles: false, ...bad }))).toBe('invalid-argument');
      expect((await failure(createRuntime(bad))).code).toBe('invalid-argument');
    }
    expect(bench.runtime.settings.bundles).toBe(true);
    expect((await failure(createRuntime({ workers: 0, optionalFeatures: false, gpuTiming: true }))).code).toBe(
      'unsupported',
    );
  });

  test('counts uploads and jobs since the frame before', async () => {
    await bench.frame(() => {});
    bench.buffer([1, 2, 3]);
    const frame = () => bench.scope({}, (scope) => scope.record(play, {}));
    expect(await frame()).toMatchObject({ workers: 0, uploadedBytes: 12, jobsByThread: [1] });
    expect(await frame()).toMatchObject({ uploadedBytes: 0, jobsByThread: [1], gpuCalls: 3 });
  });

  test("names the scope whose callback throws, keeps earlier groups' work, and can dump that frame", async () => {
    const [words, cause] = [bench.buffer(4), new Error('no luck')];
    const frame = bench.frame((graph) => {
      importAll(graph, { words });
      graph.addScope('early', bench.kernel('words[0] = 5u;').scope('words'));
      graph.addScope('unlucky', (scope) => {
        scope.setHardwareQueueClass('copy');
        scope.recordOnMainThread(() => {
          throw cause;
        });
      });
    });
    expect(await failure(frame)).toMatchObject({
      code: 'job-failed',
      message: 'scope "unlucky" failed: no luck',
      cause,
    });
    expect([await wordsOf(words), words.isAttachment, bench.rhi.phase]).toEqual([[5], false, 'idle']);
    expect(dumpFrameGraph(bench.runtime).groups).toHaveLength(2);
  });
});

describe('a WebGPU error', () => {
  const bench = useBench();
  /** Three scopes in one pass. The second may have a pipeline of the wrong format, which only the device notices. */
  const draw = (prefix: string, isBad: boolean) =>
    bench.frame((graph) => {
      importAll(graph, { out: bench.image() });
      for (const id of ['a', 'b', 'c']) {
        graph.addScope(prefix + id, (scope) => {
          scope.useColorAttachment('out');
          scope.record(
            play,
            drawOnce(bench.paint('vec4f(1)', { format: isBad && id === 'b' ? 'rgba16float' : 'rgba8unorm' })),
          );
        });
      }
    });
  const nextWarning = async () => {
    await vi.waitFor(() => expect(bench.warnings).not.toEqual([]), { timeout: 15_000, interval: 2 });
    await bench.rhi.devices[0].idle();
    return bench.warnings.splice(0)[0];
  };

  test("in a scope's first frame names the scopes of its pass, and in the next the scope alone", async () => {
    await draw('new ', true);
    expect(await nextWarning()).toMatch(/^WebGPU: scope "new a" or "new b" or "new c": .*RGBA16Float/);
    await draw('new ', true);
    expect(await nextWarning()).toMatch(/^WebGPU: scope "new b": /);
  });

  test('in a steady frame, which uses no error scope, quotes its pass, and then the scope alone', async () => {
    for (let frame = 0; frame < 2; frame++) await draw('old ', false);
    const finishes = vi.spyOn(bench.prototypes().encoder, 'finish');
    await draw('old ', true);
    expect(finishes).toHaveBeenCalledOnce();
    finishes.mockRestore();
    expect(await nextWarning()).toContain('old a + old b + old c');
    await draw('old ', true);
    expect(await nextWarning()).toMatch(/^WebGPU: scope "old b": /);
  });

  test('rejects the frame when errors are checked', async () => {
    bench.runtime.configure({ checkGpuErrors: true });
    expect(await failure(draw('', true))).toMatchObject({
      code: 'gpu-error',
      message: expect.stringMatching(/^scope "b": /),
    });
    expect((await draw('', false)).draws).toBe(3);
  });
});

test('transients over their budget fail the frame by name, and a smaller frame works', async () => {
  const bench = await Bench.create({ backend: 'null', transients: { budgets: { renderTarget: 100 } } });
  const draw = (width: number) => (graph: FrameGraph) =>
    graph.addScope('draw', (scope) => {
      scope.useColorAttachment(graph.attachments.createTransientImage('target', { ...SMALL, width }));
      scope.keep();
    });
  expect(await failure(bench.frame(draw(8)))).toMatchObject({
    code: 'out-of-memory',
    message: expect.stringContaining('"target"'),
  });
  expect((await bench.frame(draw(4))).transientBytes).toBe(64);
  await bench.runtime.dispose();
});

test('steady frames keep their transients, free those of earlier frames, and replace one that is gone', async () => {
  const bench = await Bench.create({ backend: 'null' });
  await using runtime = bench.runtime;
  async function draw(width: number) {
    let image: Image;
    await runtime.frame((graph) =>
      graph.addScope('draw', (scope) => {
        scope.useColorAttachment(graph.attachments.createTransientImage('target', { ...SMALL, width }));
        scope.keep();
        scope.recordOnMainThread(({ resources }) => {
          image = resources.image('target');
        });
      }),
    );
    return { image, bytes: runtime.transientStatistics.reservedBytes };
  }
  await draw(8);
  const frames = [];
  while (frames.length < 5) frames.push(await draw(4));
  expect(frames.map(({ bytes }) => bytes)).toEqual([192, 192, 192, 64, 64]);
  expect(new Set(frames.map(({ image }) => image)).size).toBe(1);
  frames[0].image.dispose();
  expect((await draw(4)).image.isDisposed).toBe(false);
});

test('a script whose only pending work is a slow frame finishes it, and then exits without a dispose', async () => {
  const script = fileURLToPath(new URL('./fixtures/slow-frame.ts', import.meta.url));
  const printed = await promisify(execFile)(process.execPath, ['--import', 'tsx', script], { timeout: 50_000 });
  expect(printed).toEqual({ stdout: '[0,1]\n', stderr: '' });
});

describe('every promise settles', () => {
  const codesOf = (promises: Promise<unknown>[]) =>
    Promise.all(promises.map(async (promise) => (await failure(promise)).code));

  test('when the runtime is disposed of while a worker records', async () => {
    const bench = await Bench.create({ workers: 1, mainThreadTakesJobs: false, backend: 'null' });
    const [gate, fence] = [bench.runtime.jobs.heap.allocate(Int32Array, 2), new Fence(bench.rhi)];
    const stuck = bench.scope({ words: bench.buffer(4) }, (scope) => {
      scope.useShaderAttachment('words');
      scope.signalFence(fence);
      scope.record(meet, { gate, until: 2 });
    });
    const codes = codesOf([stuck, bench.frame(() => {}), fence.waitOnCpu()]);
    await vi.waitFor(() => expect(gate[0]).toBe(1), { timeout: 15_000, interval: 2 });
    await Promise.all([bench.runtime.dispose(), bench.runtime.dispose()]);
    expect([...(await codes), ...(await codesOf([bench.frame(() => {})]))]).toEqual(Array(4).fill('disposed'));
    expect(bench.warnings).toEqual([]);
  });

  test.each(['disposed', 'device-lost'])('when a frame waits for a fence, as %s', async (code) => {
    const bench = await Bench.create({ backend: 'null', fenceTimeoutMs: Infinity });
    const held = bench.scope({}, (scope) => scope.waitFence(new Fence(bench.rhi)));
    const codes = codesOf([held, bench.frame(() => {})]);
    if (code === 'disposed') void bench.runtime.dispose();
    else bench.rhi.devices[0].native.destroy();
    expect(await codes).toEqual([code, code]);
    await bench.runtime.dispose();
  });

  test('when the device is lost with a readback pending, and what a worker was recording is never replayed', async () => {
    const bench = await Bench.create({ workers: 1, mainThreadTakesJobs: false, backend: 'null' });
    const [out, gate] = [bench.image(), bench.runtime.jobs.heap.allocate(Int32Array, 2)];
    const begins = vi.spyOn(bench.prototypes().encoder, 'beginRenderPass');
    const frame = bench.scope({ out }, (scope) => {
      scope.useColorAttachment('out');
      scope.record(meet, { gate, until: 2 });
    });
    await vi.waitFor(() => expect(gate[0]).toBe(1), { timeout: 15_000, interval: 2 });
    const codes = codesOf([frame, out.read()]);
    bench.rhi.devices[0].native.destroy();
    await bench.rhi.devices[0].lost;
    Atomics.add(gate, 0, 1);
    expect(await codes).toEqual(['device-lost', 'device-lost']);
    expect(begins).not.toHaveBeenCalled();
    begins.mockRestore();
    await bench.runtime.dispose();
  });
});
