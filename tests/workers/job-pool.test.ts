import { createJobPool } from 'heddle/graph';
import { rangeJob } from 'heddle/worker';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { defaultWorkerCount } from '../../src/workers/pool-options.js';
import { failure } from '../support/errors.js';
import { echo, fillScratch, misbehave, tally } from './fixtures/jobs.js';

const worker = new URL('./fixtures/worker.ts', import.meta.url);

async function expectToWork(pool, count = 10_000) {
  const visits = pool.heap.allocate(Int32Array, count);
  await pool.parallelFor(tally, count, { visits });
  expect(visits.every((times) => times === 1)).toBe(true);
  pool.heap.free(visits);
}

describe.each([0, 2])('a pool with %i workers that take every job', (workers) => {
  let pool = null;
  beforeAll(async () => {
    pool = await createJobPool({ workers, worker, mainThreadTakesJobs: false });
  });
  afterAll(() => pool.dispose());

  test('says which mode it is in', () => {
    expect(pool.mode).toBe(workers ? 'threaded' : 'inline');
  });

  test.each([0, 1, 257, 100_003])('visits each of %i items once', (count) => expectToWork(pool, count));

  test('runs the jobs on the threads that it says', async () => {
    const [visits, threads] = [0, 1].map(() => pool.heap.allocate(Int32Array, 24));
    await pool.parallelFor(tally, 24, { visits, threads, milliseconds: 10 }, { grain: 1 });
    expect([...new Set(threads)].sort()).toEqual(workers ? [1, 2] : [0]);
    expect(pool.jobsByThread.map((jobs) => jobs > 0)).toEqual(workers ? [false, true, true] : [true]);
  });

  test('takes more calls at once than its ring has slots', async () => {
    const visits = pool.heap.allocate(Int32Array, 16);
    await Promise.all(Array.from({ length: 200 }, () => pool.parallelFor(tally, 16, { visits }, { grain: 1 })));
    expect([...visits]).toEqual(new Array(16).fill(200));
  });

  test('carries nested data across unchanged', async () => {
    const value = { text: 'é🧵', list: [1.5, -2, null, true, { deep: [] }], 'odd key': false };
    const out = pool.heap.allocate(Uint16Array, JSON.stringify(value).length);
    await pool.parallelFor(echo, 1, { value, out });
    expect(JSON.parse(String.fromCharCode(...out))).toEqual(value);
  });

  test('lets jobs grow the heap in mid-frame, and gives each its own bytes', async () => {
    const [count, words] = [64, 100_000];
    const addresses = pool.heap.allocate(Int32Array, count);
    const arena = pool.acquireArena();
    const before = pool.heap.bytes.length;
    await pool.parallelFor(fillScratch, count, { addresses, words }, { grain: 1, arena });
    expect(pool.heap.bytes.length).toBeGreaterThan(before);
    for (const [item, address] of addresses.entries()) {
      expect(pool.heap.i32.subarray(address >> 2, (address >> 2) + words).every((word) => word === item + 1)).toBe(
        true,
      );
    }
    arena.release();
  });

  test("rejects with a job's code, cause and stack, and then works", async () => {
    const error = await failure(pool.parallelFor(misbehave, 50, { how: 'throw' }, { grain: 1 }));
    expect(error).toMatchObject({ code: 'job-failed', message: 'job "misbehave" failed: no luck' });
    expect(error.cause).toMatchObject({ code: 'E_LUCK', cause: { name: 'RangeError', message: 'too far' } });
    expect(error.cause.stack).toContain('fixtures/jobs.ts');
    await expectToWork(pool);
  });

  test('refuses an async job', async () => {
    expect((await failure(pool.parallelFor(misbehave, 1, { how: 'async' }))).message).toContain('cannot be async');
  });

  test.each([
    [{ a: { run() {} } }, 'data.a.run is a function'],
    [{ list: [new Map()] }, 'data.list.0 is a Map'],
    [{ values: new Float32Array(4) }, 'data.values is a Float32Array that is not on the shared heap'],
  ])('names the field of data that cannot cross threads', async (data, text) => {
    const error = await failure(pool.parallelFor(echo, 1, data));
    expect(error.code).toBe('invalid-job-data');
    expect(error.message).toContain(text);
    expect(error.message).toContain('.handle');
  });

  test('refuses data that holds itself', async () => {
    const data = {};
    data.self = data;
    expect((await failure(pool.parallelFor(echo, 1, data))).code).toBe('invalid-job-data');
  });
});

