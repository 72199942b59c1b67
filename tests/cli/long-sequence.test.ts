import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { BIN, QUICK, slidingTriangle } from './support.js';

const PROBE = fileURLToPath(new URL('../../bench/headless/memory-probe.cjs', import.meta.url));

test('memory stays flat over 5,000 frames to a slow reader', async () => {
  const words = `render a.glb ${QUICK} --animation 0 --loop --frames 0..4999 -o -`.split(' ');
  const child = spawn(process.execPath, ['--expose-gc', '-r', PROBE, BIN, ...words], {
    cwd: folderWith({ 'a.glb': slidingTriangle().glb() }),
    env: { ...process.env, PROBE_EVERY: '1000' },
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const samples = [];
  child.on('message', (sample) => samples.push(sample));
  const closed = once(child, 'close');
  let bytes = 0;
  for await (const chunk of child.stdout) {
    bytes += chunk.length;
    // 500 frames a second, whatever the size of the chunks.
    await sleep(chunk.length / 640);
  }
  expect([(await closed)[0], bytes, samples.length]).toEqual([0, 5000 * 4 * 20 * 16, 5]);
  // The last 3,000 frames are 3.8 MB of pixels.
  expect(samples[4].buffers - samples[1].buffers).toBeLessThan(1e6);
  expect(samples[4].heap - samples[1].heap).toBeLessThan(1e6);
});
