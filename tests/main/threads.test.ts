import { SwapChain } from 'heddle/graph';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { drawItems, exit, meet, play } from './fixtures/jobs.js';
import { ALL_OFF, Bench, copy, importAll, pixelOf, useBench, wordsOf } from './support.js';

const DOTS = { width: 8, height: 8, format: 'rgba8unorm' } as const;

/** Blended draws whose order shows, a chain of effects, a culled scope, and compute work on another queue. */
function sceneOn(bench: Bench, firstSleepsMs = 0) {
  const pipeline = bench.dots().handle;
  const swirl = bench.effect('texel.gbra * 0.9 + 0.03');
  const count = bench.kernel('words[0] = words[0] * 3u + 1u;');
  const [out, total] = [bench.image(DOTS), bench.buffer(4)];
  const dots = (id: string, items: number) => (scope) => {
    scope.useColorAttachment(id);
    scope.setEstimatedItemCount(items);
    scope.record(drawItems, { pipeline, firstSleepsMs: items > 500 ? firstSleepsMs : 0 });
  };
  return async () => {
    const statistics = await bench.frame((graph) => {
      importAll(graph, { out, total });
      for (const id of ['a', 'b', 'c', 'unread']) graph.attachments.createTransientImage(id, DOTS);
      graph.attachments.createTransientBuffer('sum', { size: 4 });
      graph.addScope('many', dots('a', 600));
      graph.addScope('few', dots('a', 20));
      graph.addScope('wasted', dots('unread', 5));
      graph.addScope('count', (scope) => {
        scope.setHardwareQueueClass('compute');
        scope.setEstimatedItemCount(5);
        count.scope('sum')(scope);
      });
      graph.addScope('first swirl', swirl('a', 'b'));
      graph.addScope('sparse', dots('c', 9));
      graph.addScope('second swirl', swirl('c', 'b'));
      graph.addScope('more', dots('a', 70));
      graph.addScope('output', swirl('a', 'out'));
      graph.addScope('keep b', (scope) => scope.useShaderAttachment('b'));
      graph.addScope('total', copy('sum', 'total'));
    });
    return { statistics, result: [[...(await out.read())], await wordsOf(total)] };
  };
}