test('a main thread that takes jobs takes the last ranges, and a worker the first', async () => {
  const pool = await createJobPool({ workers: 1, worker });
  const [visits, threads] = [0, 1].map(() => pool.heap.allocate(Int32Array, 16));
  await pool.parallelFor(tally, 16, { visits, threads, milliseconds: 30 }, { grain: 1 });
  expect([[...visits].join(''), [...threads].join('')]).toEqual(['1'.repeat(16), expect.stringMatching(/^1+0+$/)]);
  expect((await failure(pool.parallelFor(misbehave, 50, { how: 'throw' }, { grain: 1 }))).code).toBe('job-failed');
  for (let round = 0; round < 100; round++) await expectToWork(pool);
  await pool.dispose();
});

describe('when workers fail', () => {
  const options = { workers: 1, worker, mainThreadTakesJobs: false };

  test.each([
    ['exit', 'worker-failed', 'exited with code 3', {}],
    ['hang', 'timeout', 'watchdogMs', { watchdogMs: 1000 }],
  ])('one that does "%s" in mid-job fails that job and is replaced', async (how, code, text, extra) => {
    const pool = await createJobPool({ ...options, ...extra });
    const error = await failure(pool.parallelFor(misbehave, 1, { how }));
    expect(error.code).toBe(code);
    expect(error.message).toMatch(new RegExp(`job "misbehave".*${text}`));
    await expectToWork(pool);
    expect(pool.jobsByThread[0]).toBe(0);
    await pool.dispose();
  });

  test('disposing in mid-job settles every promise', async () => {
    const pool = await createJobPool(options);
    const stuck = failure(pool.parallelFor(misbehave, 4, { how: 'hang' }, { grain: 1 }));
    await new Promise((resolve) => setTimeout(resolve, 50));
    await pool.dispose();
    expect((await stuck).code).toBe('disposed');
    expect((await failure(pool.parallelFor(tally, 1, {}))).code).toBe('disposed');
  });

  test.each([
    ['is missing', new URL('./fixtures/absent.js', import.meta.url), 'absent.js'],
    ['throws', new URL('data:text/javascript,throw new Error("broken entry")'), 'broken entry'],
    ['serves nothing', new URL('data:text/javascript,'), 'exited'],
  ])('an entry that %s rejects with the cause', async (_, entry, text) => {
    const error = await failure(createJobPool({ workers: 2, worker: entry }));
    expect(error.code).toBe('worker-failed');
    expect(error.message).toContain(text);
  });

  test('an entry that never finishes loading times out', async () => {
    const entry = new URL('data:text/javascript,setInterval(() => {}, 1000)');
    const error = await failure(createJobPool({ workers: 1, worker: entry, workerStartTimeoutMs: 200 }));
    expect(error.message).toContain('no call of serveJobs within 200 ms');
  });

  test('a job that the workers do not serve is refused with the remedy', async () => {
    const pool = await createJobPool({ workers: 1 });
    const stray = rangeJob('stray', () => {});
    expect((await failure(pool.parallelFor(stray, 1, undefined))).message).toMatch(/"stray".*serveJobs/);
    await pool.dispose();
  });
});

test('the default worker count is one below the cores, from 1 to 8', () => {
  expect([1, 2, 4, 128].map(defaultWorkerCount)).toEqual([1, 1, 3, 8]);
});

test.each([-1, 1.5, 256, Number.NaN])('%d workers are refused', async (workers) => {
  expect((await failure(createJobPool({ workers }))).code).toBe('invalid-argument');
});
