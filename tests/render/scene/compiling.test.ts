import { createMaterial } from 'heddle';
import { expect, test } from 'vitest';
import { RED, square, useRenderer } from './support.js';

const stage = useRenderer({ workers: 0, samples: 1, shadows: false, toneMapping: 'none' });

const glow = () => createMaterial({ baseColor: [0, 0, 0], emissive: [1, 0, 0], specular: 0 });

const CHANGES = {
  'the first blended object changes the format of its target': (scene) =>
    scene.add({ geometry: square(), material: createMaterial({ alphaMode: 'blend' }), position: [3, 0, 0] }),
  'the first point light changes its shader': (scene) => scene.addLight({ type: 'point', position: [0, 0, -3] }),
};

test.each(Object.keys(CHANGES))('an object stays in a frame that does not wait, when %s', async (change) => {
  const scene = stage.scene(null);
  scene.environment = 'none';
  scene.add({ geometry: square(), material: glow() });
  expect((await stage.shoot(scene)).at(0)).toEqual(RED);
  CHANGES[change](scene);
  expect((await stage.shoot(scene, { waitForResources: false })).at(0)).toEqual(RED);
});