describe('on 0, 1 and 3 workers', () => {
  const benches: Record<number, Bench> = {};
  beforeAll(async () => {
    for (const workers of [0, 1, 3])
      benches[workers] = await Bench.create({ workers, mainThreadTakesJobs: workers < 3 });
  });
  afterAll(async () => {
    for (const bench of Object.values(benches)) {
      await bench.runtime.dispose();
      expect(bench.warnings).toEqual([]);
    }
  });

  test('a frame gives the same bytes under both policies, any partition, and with every optimisation on and off', async () => {
    const plain = await Bench.create({ ...ALL_OFF, partition: { commandListsPerScopeMax: 1 } });
    const { result: expected } = await sceneOn(plain)();
    await plain.runtime.dispose();
    expect(new Set(expected[0]).size).toBeGreaterThan(50);
    expect(expected[1]).toEqual([121]);

    const allOn = Object.fromEntries(Object.keys(ALL_OFF).map((name) => [name, true]));
    for (const [workers, bench] of Object.entries(benches)) {
      const draw = sceneOn(bench, workers === '3' ? 5 : 0);
      // Three frames in a row: the first is replayed call by call, the second builds bundles, and the third hits them.
      for (const [switches, threshold, policy, isCached] of [
        [allOn, 250, 'serial', false],
        [allOn, 250, 'parallel', false],
        [allOn, 250, 'serial', true],
        [allOn, 250, 'parallel', true],
        [allOn, 7, 'serial'],
        [allOn, 7, 'parallel'],
        [ALL_OFF, 60, 'serial', false],
        [ALL_OFF, 60, 'parallel', false],
      ] as const) {
        bench.runtime.configure({ policy, ...switches, partition: { commandListCostThresholdMin: threshold } });
        const { result, statistics } = await draw();
        expect(result).toEqual(expected);
        expect([statistics.workers, statistics.policy]).toEqual([Number(workers), policy]);
        if (isCached !== undefined) expect(statistics.isPlanReused && statistics.bundleHits > 0).toBe(isCached);
      }
      bench.runtime.configure({ ...allOn, partition: {} });
    }
  });

  test('two groups are recorded at once, each on a worker of its own', async () => {
    const { runtime } = benches[3];
    const gate = runtime.jobs.heap.allocate(Int32Array, 4);
    const statistics = await runtime.frame((graph) => {
      for (const id of ['left', 'right']) {
        graph.addScope(id, (scope) => {
          scope.setEstimatedItemCount(200);
          scope.record(meet, { gate, until: 2 });
        });
      }
    });
    expect(statistics).toMatchObject({ groups: 2, contexts: 2, maxOpenGroups: 2 });
    expect(new Set([0, gate[1], gate[2]]).size).toBe(3);
    expect(statistics.jobsByThread[0]).toBe(0);
    expect([...statistics.jobsByThread].sort()).toEqual([0, 0, 1, 1]);
  });

  test('under the serial policy one group is open at a time', async () => {
    benches[3].runtime.configure({ policy: 'serial' });
    const { statistics } = await sceneOn(benches[3])();
    benches[3].runtime.configure({ policy: 'parallel' });
    expect(statistics.groups).toBeGreaterThan(2);
    expect(statistics.maxOpenGroups).toBe(1);
  });

  test('a group is on the GPU while a later one still records', async () => {
    const bench = benches[3];
    const gate = bench.runtime.jobs.heap.allocate(Int32Array, 4);
    const words = bench.buffer(4);
    const write = bench.kernel('words[0] = 7u;');
    const frame = bench.frame((graph) => {
      importAll(graph, { words });
      graph.addScope('early', write.scope('words'));
      graph.addScope('late', (scope) => {
        scope.setEstimatedItemCount(250);
        scope.record(meet, { gate, until: 2 });
      });
    });
    await vi.waitFor(async () => expect(await wordsOf(words)).toEqual([7]), { timeout: 15_000, interval: 5 });
    expect(bench.rhi.phase).toBe('recording');
    Atomics.add(gate, 0, 1);
    await frame;
  });

  test('the first contexts of a split scope are replayed while its last still records', async () => {
    const bench = benches[3];
    const gate = bench.runtime.jobs.heap.allocate(Int32Array, 8);
    const begins = vi.spyOn(bench.prototypes().encoder, 'beginRenderPass');
    const frame = bench.scope({ out: bench.image() }, (scope) => {
      scope.useColorAttachment('out');
      scope.setEstimatedItemCount(600);
      scope.record(meet, { gate, until: 4, from: 400 });
    });
    await vi.waitFor(() => expect(begins).toHaveBeenCalled(), { timeout: 15_000, interval: 5 });
    Atomics.add(gate, 0, 1);
    expect(await frame).toMatchObject({ groups: 1, contexts: 3, passes: 1 });
    expect(begins).toHaveBeenCalledOnce();
    begins.mockRestore();
  });

  test('a small frame wakes no worker, however many groups it has', async () => {
    const bench = benches[1];
    const wakes = vi.spyOn(Atomics, 'notify');
    const statistics = await bench.frame((graph) => {
      for (const queueClass of ['graphics', 'compute', 'copy'] as const) {
        graph.addScope(queueClass, (scope) => {
          scope.setHardwareQueueClass(queueClass);
          scope.record(play, {});
        });
      }
    });
    expect(statistics).toMatchObject({ groups: 3, jobsByThread: [3, 0] });
    expect(wakes).not.toHaveBeenCalled();
    wakes.mockRestore();
  });
});

