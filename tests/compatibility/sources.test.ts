import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMaterialLoader, createRenderer, PassLibrary } from 'heddle';
import { openAssets } from 'heddle/assets';
import { SettingsRegistry } from 'heddle/settings';
import { expect, test } from 'vitest';
import { heddle } from '../cli/support.js';
import { decodePicture } from '../support/examples.js';
import { folderWith } from '../support/folders.js';
import * as expected from './expected.js';
import { frozen, frozenJson } from './frozen.js';

const asset = (path: string): string => frozen(`project/assets/${path}`);

test('settings files merge to the same document', () => {
  const settings = new SettingsRegistry();
  expect(settings.mergeSettingsFolder(frozen('project/Registry'), ['game'], 'Linux').errors).toEqual([]);
  expect([settings.getBigInt('/Game/seed'), settings.getType('/Game/whole')]).toEqual([2n ** 64n - 1n, 'float']);
  settings.removeKey('/Game/seed');
  expect(settings.getObject('')).toEqual({
    Game: {
      title: 'Fröken',
      lives: 3,
      volume: 0.5,
      effects: 0.5,
      pull: -9.5,
      whole: 2,
      levels: ['one', 'second', 'three'],
      platform: 'Linux',
    },
    Heddle: { workers: 0, samples: 1, show: 'base-color', background: '#000080' },
  });
});

test('materials, material types, shaders and variant lists hold what they held', async () => {
  const loader = await createMaterialLoader({ root: asset('') });
  expected.expectChildMaterial(await loader.loadMaterial(asset('child.material')));
  expected.expectStandardMaterial(await loader.loadMaterial(asset('standard.material')));
  expected.expectFlatMaterial(await loader.loadMaterial(asset('flat.material')));
  expected.expectGlowShader(await loader.loadShader(asset('glow.shadervariantlist')));
});

test('pass files and a pipeline file hold what they held, and draw', async () => {
  const library = new PassLibrary();
  expected.expectPassTemplates(await library.load(asset('passes/list.pass')));
  const pipeline = await library.loadPipeline(frozen('pipeline.azasset'));
  expect(pipeline).toMatchObject({ name: 'Frozen', mainViewTag: 'Eye', samples: 4 });
  pipeline.root.findPass('Tally').enabled = true;

  await using renderer = await createRenderer({ width: 8, height: 8, workers: 0, checkGpuErrors: true });
  const { scopes } = await renderer.render(renderer.createScene({ pipeline }));
  // Twice the colour that the first pass clears to.
  expect([scopes, ...(await renderer.readPixels()).data.subarray(0, 4)]).toEqual([3, 51, 102, 204, 255]);
});

test('a project runs with its gems, prefabs, script, job, builder and metadata, to the same state and picture', async () => {
  const folder = folderWith();
  cpSync(frozen('project'), folder, { recursive: true });
  const words = 'run . --frames 2 --size 4x4 -o picture.png --state state.json'.split(' ');
  expect(await heddle(folder, ...words)).toMatchObject({
    code: 0,
    stderr: '',
    stdout: expect.stringContaining('of Frozen'),
  });

  const state = JSON.parse(readFileSync(join(folder, 'state.json'), 'utf8'));
  const round = (value: unknown) =>
    JSON.parse(JSON.stringify(value), (_, each) =>
      typeof each === 'number' ? Math.round(each * 1e4) / 1e4 + 0 : each,
    );
  expect(round(state)).toMatchObject(round(frozenJson('reports/state.json')));
  const { at } = await decodePicture(join(folder, 'picture.png'));
  expect([at(0, 0), at(1, 3), at(2, 0)]).toEqual([
    [255, 0, 0],
    [255, 0, 0],
    [0, 0, 128],
  ]);

  // Apps and bundles name assets by id, so a later build must give the same ones.
  const { catalog } = await openAssets(join(folder, '.heddle/assets'));
  const identity = ({ id, path, source, type }) => `${id} ${path} ${source} ${type}`;
  expect(catalog.products.map(identity)).toEqual(
    expect.arrayContaining(frozenJson('cache/pc.catalog.json').products.map(identity)),
  );
});
