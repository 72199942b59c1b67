import { once } from 'node:events';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { createJobPool } from 'heddle/graph';
import { rangeJob } from 'heddle/worker';
import { expect, onTestFinished, test, vi } from 'vitest';
import { codeOf, failure } from '../support/errors.js';

const entry = new URL('./fixtures/hoarder.js', import.meta.url);
const hoard = rangeJob<{ arrays: number }>('hoard', () => {});

async function open(options) {
  const pool = await createJobPool(options);
  onTestFinished(() => pool.dispose());
  return pool;
}

test('a job that throws what cannot be put into words still fails by name', async () => {
  const pool = await open({ workers: 0 });
  const mute = rangeJob('mute', () => {
    throw Object.create(null);
  });
  const error = await failure(pool.parallelFor(mute, 4, undefined, { grain: 1 }));
  expect(error).toMatchObject({ code: 'job-failed', message: expect.stringContaining('job "mute"') });
});

test('a job whose scratch memory takes over half of the heap can run again and again', async () => {
  const pool = await open({ workers: 0, heapLimit: 8 << 20 });
  const greedy = rangeJob('greedy', (_, __, { arena }) => {
    arena.allocate(1000);
    arena.allocate(5 << 20);
  });
  for (let round = 0; round < 3; round++) await pool.parallelFor(greedy, 1, undefined);
  expect(pool.jobsByThread).toEqual([3]);
});

test('an arena that has refused 4 GiB in all does not hand out its first bytes again', async () => {
  const arena = (await open({ workers: 0, heapLimit: 1 << 20 })).acquireArena();
  const first = arena.allocate(16);
  for (const bytes of [2 ** 30, 2 ** 30, 2 ** 30, 2 ** 30 - 16]) {
    expect(codeOf(() => arena.allocate(bytes))).toBe('out-of-memory');
  }
  expect(arena.allocate(16)).not.toBe(first);
});

test('a worker that runs out of memory fails its job by name, and is replaced', async () => {
  const worker = () => new Worker(entry, { execArgv: [], resourceLimits: { maxOldGenerationSizeMb: 32 } });
  const pool = await open({ workers: 1, worker, mainThreadTakesJobs: false, workerStartTimeoutMs: Infinity });
  const error = await failure(pool.parallelFor(hoard, 1, { arrays: Infinity }));
  expect(error).toMatchObject({ code: 'worker-failed', message: expect.stringMatching(/job "hoard" .*memory/) });
  await pool.parallelFor(hoard, 1, { arrays: 1 });
  expect(pool.jobsByThread).toEqual([0, 1]);
});

test('idle workers that die are replaced until three in a row have done nothing, and then the main thread works', async () => {
  const threads: Worker[] = [];
  const onWarning = vi.fn();
  const worker = () => threads[threads.push(new Worker(entry, { execArgv: [] })) - 1];
  const pool = await open({ workers: 1, worker, mainThreadTakesJobs: false, onWarning });
  const work = () => pool.parallelFor(hoard, 1, { arrays: 0 });
  await work();
  for (let death = 1; death <= 4; death++) {
    expect([threads.length, onWarning.mock.calls]).toEqual([death, []]);
    // It says that it listens, and then that it has started.
    if (death > 1) for (let left = 2; left > 0; left--) await once(threads.at(-1), 'message');
    await setImmediate();
    await threads.at(-1).terminate();
  }
  expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/worker 1 was lost and is not replaced/)]]);
  await work();
  expect([threads.length, pool.jobsByThread]).toEqual([4, [1, 1]]);
});

test('a worker that loads slowly, and cannot sleep without blocking, is waited for and is woken after a long rest', async () => {
  const pool = await open({ workers: 1, worker: new URL('./laggard.js', entry), mainThreadTakesJobs: false });
  await setTimeout(250);
  await pool.parallelFor(hoard, 1, { arrays: 0 });
  expect(pool.jobsByThread).toEqual([0, 1]);
});

test('a worker that dies with more tasks waiting than the ring holds costs one call at most', async () => {
  const threads: Worker[] = [];
  const worker = () => threads[threads.push(new Worker(entry, { execArgv: [] })) - 1];
  await using pool = await createJobPool({ workers: 1, worker, mainThreadTakesJobs: false });
  const hasExited = threads[0].terminate();
  const calls = Array.from({ length: 100 }, () => pool.parallelFor(hoard, 16, { arrays: 0 }, { grain: 1 }));
  const failed = (await Promise.allSettled(calls)).flatMap((call) =>
    call.status === 'rejected' ? call.reason.code : [],
  );
  await hasExited;
  expect([[], ['worker-failed']]).toContainEqual(failed);
  expect(1600 - pool.jobsByThread[1]).toBeGreaterThanOrEqual(failed.length);
  expect(1600 - pool.jobsByThread[1]).toBeLessThanOrEqual(16 * failed.length);
});