describe('where a worker records everything', () => {
  const bench = useBench({ workers: 1, mainThreadTakesJobs: false });
  const dots = (out, items: number, data) =>
    bench.scope({ out }, (scope) => {
      scope.useColorAttachment('out', { clear: [0, 0, 0, 0] });
      scope.setEstimatedItemCount(items);
      scope.record(drawItems, data);
    });

  test("what a job throws arrives with the scope's name, its code, cause and stack, and the next frame works", async () => {
    const [out, pipeline] = [bench.image(DOTS), bench.dots().handle];
    const error = await failure(dots(out, 1000, { pipeline, throwAt: 700 }));
    expect(error).toMatchObject({ code: 'job-failed', cause: { code: 'ETILE', cause: 'a hole' } });
    expect(error.message).toMatch(/scope "only".*no such tile/);
    expect(error.cause.stack).toMatch(/fixtures.jobs\.ts/);
    expect(await pixelOf(out)).toEqual([0, 0, 0, 0]);

    expect(await dots(out, 1000, { pipeline })).toMatchObject({ draws: 1000, triangles: 1000, jobsByThread: [0, 5] });
    expect(await pixelOf(out)).not.toEqual([0, 0, 0, 0]);
  });

  test('a worker that exits in mid-job costs that frame, which names the scope', async () => {
    const error = await failure(bench.scope({}, (scope) => scope.record(exit)));
    expect([error.code, error.message]).toEqual(['worker-failed', expect.stringMatching(/scope "only".*code 3/)]);
    expect((await dots(bench.image(DOTS), 5, { pipeline: bench.dots().handle })).draws).toBe(5);
    bench.warnings.length = 0;
  });

  test('more items than estimated is an error that names the scope, and fewer is fine', async () => {
    const [out, pipeline] = [bench.image(DOTS), bench.dots().handle];
    const error = await failure(dots(out, 10, { pipeline, extra: 1 }));
    expect([error.code, error.message]).toEqual([
      'invalid-operation',
      expect.stringMatching(/scope "only".*more items/),
    ]);
    expect((await dots(out, 10, { pipeline, extra: -1 })).draws).toBe(9);
    expect((await dots(out, 0, { pipeline, extra: 3 })).draws).toBe(3);
  });

  test("a GPU object in a job's data is an error that names the scope and the field, and points to handles", async () => {
    const error = await failure(dots(bench.image(DOTS), 1, { pipeline: bench.dots() }));
    expect(error.code).toBe('invalid-job-data');
    expect(error.message).toMatch(/scope "only".*data\.pipeline.*\.handle/);
  });

  test('a resize while the worker records is refused, and works once the frame has ended', async () => {
    const [swapChain, gate] = [new SwapChain(bench.rhi, DOTS), bench.runtime.jobs.heap.allocate(Int32Array, 2)];
    const draw = (until: number) =>
      bench.frame((graph) =>
        graph.addScope('screen', (scope) => {
          scope.useColorAttachment(graph.attachments.importSwapChain('out', swapChain), { clear: [0, 1, 0, 1] });
          scope.record(meet, { gate, until });
        }),
      );
    const frame = draw(2);
    await vi.waitFor(() => expect(gate[0]).toBe(1), { timeout: 15_000, interval: 2 });
    expect(() => swapChain.resize(9, 9)).toThrow(/attached to the frame as "out"/);
    Atomics.add(gate, 0, 1);
    await frame;
    swapChain.resize(9, 9);
    gate[0] = 0;
    await draw(1);
    expect(await pixelOf(swapChain.presentedImage, 8, 8)).toEqual([0, 255, 0, 255]);
  });
});

test('after 10 draws, a frame of 200,000 is complete', async () => {
  const bench = await Bench.create({ workers: 1, backend: 'null' });
  const [out, pipeline] = [bench.image(DOTS), bench.dots().handle];
  let [calls, inOrder] = [0, true];
  const { pass } = bench.prototypes();
  const real = pass.draw;
  try {
    // A spy would keep all 200,000 calls.
    pass.draw = function (...values) {
      inOrder &&= values[3] === calls++;
      return real.apply(this, values);
    };
    for (const items of [10, 200_000]) {
      calls = 0;
      const statistics = await bench.scope({ out }, (scope) => {
        scope.useColorAttachment('out');
        scope.setEstimatedItemCount(items);
        scope.record(drawItems, { pipeline });
      });
      expect([statistics.draws, calls, inOrder]).toEqual([items, items, true]);
    }
  } finally {
    pass.draw = real;
    await bench.runtime.dispose();
  }
  expect(bench.warnings).toEqual([]);
});
