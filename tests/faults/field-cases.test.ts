import { createRenderer, loadGltf } from 'heddle';
import { createJobPool } from 'heddle/graph';
import { expect, onTestFinished, test, vi } from 'vitest';
import { coreCount } from '#host/workers/host';
import { GltfBuilder } from '../support/gltf-builder.js';

vi.mock('#host/workers/host', { spy: true });

test.each([
  [1, 1],
  [128, 8],
])('a host that reports %i cores starts %i workers', async (cores, workers) => {
  vi.mocked(coreCount).mockReturnValueOnce(cores);
  const pool = await createJobPool();
  await pool.dispose();
  expect([pool.mode, pool.workers]).toEqual(['threaded', workers]);
});

test('a quantised mesh is framed and culled by its real size, as the float one is', async () => {
  const renderer = await createRenderer({
    width: 16,
    height: 16,
    workers: 0,
    samples: 1,
    shadows: false,
    show: 'base-color',
  });
  onTestFinished(() => renderer.dispose());
  const quantised = new GltfBuilder().with({ extensionsUsed: ['KHR_mesh_quantization'] });
  const box = { normalized: true, min: [0, 0, 0], max: [65535, 65535, 0] };
  quantised.attribute('POSITION', Uint16Array.of(0, 0, 0, 65535, 0, 0, 0, 65535, 0), 'VEC3', box);
  const pictures = [];
  for (const builder of [new GltfBuilder(), quantised]) {
    const scene = renderer.createScene();
    scene.environment = 'none';
    scene.add(await loadGltf(builder.glb()));
    // First as the camera frames it, and then with only its far corner in sight.
    for (const view of [{}, { position: [0.9, 0.04, 0.05], target: [0.9, 0.04, 0] }]) {
      Object.assign(scene.camera, view, { near: 0.01, far: 10 });
      await renderer.render(scene);
      const { data } = await renderer.readPixels();
      expect(data.filter((byte) => byte > 0).length).toBeGreaterThan(40);
      pictures.push(data.join());
    }
  }
  expect(pictures.slice(2)).toEqual(pictures.slice(0, 2));
});
