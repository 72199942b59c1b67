import { createBox, createMaterial, createRenderer, DebugLines, FrameLoop, Texture } from 'heddle';
import { BufferPool, BufferUsage, createRhi, createRuntime } from 'heddle/graph';
import { expect, onTestFinished, test, vi } from 'vitest';
import { host } from '../../src/rhi/host-node.js';
import { flat, plainPipeline, RED, square } from '../render/scene/support.js';
import { failure } from '../support/errors.js';

async function open(options = {}) {
  const events = [];
  const renderer = await createRenderer({
    width: 16,
    height: 16,
    workers: 0,
    onWarning: (message) => events.push(message),
    onDeviceLost: ({ code }) => events.push(code),
    onDeviceRestored: () => events.push('restored'),
    ...options,
  });
  onTestFinished(() => renderer.dispose());
  return { renderer, events };
}

function redScene(renderer) {
  const scene = renderer.createScene({ pipeline: plainPipeline() });
  scene.camera.position = [0, 0, 1];
  scene.add({ geometry: square(9), material: flat(RED) });
  return scene;
}

async function lose({ rhi }) {
  rhi.devices[0].native.destroy();
  await rhi.devices[0].lost;
}

async function pictureOf(renderer, scene) {
  await renderer.render(scene);
  return [...(await renderer.readPixels()).data];
}

test('a renderer comes back with the same workers and the same picture: lights, shadows, textures and packets', async () => {
  const { renderer, events } = await open({ workers: 1, samples: 1, bloom: false });
  const { jobs } = renderer.runtime;
  const scene = renderer.createScene();
  scene.camera.position = [2, 2, 3];
  const baseColorTexture = new Texture({ width: 1, height: 1, pixels: Uint8Array.of(40, 200, 90, 255) });
  scene.add({ geometry: createBox(), material: createMaterial({ baseColorTexture }) });
  scene.addLight({ type: 'spot', position: [0, 0, 3], intensity: 9, shadows: true });
  scene.lighting.shadows = { localMapSize: 64, localMaps: 1 };
  const lines = scene.enableFeatureProcessor(DebugLines);
  const draw = () => {
    lines.line([-2, 1, 0], [2, 1, 0], [1, 0, 0]);
    return pictureOf(renderer, scene);
  };
  const before = await draw();
  expect(new Set(before).size).toBeGreaterThan(8);

  const pending = [renderer.readPixels(), renderer.render(scene), renderer.render(scene), renderer.readPixels()];
  const outcomes = Promise.allSettled(pending);
  await lose(renderer.runtime);
  for (const { reason } of await outcomes) expect(reason?.code ?? 'device-lost').toBe('device-lost');
  expect((await failure(renderer.readPixels())).code).toBe('device-lost');
  expect(await draw()).toEqual(before);
  expect(events).toEqual(['device-lost', 'restored']);
  expect(renderer.runtime.jobs).toBe(jobs);
});

test('a resting frame loop draws again on the new device', async () => {
  const { renderer } = await open();
  const scene = redScene(renderer);
  const drawnOn = new Set();
  const draw = () => renderer.render(scene).then(() => drawnOn.add(renderer.runtime.rhi));
  new FrameLoop(renderer, draw, { continuous: false });
  await vi.waitUntil(() => drawnOn.size === 1, 30_000);
  await lose(renderer.runtime);
  await vi.waitUntil(() => drawnOn.size === 2, 30_000);
  expect([...(await renderer.readPixels()).data.subarray(0, 4)]).toEqual(RED);
});

test('with no GPU to come back to it warns and frames reject, until recover is tried again', async () => {
  const { renderer, events } = await open();
  const scene = redScene(renderer);
  const before = await pictureOf(renderer, scene);
  vi.spyOn(host, 'requestAdapter').mockRejectedValueOnce(new Error('unplugged'));
  await lose(renderer.runtime);
  expect((await failure(renderer.render(scene))).code).toBe('device-lost');
  await renderer.recover();
  expect(await pictureOf(renderer, scene)).toEqual(before);
  expect(events).toEqual(['device-lost', 'the renderer has no device: unplugged', 'restored']);
});

test("the caller's own device is replaced through replaceDevice, and without that the error says so", async () => {
  const rhis = await Promise.all([createRhi(), createRhi(), createRhi()]);
  onTestFinished(() => void rhis.map((rhi) => rhi.dispose()));
  const [first, second, third] = rhis.map(({ devices }) => devices[0].native);
  const { renderer } = await open({ device: first, replaceDevice: async () => second });
  const scene = redScene(renderer);
  await lose(renderer.runtime);
  expect((await pictureOf(renderer, scene)).slice(0, 4)).toEqual(RED);
  expect(renderer.runtime.rhi.devices[0].native).toBe(second);

  const without = (await open({ device: third })).renderer;
  await lose(without.runtime);
  expect(await failure(without.recover())).toMatchObject({
    code: 'device-lost',
    message: expect.stringMatching(/replaceDevice/),
  });
});

test('disposing of a renderer while it recovers settles everything', async () => {
  const { renderer, events } = await open();
  await lose(renderer.runtime);
  const recovery = failure(renderer.recover());
  await renderer.dispose();
  expect([(await recovery).code, events]).toEqual(['disposed', ['device-lost']]);
});

test('a runtime with two devices fires one event, recovers when told, and never takes an old handle for a new one', async () => {
  const onDeviceLost = vi.fn();
  const runtime = await createRuntime({ workers: 0, devices: 2, onDeviceLost });
  onTestFinished(() => runtime.dispose());
  const create = () => new BufferPool(runtime.rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size: 4 });
  const old = create();
  runtime.rhi.devices[1].native.destroy();
  await lose(runtime);
  expect((await failure(runtime.frame(() => {}))).code).toBe('device-lost');
  await runtime.recover();
  expect([onDeviceLost.mock.calls.length, runtime.loss, runtime.rhi.devices.length]).toEqual([1, undefined, 2]);
  expect([...(await create().read())]).toEqual([0, 0, 0, 0]);
  expect((await failure(() => runtime.rhi.handles.get(old.handle, 'buffer'))).code).toBe('stale-handle');
  await runtime.frame(() => {});
});
