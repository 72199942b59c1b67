import {
  Camera,
  createBox,
  createDefaultPipeline,
  createMaterial,
  createPlane,
  createRenderer,
  createSphere,
  type Renderer,
  renderPicture,
} from 'heddle';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { failure } from '../../support/errors.js';
import { pixelAt } from '../../support/gpu.js';

const warnings = [];
let renderer: Renderer;
beforeAll(async () => {
  renderer = await createRenderer({
    workers: 0,
    width: 16,
    height: 16,
    checkGpuErrors: true,
    onWarning: (message) => warnings.push(message),
  });
});
afterEach(() => expect(warnings.splice(0)).toEqual([]));
afterAll(() => renderer.dispose());

const PLAIN = { samples: 1, shadows: false, bloom: false, background: '#000000' };
const glowing = (emissive) => createMaterial({ baseColor: [0, 0, 0], emissive });

function sceneWith(settings) {
  renderer.configure({ ...PLAIN, ...settings });
  const scene = renderer.createScene();
  scene.environment = 'none';
  scene.camera = new Camera({ position: [0, 2, 6] });
  return scene;
}

function addYard(scene) {
  scene.add({ geometry: createPlane({ width: 60, depth: 60 }), position: [0, -0.5, 0] });
  for (let at = 0; at < 9; at++) scene.add({ geometry: createBox(), position: [(at % 3) * 2 - 2, 0, 2 - at * 1.5] });
}

/** The share of pixels that differ by more than rounding. A pixel at a triangle's edge may fall to either side. */
function difference(a, b) {
  let count = 0;
  for (let at = 0; at < a.data.length; at += 4) {
    count += +[0, 1, 2, 3].some((channel) => Math.abs(a.data[at + channel] - b.data[at + channel]) > 3);
  }
  return count / (a.width * a.height);
}

/** The same tiles through the camera's window alone, each knowing nothing of the others. */
async function separateTiles(scene, width, height, side) {
  const data = new Uint8Array(4 * width * height);
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side) {
      const window = { x: x / width, y: y / height, width: side / width, height: side / height };
      const tile = await renderPicture(scene, {
        width: side,
        height: side,
        camera: new Camera({ ...scene.camera, window }),
      });
      for (let row = 0; row < side; row++)
        data.set(tile.data.subarray(4 * side * row, 4 * side * (row + 1)), 4 * ((y + row) * width + x));
    }
  }
  return { width, height, data };
}

test.each([
  [
    'bloom',
    { bloom: { strength: 1 } },
    (scene) => scene.add({ geometry: createSphere(), material: glowing([30, 20, 9]), position: [-1, 0.5, 0] }),
  ],
  [
    'the shadows of a sun',
    { shadows: true },
    (scene) => {
      addYard(scene);
      scene.lighting.shadows = { sunMapSize: 128 };
      scene.addLight({ type: 'directional', direction: [-1, -0.6, 0.4], intensity: 4, shadows: true });
    },
  ],
  [
    'rough, thick glass',
    {},
    (scene) => {
      for (const x of [-1, 0, 1])
        scene.add({
          geometry: createBox(),
          material: glowing([+(x < 0), +!x, +(x > 0)]),
          position: [1.5 * x, -0.5, -2],
        });
      scene.add({
        geometry: createSphere(),
        scale: 4,
        material: createMaterial({ transmission: 1, thickness: 0.5, roughness: 0.4 }),
      });
    },
  ],
  [
    'the sky behind an orthographic camera',
    { background: 'environment' },
    (scene) => {
      scene.environment = 'studio';
      scene.camera.type = 'orthographic';
    },
  ],
])('tiles join up in %s, as separate pictures do not', async (_, settings, build) => {
  using scene = sceneWith(settings);
  build(scene);
  const size = { width: 96, height: 64 };
  const whole = await renderPicture(scene, size);
  expect(difference(await renderPicture(scene, { ...size, tileSize: 32 }), whole)).toBeLessThan(0.003);
  expect(difference(await separateTiles(scene, 96, 64, 32), whole)).toBeGreaterThan(0.01);
  expect((await renderPicture(scene, size)).data).toEqual(whole.data);
});

test('tiles that do not divide the picture join up under many small lights, with four samples', async () => {
  using scene = sceneWith({ samples: 4 });
  addYard(scene);
  for (let at = 0; at < 20; at++)
    scene.addLight({ type: 'point', position: [(at % 5) - 2.2, 0.8, 3 - at / 2], range: 2, intensity: 3 });
  const size = { width: 75, height: 41 };
  const whole = await renderPicture(scene, size);
  expect(new Set(whole.data).size).toBeGreaterThan(100);
  expect(difference(await renderPicture(scene, { ...size, tileSize: 31 }), whole)).toBeLessThan(0.005);
});

test('past the texture limit, a glow crosses the border of two tiles as if there were none', async () => {
  using scene = sceneWith({ bloom: { strength: 1 } });
  const limit = renderer.runtime.rhi.devices[0].limits.maxTextureDimension2D;
  const [width, height] = [limit + 2048, 32];
  // A unit is a pixel, and the lamp lies just left of the border at 2,048.
  scene.camera = new Camera({ type: 'orthographic', height, position: [0, 0, 50] });
  scene.add({ geometry: createBox(), scale: 8, material: glowing([6, 6, 6]), position: [2044 - width / 2, 0, 0] });
  const { data } = await renderPicture(scene, { width, height });
  const red = (x) => pixelAt(data, width, x, 16)[0];
  expect([data.length, red(2044) > 240, red(width - 1)]).toEqual([4 * width * height, true, 0]);
  for (const x of [2036, 2051]) expect(red(x)).toBeGreaterThan(40);
  const borderElsewhere = await renderPicture(scene, { width, height, tileSize: 4096 });
  expect(difference({ width, height, data }, borderElsewhere)).toBe(0);
  expect([renderer.width, renderer.height]).toEqual([16, 16]);
});

test('sizes that no picture can have, and scenes that tiles would get wrong, are refused', async () => {
  using scene = sceneWith({});
  const codeOf = async (options) => (await failure(renderPicture(scene, options))).code;
  for (const options of [{ width: 0 }, { height: 1.5 }, { width: 65537 }, { tileSize: 2 }])
    expect(await codeOf(options)).toBe('invalid-argument');
  expect(await codeOf({ width: 65536, height: 65536 })).toBe('limit-exceeded');
  scene.addRenderPipeline(createDefaultPipeline({ name: 'second' }), { camera: new Camera() });
  expect(await codeOf({ width: 40, tileSize: 16 })).toBe('unsupported');
});
