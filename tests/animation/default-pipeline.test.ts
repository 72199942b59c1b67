import { Camera, createMaterial, createRenderer, type Renderer } from 'heddle';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { square } from '../render/scene/support.js';
import { slider } from '../support/rigs.js';

let renderer: Renderer;
beforeAll(async () => {
  renderer = await createRenderer({ width: 32, height: 32, workers: 0, samples: 1, bloom: false, toneMapping: 'none' });
});
afterAll(() => renderer.dispose());

it('casts the shadow of the pose, and moves it though no object moves', async () => {
  const scene = renderer.createScene();
  scene.camera = new Camera({ type: 'orthographic', height: 8, position: [0, 0, 10] });
  scene.environment = 'none';
  scene.add({ geometry: square(8), material: createMaterial({}) });
  // The shadow falls 2 below the character.
  scene.addLight({ type: 'directional', direction: [0, -1, -1], intensity: 3 });
  scene.add(slider(createMaterial({})), { position: [-2, 0, 2] }).motions.playMotion('right');
  const shadedAt = async (time: number) => {
    await renderer.render(scene, { time });
    const { data } = await renderer.readPixels();
    const brightness = (x: number, y: number) => data[4 * ((16 - 4 * y) * 32 + 16 + 4 * x)];
    return [-2, 0, 2].filter((x) => brightness(x, -2) < 0.8 * brightness(x, 2));
  };
  expect([await shadedAt(0), await shadedAt(2), await shadedAt(4)]).toEqual([[-2], [0], [2]]);
});
