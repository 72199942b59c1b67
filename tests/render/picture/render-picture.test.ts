import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import {
  Camera,
  createMaterial,
  createPlane,
  createRenderer,
  encodePicture,
  loadGltf,
  type Renderer,
  renderPicture,
} from 'heddle';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { failure } from '../../support/errors.js';
import { GltfBuilder } from '../../support/gltf-builder.js';
import { pixelAt } from '../../support/gpu.js';

const FLAT = { samples: 1, show: 'base-color', background: '#0000ff', width: 24, height: 24 };
const red = new GltfBuilder().material({ pbrMetallicRoughness: { baseColorFactor: [1, 0, 0, 1] } }).glb();
let renderer: Renderer;
beforeAll(async () => {
  renderer = await createRenderer({ ...FLAT, workers: 0, checkGpuErrors: true });
});
afterAll(() => renderer.dispose());

async function pngOf(glb) {
  using scene = renderer.createScene();
  scene.environment = 'none';
  scene.add(await loadGltf(glb));
  return await encodePicture(await renderPicture(scene));
}

/** A sheet over the top half of the picture. */
function addTopHalf(scene) {
  const material = createMaterial();
  scene.environment = 'none';
  scene.camera = new Camera({ type: 'orthographic', position: [0, 5, 0], up: [0, 0, -1] });
  scene.add({ geometry: createPlane({ width: 1000, depth: 2 }), material, position: [0, 0, -1] });
  return material;
}

test('the first picture of a model is complete, with its texture', async () => {
  const builder = new GltfBuilder().attribute('TEXCOORD_0', [0, 0, 1, 0, 0, 1], 'VEC2');
  const green = await encodePicture({ width: 1, height: 1, data: Uint8Array.of(0, 255, 0, 255) });
  builder.material({ pbrMetallicRoughness: { baseColorTexture: builder.texture(green) } });
  const pixels = await sharp(await pngOf(builder.glb()))
    .raw()
    .toBuffer();
  expect(new Set(new Uint32Array(Uint8Array.from(pixels).buffer))).toEqual(new Set([0xffff0000, 0xff00ff00]));
});

test('read N shows frame N, even when no read is waited for', async () => {
  using scene = renderer.createScene();
  const material = addTopHalf(scene);
  const colors = Array.from({ length: 8 }, (_, frame) => [frame & 1, (frame >> 1) & 1, frame >> 2, 1]);
  const reads = [];
  for (const color of colors) {
    material.setPropertyValue('baseColor', color);
    await renderer.render(scene);
    reads.push(renderer.readPixels());
  }
  expect((await Promise.all(reads)).map(({ data }) => pixelAt(data, 24, 0, 0).map((value) => value / 255))).toEqual(
    colors,
  );
});

test('widths that are no multiple of 64 give tight rows from the top down, also when asked for at once', async () => {
  using scene = renderer.createScene();
  addTopHalf(scene);
  const widths = [1, 63, 65, 101];
  const pictures = await Promise.all(widths.map((width) => renderPicture(scene, { width, height: 2 })));
  for (const [index, width] of widths.entries()) {
    const row = (pixel) => Array(width).fill(pixel).flat();
    expect([...pictures[index].data]).toEqual([...row([255, 255, 255, 255]), ...row([0, 0, 255, 255])]);
  }
});

test('renderers in several worker threads at once, with and without workers of their own, draw what the main thread does', async () => {
  const code = `const { parentPort, workerData: { url, glb, options } } = require('node:worker_threads');
    import(url).then(async ({ createRenderer, encodePicture, loadGltf, renderPicture }) => {
      const renderer = await createRenderer(options);
      const scene = renderer.createScene();
      scene.environment = 'none';
      scene.add(await loadGltf(glb));
      parentPort.postMessage([renderer.runtime.jobs.workers, await encodePicture(await renderPicture(scene))]);
      await renderer.dispose();
    });`;
  const url = new URL('../../../dist/node/index.js', import.meta.url).href;
  const results = await Promise.all(
    [0, 1, 0].map(async (workers) => {
      const thread = new Worker(code, { eval: true, workerData: { url, glb: red, options: { ...FLAT, workers } } });
      const [[message], [exitCode]] = await Promise.all([once(thread, 'message'), once(thread, 'exit')]);
      return [...message, exitCode];
    }),
  );
  const png = Uint8Array.from(await pngOf(red));
  expect(results).toEqual([0, 1, 0].map((workers) => [workers, png, 0]));
});

test('renderPicture refuses an option that it does not know, and a camera that is none', async () => {
  using scene = renderer.createScene();
  expect((await failure(renderPicture(scene, { size: 8 }))).message).toContain("no option 'size'");
  expect((await failure(renderPicture(scene, { camera: 'top', tileSize: 16 }))).message).toContain('must be a Camera');
});

test('encodePicture refuses what is no picture, an unknown format, and a size that the format cannot hold', async () => {
  const wide = { width: 16384, height: 1, data: new Uint8Array(4 * 16384) };
  for (const [pixels, format, message] of [
    [Promise.resolve(wide), 'png', 'await readPixels'],
    [{ ...wide, height: 2 }, 'png', 'four bytes a pixel'],
    [{ ...wide, data: new Float32Array(4 * 16384) }, 'png', 'four bytes a pixel'],
    [wide, 'gif', 'use png, jpeg or webp'],
    [wide, 'webp', 'at most 16383'],
  ]) {
    expect((await failure(encodePicture(pixels, format))).message).toContain(message);
  }
});
