import { Command } from 'commander';
import { createRenderer } from 'heddle';
import { expect, test, vi } from 'vitest';
import { Painter } from '../../src/cli/batch/painter.js';
import { addPictureFlags } from '../../src/cli/picture/picture-flags.js';
import { startRenderer } from '../../src/cli/picture/start-renderer.js';
import { folderWith } from '../support/folders.js';
import { CLI_WORKER, QUICK, slidingTriangle } from './support.js';

// The renderers are real. This only hands them to the test, and finds the worker entry from the source.
vi.mock('../../src/cli/picture/start-renderer.js', () => ({ startRenderer: vi.fn() }));

function setUp() {
  const renderers = [];
  vi.mocked(startRenderer).mockImplementation(async () => {
    renderers.push(await createRenderer({ workers: 0, worker: CLI_WORKER, checkGpuErrors: true, onWarning() {} }));
    return renderers.at(-1);
  });
  const cwd = folderWith({ '0.glb': slidingTriangle([1, 0, 0]).glb(), '1.glb': slidingTriangle([0, 1, 0]).glb() });
  const painter = new Painter(addPictureFlags(new Command()).parse(QUICK.split(' '), { from: 'user' }).opts());
  return { renderers, painter, draw: async (index) => (await painter.draw({ model: `${cwd}/${index % 2}.glb` })).data };
}

test('a lost device costs a batch one picture at most', async () => {
  const { renderers, painter, draw } = setUp();
  await using _ = painter;
  const before = await draw(0);
  const [{ native }] = renderers[0].runtime.rhi.devices;
  native.destroy();
  await native.lost;
  await Promise.allSettled([draw(1)]);
  expect(await draw(0)).toEqual(before);
});

test('model after model is drawn on one renderer, which holds no more objects for it', async () => {
  const { renderers, painter, draw } = setUp();
  await using _ = painter;
  const counts = [];
  // Caches let go after 64 frames, and look every 16.
  for (let index = 1; index <= 116; index++) {
    await draw(index);
    const { rhi, runner } = renderers[0].runtime;
    if (index === 84 || index === 116)
      counts.push([rhi.handles.objects, runner.streams.state.referents].map((slots) => slots.filter(Boolean).length));
  }
  expect([renderers.length, counts[1]]).toEqual([1, counts[0]]);
  expect(counts[0][0]).toBeGreaterThan(0);
});
