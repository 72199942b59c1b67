// The counts that the speed rests on. The null back end validates every call and draws nothing.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { createBox, createMaterial, createRenderer } from 'heddle';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { createCity } from '../../src/demos/city.js';
import { createSwarm } from '../../src/demos/swarm.js';

const PLAIN = { samples: 1, shadows: false, bloom: false, toneMapping: 'none' };
let renderer = null;
let scenes = [];

beforeAll(async () => {
  const worker = new URL('../../dist/node/cli-worker.js', import.meta.url);
  renderer = await createRenderer({ width: 64, height: 36, backend: 'null', workers: 1, worker, ...PLAIN });
});
afterEach(() => {
  for (const scene of scenes) scene.dispose();
  scenes = [];
  renderer.configure(PLAIN);
  vi.restoreAllMocks();
});
afterAll(() => renderer.dispose());

/** Returns the scene, its demo, and a function that draws its next frame. */
async function warmedUp(create, count) {
  const scene = renderer.createScene();
  scenes.push(scene);
  scene.environment = 'none';
  const demo = create(scene, { count });
  const next = () => {
    demo.update(scene.time + 0.1);
    return renderer.render(scene, { time: scene.time + 0.1 });
  };
  for (let frame = 0; frame < 4; frame++) await next();
  return { scene, demo, next };
}

test('a swarm takes no more calls at 50,000 objects than at 5,000, and uploads a matrix and an index for each', async () => {
  const small = await (await warmedUp(createSwarm, 5000)).next();
  const large = await (await warmedUp(createSwarm, 50_000)).next();
  expect(large.gpuCalls).toBeLessThanOrEqual(small.gpuCalls);
  expect(large.draws).toBe(16);
  expect(large.uploadedBytes).toBeLessThan(50_000 * 48 + (large.triangles / 12) * 4 + 1024);
});

test('a shadow view adds calls, but none for each object', async () => {
  renderer.configure({ shadows: true });
  const [small, large] = [await warmedUp(createSwarm, 5000), await warmedUp(createSwarm, 50_000)];
  const [few, many] = [await small.next(), await large.next()];
  expect(many.scopes).toBeGreaterThan(1);
  expect([many.scopes, many.gpuCalls <= few.gpuCalls]).toEqual([few.scopes, true]);
});

test('a still city is one draw, and uploads only what is in view and what moved', async () => {
  const { demo, next } = await warmedUp(createCity, 5000);
  const besidesInstances = ({ uploadedBytes, triangles }) => uploadedBytes - (triangles / 12) * 4;
  const still = await next();
  expect([still.draws, still.passes, still.submits]).toEqual([1, 1, 1]);
  expect(besidesInstances(still)).toBeLessThan(512);
  demo.objects[2500].setPosition(1, 2, 3);
  expect(besidesInstances(await next()) - besidesInstances(still)).toBe(64 * 48);
});

// In Chromium each await after a WebGPU call is a message to the GPU process.
test('a steady frame that waits for no worker awaits nothing before it submits', async () => {
  const { next } = await warmedUp(createCity, 1000);
  await renderer.runtime.rhi.devices[0].idle();
  const submit = vi.spyOn(Object.getPrototypeOf(renderer.runtime.rhi.devices[0].queue), 'submit');
  const frame = next();
  expect(submit).toHaveBeenCalledOnce();
  await frame;
});

test('what is drawn is what exact culling by spheres leaves', async () => {
  const { scene, demo, next } = await warmedUp(createCity, 5000);
  const { triangles } = await next();
  const [eyeX, , eyeZ] = scene.camera.position;
  const [backX, backZ] = [eyeX / 60, eyeZ / 60];
  const inView = demo.objects.filter(({ position: [x, y, z], geometry }) => {
    const radius = Math.hypot(...geometry.bounds.max);
    const depth = (eyeX - x) * backX + (eyeZ - z) * backZ;
    const reaches = (offset, slope) => (Math.abs(offset) - depth * slope) / Math.hypot(1, slope) <= radius;
    return depth > -radius && reaches(y, 1) && reaches(x * backZ - z * backX, 16 / 9);
  });
  expect(triangles).toBe(12 * inView.length);
});

test('2,000 steady frames with the default pipeline create no GPU object and take no more heap', async () => {
  renderer.configure({ samples: 4, shadows: true, bloom: true, toneMapping: 'neutral' });
  const { next } = await warmedUp(createSwarm, 2000);
  // One whole turn of the camera, so that every buffer has its full size.
  for (let frame = 0; frame < 320; frame++) await next();
  const { jobs, rhi } = renderer.runtime;
  const device = rhi.devices[0].native;
  const kinds = ['Buffer', 'Texture', 'BindGroup', 'Sampler', 'ShaderModule', 'RenderPipeline', 'RenderPipelineAsync'];
  const spies = kinds.map((kind) => vi.spyOn(Object.getPrototypeOf(device), `create${kind}`));
  const before = jobs.heap.size;
  for (let frame = 0; frame < 2000; frame++) await next();
  expect([spies.map(({ mock }) => mock.calls.length), jobs.heap.size]).toEqual([kinds.map(() => 0), before]);
  scenes[0].add({ geometry: createBox(), material: createMaterial({ doubleSided: true }), scale: 50 });
  await next();
  expect(spies.at(-1)).toHaveBeenCalled();
});

test('an object takes at most 300 bytes, and steady frames leave the JavaScript heap flat', async () => {
  const script = `
    import { createBox, createMaterial, createRenderer } from 'heddle';
    const renderer = await createRenderer({ width: 8, height: 8, backend: 'null', workers: 0, shadows: false });
    const scene = renderer.createScene();
    const look = { geometry: createBox(), material: createMaterial() };
    const used = async () => {
      await renderer.render(scene);
      gc();
      return process.memoryUsage().heapUsed + renderer.runtime.jobs.heap.usedBytes;
    };
    const first = scene.add(look);
    const spin = async (frames) => {
      for (let frame = 0; frame < frames; frame++) await renderer.render(first.setPosition(frame % 2, 0, 0).scene);
      return used();
    };
    const [warm, later] = [await spin(1000), await spin(2000)];
    for (let index = 0; index < 100_000; index++) scene.add({ ...look, position: [index / 50, 0, 0] });
    console.log(JSON.stringify([later - warm, ((await used()) - later) / 100_000]));`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]);
  const [growth, bytesAnObject] = JSON.parse(stdout);
  // Optimised code is on that heap too.
  expect(growth).toBeLessThan(1 << 20);
  expect(bytesAnObject).toBeLessThanOrEqual(300);
});
