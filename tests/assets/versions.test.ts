import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleAssets, openAssets } from 'heddle/assets';
import { expect, it } from 'vitest';
import { readProject } from '../../src/cli/project/read-project.js';
import { headlessApp } from '../engine/support.js';
import { failure } from '../support/errors.js';
import { folderWith } from '../support/folders.js';
import { GltfBuilder } from '../support/gltf-builder.js';
import { projectWith, solidPng } from './support.js';

const NEWER = 'is of version 2, and this Heddle reads up to version 1';

it('refuses each built file of a newer version by name, and leaves a newer cache as it is', async () => {
  const project = await projectWith({
    'a.png': await solidPng('#ffffff'),
    'a.material': { materialType: 'heddle/StandardPBR' },
    'a.prefab': { version: 1, entities: {} },
    'caf\u0065\u0301.prefab': { version: 1, entities: {} },
    'a.glb': new GltfBuilder().glb(),
  });
  expect(await project.build()).toMatchObject({ built: 5, failed: 0 });
  const output = join(project.cache, 'a.bundle');
  await bundleAssets({ cache: project.cache, roots: ['caf\u00e9.prefab'], output });
  const assets = await project.open();
  const { app } = await headlessApp({ assets });
  const products = project.products();
  const loads = {
    'pc/a.png.texture': () => assets.loadTexture('a.png'),
    'pc/a.material.built': () => assets.loadMaterial('a.material'),
    'pc/a.glb.model': () => assets.loadModel('a.glb'),
    'pc/a.glb.meshes': () => assets.loadModel('a.glb'),
    'pc/a.prefab.json': () => app.loadPrefab('a.prefab'),
    'pc.catalog.json': () => project.open(),
    'a.bundle': () => openAssets(output),
    'state.json': () => project.build(),
  };
  for (const [name, load] of Object.entries(loads)) {
    const file = join(project.cache, name);
    const bytes = readFileSync(file);
    const isJson = name.endsWith('.json');
    writeFileSync(
      file,
      isJson ? String(bytes).replace('"version":1', '"version":2') : Buffer.from(bytes).fill(2, 4, 5),
    );
    const { code, message } = await failure(load);
    expect([name, code, message]).toEqual([name, 'unsupported', expect.stringContaining(NEWER)]);
    writeFileSync(file, bytes);
  }
  expect(project.products()).toEqual(products);

  const { failures } = await project.build({ 'a.png.meta': { version: 2 } });
  expect(failures.map(({ message }) => message)).toEqual([
    expect.stringContaining(`a.png.meta:2:14: the file ${NEWER}`),
  ]);
});

it('refuses a newer project or gem before it looks at their fields', () => {
  const newer = { version: 2, somethingNew: true };
  expect(() => readProject(folderWith({ 'project.json': newer }))).toThrow(`project.json:2:14: the file ${NEWER}`);
  const project = { version: 1, level: 'a.prefab', gems: ['.\\gems\\new'] };
  expect(() => readProject(folderWith({ 'project.json': project, 'gems/new/gem.json': newer }))).toThrow(
    `gem.json:2:14: the file ${NEWER}`,
  );
});
