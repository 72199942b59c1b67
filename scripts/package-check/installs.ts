// Uses an installed package in Node.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodePicture } from '../../tests/support/examples.js';
import { COLOR, compressedSquare } from './compressed-model.js';
import { ENTRY_POINTS, node, npx } from './programs.js';

const IMPORT_ALL = ENTRY_POINTS.map((name) => `import '${name}';\n`).join('');
const DRAW = `
import { createRenderer, loadGltf } from 'heddle';
const renderer = await createRenderer({ width: 8, height: 8, workers: 1, samples: 1, show: 'base-color' });
const scene = renderer.createScene();
scene.add(await loadGltf('model.glb'));
await renderer.render(scene);
const { data } = await renderer.readPixels();
console.log(data.subarray(4 * 36, 4 * 37).join());
renderer.dispose();`;

async function checkPicture(project: string, name: string): Promise<void> {
  const picture = await decodePicture(readFileSync(join(project, name)));
  const colors = new Set(Array.from({ length: 64 }, (_, x) => String(picture.at(x, 32))));
  assert(colors.size > 8, `${name} shows nothing`);
}

export async function checkFullInstall(project: string): Promise<void> {
  npx(project, 'heddle', 'render', '--size', '64x64', '-o', 'demo.png');
  await checkPicture(project, 'demo.png');

  writeFileSync(join(project, 'model.glb'), await compressedSquare());
  writeFileSync(join(project, 'draw.js'), IMPORT_ALL + DRAW);
  assert.equal(node(project, 'draw.js'), COLOR.join());

  npx(project, 'heddle', 'new', 'app');
  npx(project, 'heddle', 'run', 'app', '--frames', '1', '--size', '64x64', '-o', 'app.png');
  await checkPicture(project, 'app.png');
}

export function checkInstallWithoutOptional(project: string): void {
  writeFileSync(join(project, 'import.js'), IMPORT_ALL);
  node(project, 'import.js');
  assert.throws(() => npx(project, 'heddle', 'render', '-o', 'demo.png'), /npm install (webgpu|sharp)/);
}
