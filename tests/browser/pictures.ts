import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { expect, test } from 'vitest';
import { lacksSharedFiles, sharedPath } from '../support/shared-files.js';
import type { useBrowser } from './support.js';

const SAMPLE = [
  'BoxTextured-base-color',
  'CesiumMilkTruck-Draco-base-color',
  'BoxTextured_meshopt-base-color',
  'Fox-clip2-normal',
  'BoxTextured-lit',
];

/** Draws a case as `heddle render` would with its flags. Runs in the page. */
async function drawCase({ model, flags }) {
  const vector = (text) => text.split(',').map(Number);
  globalThis.renderer ??= await heddle.createRenderer({ samples: 1, shadows: false, toneMapping: 'none', workers: 1 });
  renderer.resize(...flags.size.split('x').map(Number));
  renderer.configure({ show: flags.show ?? 'lit' });
  const scene = renderer.createScene();
  const root = scene.add(await heddle.loadGltf(`/models/${model}`));
  scene.environment = 'none';
  if (flags.animation) root.motions.showMotion(Number(flags.animation), Number(flags.time));
  if (flags.sun) {
    const direction = vector(flags.sun).map((value) => -value);
    scene.addLight({ type: 'directional', direction, intensity: Number(flags['sun-intensity']) });
  }
  const [position, target] = [vector(flags['camera-position']), vector(flags['camera-target'])];
  await renderer.render(scene, { camera: new heddle.Camera({ position, target, fov: Number(flags.fov) }) });
  const { width, height, data } = await renderer.readPixels();
  return { width, height, data };
}

export function testPictures({ open }: ReturnType<typeof useBrowser>): void {
  test.skipIf(lacksSharedFiles)(
    'a sample of the picture cases matches the references',
    async () => {
      const { difference, readPng } = await import(sharedPath('check-pictures.mjs'));
      const cases = JSON.parse(readFileSync(sharedPath('pictures/cases.json'), 'utf8'));
      const names = [
        'size',
        'samples',
        'background',
        'fov',
        'show',
        'animation',
        'time',
        'sun-intensity',
        'environment',
      ];
      const options = Object.fromEntries([...names, 'tone-mapping'].map((name) => [name, { type: 'string' as const }]));
      const { page, problems } = await open();
      for (const name of SAMPLE) {
        const { model, args } = cases.find((candidate) => candidate.name === name);
        const picture = await page.evaluate(drawCase, {
          model,
          flags: parseArgs({ args, options, strict: false }).values,
        });
        expect(difference(picture, readPng(sharedPath(`pictures/${name}.png`))), name).toBeUndefined();
      }
      expect(problems).toEqual([]);
    },
    120_000,
  );
}
