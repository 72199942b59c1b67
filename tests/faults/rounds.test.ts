import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { createRenderer, loadGltf, type Renderer } from 'heddle';
import { createJobPool } from 'heddle/graph';
import { rangeJob } from 'heddle/worker';
import { expect, onTestFinished, test } from 'vitest';
import { flat, plainPipeline, RED, square } from '../render/scene/support.js';
import { GltfBuilder, solidKtx2 } from '../support/gltf-builder.js';

const OPTIONS = { width: 4, height: 4, workers: 0, backend: 'null', samples: 1, shadows: false, bloom: false } as const;

async function survivorsOf(references: WeakRef<object>[]): Promise<number> {
  setFlagsFromString('--expose-gc');
  for (let pass = 0; pass < 3; pass++) await setTimeout(5).then(() => runInNewContext('gc')());
  return references.filter((reference) => reference.deref()).length;
}

test('500 rounds of load, render and unload leave no models, GPU objects or shared memory behind', async () => {
  const renderer = await createRenderer(OPTIONS);
  onTestFinished(() => renderer.dispose());
  const { rhi, jobs } = renderer.runtime;
  const builder = new GltfBuilder().attribute('TEXCOORD_0', [0, 0, 1, 0, 0, 1], 'VEC2');
  builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(solidKtx2(4, [9, 9, 9, 255])) } });
  const scene = renderer.createScene();
  scene.environment = 'none';
  const references = [];
  const play = async (rounds: number) => {
    for (let round = 0; round < rounds; round++) {
      const model = await loadGltf(builder.glb());
      const root = scene.add(model);
      expect((await renderer.render(scene)).triangles).toBeGreaterThan(1);
      root.remove();
      const [{ geometry, material }] = model.data.nodes.flatMap(({ meshes }) => meshes ?? []);
      references.push(...[model, geometry, material].map((part) => new WeakRef(part)));
      model.dispose();
    }
    return [rhi.handles.size, rhi.owned.size, jobs.heap.usedBytes];
  };
  // Caches are swept every 8 or 16 frames, so both counts are taken at the same point of that cycle.
  const early = await play(100);
  expect(await play(400)).toEqual(early);
  expect(await survivorsOf(references.slice(0, 400 * 3))).toBe(0);
});

test('a geometry and a material that outlive renderers and lost devices keep none of them alive', async () => {
  const look = { geometry: square(), material: flat(RED) };
  const references = [];
  const draw = async (renderer: Renderer, scene) => {
    await renderer.render(scene);
    references.push(new WeakRef(renderer.runtime.rhi), new WeakRef(renderer.runtime.rhi.devices[0].native));
  };
  const live = async () => {
    await using renderer = await createRenderer(OPTIONS);
    const scene = renderer.createScene({ pipeline: plainPipeline() });
    scene.add(look);
    await draw(renderer, scene);
    const [device] = renderer.runtime.rhi.devices;
    device.native.destroy();
    await device.lost;
    await draw(renderer, scene);
    references.push(new WeakRef(renderer), new WeakRef(renderer.runtime.jobs.heap));
  };
  for (let round = 0; round < 10; round++) await live();
  // The engine may still hold something of the last round in a register.
  expect(await survivorsOf(references.slice(0, -6))).toBe(0);
  expect(look.material.isDisposed).toBe(false);
});

test('a pool keeps nothing of the workers that it has replaced', async () => {
  const threads: WeakRef<Worker>[] = [];
  const entry = new URL('./fixtures/hoarder.js', import.meta.url);
  const worker = () => threads[threads.push(new WeakRef(new Worker(entry, { execArgv: [] }))) - 1].deref();
  const pool = await createJobPool({ workers: 1, worker, mainThreadTakesJobs: false });
  onTestFinished(() => pool.dispose());
  const work = () =>
    pool.parallelFor(
      rangeJob<{ arrays: number }>('hoard', () => {}),
      1,
      { arrays: 0 },
    );
  for (let round = 0; round < 3; round++) {
    await work();
    await threads.at(-1).deref().terminate();
  }
  await work();
  expect([threads.length, await survivorsOf(threads)]).toEqual([4, 1]);
});
