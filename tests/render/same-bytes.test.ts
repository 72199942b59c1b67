import { Camera, createBox, createDefaultPipeline, createMaterial, createRenderer, Texture } from 'heddle';
import { expect, test } from 'vitest';
import { BLUE, flat, GREEN, plainPipeline, RED, square } from './scene/support.js';

const OPTIONS = { width: 24, height: 24, samples: 1, shadows: false, toneMapping: 'none' };
const NO_CACHES = { bundles: false, planCache: false, aliasing: false, mergePasses: false };
const unlit = (baseColor, options) => createMaterial({ baseColor, unlit: true, ...options });

test('coplanar quads and nested transparent cubes give the same bytes for 200 frames on 0, 1, 3 and 8 workers', async () => {
  const pictures = new Set();
  for (const workers of [0, 1, 3, 8]) {
    const partition = { commandListCostThresholdMin: 1 };
    const renderer = await createRenderer({ ...OPTIONS, workers, partition, mainThreadTakesJobs: workers < 3 });
    const scene = renderer.createScene();
    scene.environment = 'none';
    scene.camera.position = [1, 1, 5];
    for (const [index, color] of [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ].entries()) {
      scene.add({
        geometry: square(3),
        material: unlit(color, { doubleSided: index === 1 }),
        position: [index / 2, 0, -1],
      });
    }
    for (const scale of [2, 1])
      scene.add({ geometry: createBox(), material: unlit([1, scale / 2, 0, 0.5], { alphaMode: 'blend' }), scale });
    for (let frame = 0; frame < 200; frame++) {
      if (frame === 100) renderer.configure({ policy: 'serial' });
      if (frame === 150) renderer.configure(NO_CACHES);
      await renderer.render(scene);
      pictures.add((await renderer.readPixels()).data.join());
    }
    await renderer.dispose();
  }
  expect(pictures.size).toBe(1);
  expect(new Set([...pictures][0].split(',')).size).toBeGreaterThan(4);
});

test("a material shows another view's picture of the same frame, also after that texture is resized", async () => {
  const warnings = [];
  const renderer = await createRenderer({ ...OPTIONS, checkGpuErrors: true, onWarning: (text) => warnings.push(text) });
  const scene = renderer.createScene();
  scene.environment = 'none';
  scene.camera.position = [0, 0, 1];
  const output = new Texture({ width: 8, height: 8 });
  const subject = scene.add({ geometry: createBox(), material: unlit([1, 0, 0]), position: [50, 0, 0] });
  scene.add({ geometry: createBox(), material: unlit([1, 1, 1], { baseColorTexture: output }) });
  const camera = new Camera({ position: [50, 0, 1], target: [50, 0, 0] });
  scene.addRenderPipeline(createDefaultPipeline({ name: 'monitor', samples: 1, shadows: false, toneMapping: 'none' }), {
    camera,
    output,
  });
  const middle = async () => {
    await renderer.render(scene);
    return [...(await renderer.readPixels()).data.subarray(4 * (12 * 24 + 12)).subarray(0, 4)];
  };
  expect(await middle()).toEqual([255, 0, 0, 255]);
  subject.material.setPropertyValue('baseColor', [0, 1, 0]);
  expect(await middle()).toEqual([0, 255, 0, 255]);
  output.update({ width: 16, height: 4 });
  camera.fov = 10;
  subject.material.setPropertyValue('baseColor', [0, 0, 1]);
  expect(await middle()).toEqual([0, 0, 255, 255]);
  await renderer.dispose();
  expect(warnings).toEqual([]);
});

test('a lone list that the last culling thread sorts gives the same bytes as one sorted afterwards', async () => {
  const [materials, geometries] = [[RED, GREEN, BLUE].map(flat), [square(1), square(2)]];
  const pictures = new Set();
  for (const workers of [0, 3]) {
    const renderer = await createRenderer({ width: 24, height: 24, workers });
    const scene = renderer.createScene({ pipeline: plainPipeline() });
    scene.camera.position = [0, 0, 10];
    // Every range has a few in view. They lie in one plane, so their order shows.
    for (let index = 0; index < 40_000; index++) {
      const position = [index % 199 === 0 ? 3 * Math.sin(index) : 1000, 3 * Math.cos(3 * index), 0];
      scene.add({ geometry: geometries[index % 2], material: materials[index % 3], position });
    }
    for (let frame = 0; frame < 10; frame++) {
      expect((await renderer.render(scene)).triangles).toBe(2 * 202);
      pictures.add((await renderer.readPixels()).data.join());
    }
    await renderer.dispose();
  }
  expect(pictures.size).toBe(1);
});
