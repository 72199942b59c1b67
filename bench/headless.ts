// Measures the built package as a server would use it. Run `node scripts/build.mjs` first.
//
//   npx tsx bench/headless.ts [ratio] [models] [frames] [--size 256x256] [--sample 10]

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { writeModels } from './headless/models.js';

const BIN = fileURLToPath(new URL('../dist/node/bin.js', import.meta.url));
const PROBE = fileURLToPath(new URL('./headless/memory-probe.cjs', import.meta.url));
const BATCH = 100;
const LEAST_RATIO = 5;
/** In MiB, between the second and the last fifth of a run. The allocator makes the resident size much the noisier. */
const MOST_GROWTH = { heap: 2, buffers: 2, resident: 24 };

type Sample = Record<keyof typeof MOST_GROWTH, number>;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { size: { type: 'string' }, sample: { type: 'string', default: '10' } },
});
const folder = mkdtempSync(join(tmpdir(), 'heddle-bench-'));

async function timed(words: string[]): Promise<number> {
  const start = performance.now();
  const [code] = await once(spawn(process.execPath, [BIN, 'render', '-q', ...words], { stdio: 'inherit' }), 'close');
  if (code !== 0) throw new Error(`heddle render ${words.join(' ')} failed`);
  return (performance.now() - start) / 1000;
}

const modelsIn = (name: string, count: number): Promise<string[]> => writeModels(join(folder, name), count);

async function ratio(): Promise<boolean> {
  const size = values.size ?? '256x256';
  const models = await modelsIn('ratio', BATCH);
  const alone = (model: string): Promise<number> => timed([model, '--size', size, '-o', join(folder, 'alone.png')]);
  // The first command on a machine also unpacks the software driver.
  await alone(models[0]);
  const sample = models.slice(0, Number(values.sample));
  let seconds = 0;
  for (const model of sample) seconds += await alone(model);
  const separate = (seconds / sample.length) * BATCH;
  const batch = await timed([...models, '--size', size, '--out-dir', join(folder, 'ratio-out')]);
  console.log(`${BATCH} small models at ${size}`);
  console.log(`  separate commands  ${separate.toFixed(1)} s, from a timed sample of ${sample.length} of the ${BATCH}`);
  console.log(`  one batch          ${batch.toFixed(1)} s`);
  console.log(`  ratio              ${(separate / batch).toFixed(1)} (at least ${LEAST_RATIO} wanted)`);
  return separate / batch >= LEAST_RATIO;
}

/** Runs the command, which reports its memory, after a full collection, fifty times on the way. */
async function watchMemory(title: string, count: number, words: string[]): Promise<boolean> {
  const child = spawn(
    process.execPath,
    ['--expose-gc', '-r', PROBE, BIN, 'render', '--size', values.size ?? '32x32', ...words],
    {
      env: { ...process.env, PROBE_EVERY: String(count / 50) },
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    },
  );
  const samples: Sample[] = [];
  child.on('message', (sample) => samples.push(sample as Sample));
  child.stderr?.on('data', (text) => /^heddle:/m.test(text) && process.stderr.write(text));
  const closed = once(child, 'close');
  // A slow reader: at most 250 frames of 32×32 a second, and a long pause now and then.
  let reads = 0;
  for await (const chunk of child.stdout ?? []) await sleep(++reads % 1000 === 0 ? 2000 : chunk.length / 1024);
  if ((await closed)[0] !== 0 || samples.length !== 50) throw new Error(`${title}: the command failed`);

  console.log(`${title}: median MiB in each fifth of the run`);
  const verdicts = (Object.keys(MOST_GROWTH) as (keyof typeof MOST_GROWTH)[]).map((kind) => {
    const sizes = samples.map((sample) => sample[kind] / 2 ** 20);
    const fifths = [0, 10, 20, 30, 40].map((at) => sizes.slice(at, at + 10).sort((a, b) => a - b)[5]);
    const isFlat = fifths[4] - fifths[1] <= MOST_GROWTH[kind];
    console.log(
      `  ${kind.padEnd(9)}${fifths.map((size) => size.toFixed(1).padStart(8)).join('')}  ${isFlat ? 'flat' : 'GROWS'}`,
    );
    return isFlat;
  });
  return !verdicts.includes(false);
}

const PARTS: Record<string, () => Promise<boolean>> = {
  ratio,
  models: async () =>
    watchMemory('500 models', 500, [...(await modelsIn('many', 500)), '--out-dir', join(folder, 'many-out')]),
  frames: async () => {
    const motion = ['--animation', '0', '--loop', '--turntable', '--frames', '0..4999'];
    return watchMemory('5,000 frames to a slow reader', 5000, [...(await modelsIn('one', 1)), ...motion, '-o', '-']);
  },
};

try {
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
  for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`there is no part "${name}"; use ${Object.keys(PARTS).join(', ')}`);
    if (!(await PARTS[name]())) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
