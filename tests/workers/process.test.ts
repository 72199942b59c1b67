import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

async function run(flags, script) {
  const words = [...flags, '--input-type=module', '-e', `import { createJobPool } from 'heddle/graph'; ${script}`];
  return (await promisify(execFile)(process.execPath, words, { timeout: 50_000 })).stdout.trim();
}

test('a script with an idle pool ends by itself', async () => {
  expect(await run(['--expose-gc'], 'console.log((await createJobPool({ workers: 2 })).mode)')).toBe('threaded');
});

test('a script under tsx whose only pending work is a slow job waits for it', async () => {
  const script = `
    import { tally } from './tests/workers/fixtures/jobs.ts';
    const pool = await createJobPool({ workers: 1, worker: 'tests/workers/fixtures/worker.ts', mainThreadTakesJobs: false });
    const visits = pool.heap.allocate(Int32Array, 1);
    pool.parallelFor(tally, 1, { visits, milliseconds: 200 }).then(() => console.log('visits', visits[0]));`;
  expect(await run(['--import', 'tsx'], script)).toBe('visits 1');
});

test('100 rounds of create and dispose leave no threads, ports or heaps behind', async () => {
  const script = `
    const heaps = [];
    for (let round = 0; round < 100; round++) {
      const pool = await createJobPool({ workers: 1 });
      heaps.push(new WeakRef(pool.heap));
      await pool.dispose();
    }
    for (let pass = 0; pass < 3; pass++) await new Promise((resolve) => setTimeout(resolve, 10)).then(() => gc());
    const ports = process.getActiveResourcesInfo().filter((name) => name === 'MessagePort');
    console.log(JSON.stringify([process.report.getReport().workers.length, ports.length, heaps.filter((heap) => heap.deref()).length]));`;
  const [threads, ports, heaps] = JSON.parse(await run(['--expose-gc'], script));
  expect([threads, ports]).toEqual([0, 0]);
  // The engine may still hold the last one in a register.
  expect(heaps).toBeLessThanOrEqual(1);
});
