import { createRenderer, loadGltf } from 'heddle';
import { stamp } from './jobs.js';

const options = { width: 8, height: 8, workers: 2, mainThreadTakesJobs: false, samples: 1, show: 'base-color' };

/** Draws a model that needs both decoders, on the default worker. */
async function drawModel() {
  const renderer = await createRenderer(options);
  const scene = renderer.createScene();
  scene.environment = 'none';
  scene.add(
    await loadGltf('/model.glb', { decoders: new URLSearchParams(location.search).get('decoders') ?? undefined }),
  );
  await renderer.render(scene);
  const { data } = await renderer.readPixels();
  return { color: [...data.subarray(4 * 36, 4 * 37)], jobsByThread: renderer.runtime.jobs.jobsByThread };
}

/** Runs the app's own job, and returns which thread did each item. */
async function runOwnJob() {
  const worker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  const { jobs } = (await createRenderer({ ...options, worker })).runtime;
  const threads = jobs.heap.allocate(Int32Array, 64);
  await jobs.parallelFor(stamp, threads.length, { threads }, { grain: 1 });
  return [...threads];
}

Promise.all([drawModel(), runOwnJob()]).then(
  ([model, threads]) => Object.assign(globalThis, { result: { ...model, threads } }),
  (error) => Object.assign(globalThis, { result: { error: error.message } }),
);
