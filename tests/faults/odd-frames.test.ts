import { createMaterial, createRenderer } from 'heddle';
import { BufferPool, BufferUsage } from 'heddle/graph';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { flat, plainPipeline, RED, square } from '../render/scene/support.js';

afterEach(() => vi.restoreAllMocks());

async function open(options) {
  const onWarning = vi.fn();
  const renderer = await createRenderer({ width: 4, height: 4, workers: 0, backend: 'null', onWarning, ...options });
  onTestFinished(async () => {
    await renderer.dispose();
    expect(onWarning.mock.calls).toEqual([]);
  });
  return { renderer, native: renderer.runtime.rhi.devices[0].native };
}

test('frames go on while the pipelines of 50 new variants compile', async () => {
  const { renderer, native } = await open({ samples: 1, shadows: false, bloom: false });
  const scene = renderer.createScene();
  const geometry = square();
  scene.environment = 'none';
  scene.add({ geometry, material: createMaterial() });
  // Glass adds a pass to the pipeline, and a frame does wait for the shader of a full-screen pass.
  scene.add({ geometry, material: createMaterial({ transmission: 1 }), scale: -1 });
  await renderer.render(scene);

  const compiling = vi.spyOn(native, 'createRenderPipelineAsync').mockReturnValue(new Promise(() => {}));
  const blocking = vi.spyOn(native, 'createRenderPipeline');
  for (let variant = 1; variant <= 50; variant++) {
    const [clearcoat, sheen, transmission, sided] = [0, 1, 2, 3].map((bit) => (variant >> bit) & 1);
    const alphaMode = ['opaque', 'mask', 'blend', 'opaque'][variant >> 4];
    const options = { clearcoat, sheenColor: [sheen, 0, 0], transmission, doubleSided: sided > 0, alphaMode };
    scene.add({ geometry, material: createMaterial({ ...options, unlit: variant >= 48 }) });
    const { triangles } = await renderer.render(scene, { waitForResources: false });
    expect(triangles).toBeGreaterThanOrEqual(4);
  }
  expect(compiling.mock.calls.length).toBeGreaterThanOrEqual(50);
  expect(blocking).not.toHaveBeenCalled();
});

test('frames do not wait for maps that come six frames late, and staging buffers do not pile up', async () => {
  const { renderer, native } = await open({});
  const scene = renderer.createScene({ pipeline: plainPipeline() });
  scene.add({ geometry: square(), material: flat(RED) });
  const [staging, lateMaps, reads] = [new Set(), [], []];
  const createBuffer = native.createBuffer.bind(native);
  vi.spyOn(native, 'createBuffer').mockImplementation((descriptor) => {
    const buffer = createBuffer(descriptor);
    if (!(descriptor.usage & GPUBufferUsage.MAP_READ)) return buffer;
    const { mapAsync, destroy } = buffer;
    staging.add(buffer);
    return Object.assign(buffer, {
      mapAsync: (...range) => Promise.all([mapAsync.apply(buffer, range), new Promise((map) => lateMaps.push(map))]),
      destroy: () => staging.delete(buffer) && destroy.call(buffer),
    });
  });
  let most = 0;
  for (let frame = 0; frame < 60; frame++) {
    await renderer.render(scene);
    most = Math.max(most, staging.size);
    reads.push(renderer.readPixels());
    if (frame < 6) continue;
    lateMaps.shift()();
    await reads.shift();
  }
  await renderer.render(scene);
  for (const map of lateMaps) map();
  await Promise.all(reads);
  expect([most, staging.size]).toEqual([7, 3]);
});

test('a scope that writes only a buffer for reading back runs', async () => {
  const { runtime } = (await open({ backend: 'auto' })).renderer;
  const source = new BufferPool(runtime.rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size: 4 });
  const readback = new BufferPool(runtime.rhi, {
    usage: BufferUsage.COPY_DST,
    heap: 'host',
    hostAccess: 'read',
  }).createBuffer({ size: 4 });
  source.write(0, Uint8Array.of(1, 2, 3, 4));
  await runtime.frame((graph) =>
    graph.addScope('read back', (scope) => {
      scope.useCopyAttachment(graph.attachments.importBuffer('source', source));
      scope.useCopyAttachment(graph.attachments.importBuffer('readback', readback), { access: 'write' });
      scope.recordOnMainThread(({ encoder }) =>
        encoder.copyBufferToBuffer(source.nativeOn(0), 0, readback.nativeOn(0), 0, 4),
      );
    }),
  );
  expect([...(await readback.read())]).toEqual([1, 2, 3, 4]);
});

test('the default pipeline, with its bloom, takes pictures of 1×1, 1×4096 and 4096×1 in turn', async () => {
  const { renderer } = await open({ bloom: true, checkGpuErrors: true });
  const scene = renderer.createScene();
  scene.add({ geometry: square(), material: createMaterial({ transmission: 1 }) });
  for (const [width, height] of [
    [1, 1],
    [1, 4096],
    [4096, 1],
    [1, 1],
  ]) {
    const frame = renderer.render(scene);
    renderer.resize(width, height);
    await frame;
    expect((await renderer.render(scene)).triangles).toBeGreaterThanOrEqual(2);
    expect(await renderer.readPixels()).toMatchObject({ width, height });
  }
});
