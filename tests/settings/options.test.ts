import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createRenderer } from 'heddle';
import { followSettings, readOptions, SettingsRegistry } from 'heddle/settings';
import { expect, it } from 'vitest';
import { rendererKeys } from '../../src/settings/heddle-keys.js';
import { decodePicture } from '../support/examples.js';
import { folderWith } from '../support/folders.js';
import { GltfBuilder } from '../support/gltf-builder.js';

const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));

function registryWith(Heddle) {
  const warnings = [];
  const settings = new SettingsRegistry({ onWarning: (message) => warnings.push(message) });
  settings.setObject('/Heddle', Heddle);
  return { settings, warnings };
}

it('starts a renderer, and then changes it live', async () => {
  const { settings, warnings } = registryWith({ workers: 0, background: '#ff0000', partition: { itemCost: 3 } });
  await using renderer = await createRenderer({ width: 2, height: 2, ...readOptions(settings) });
  const scene = renderer.createScene();
  const color = async () => (await renderer.render(scene)) && [...(await renderer.readPixels()).data.subarray(0, 4)];
  const connection = followSettings(settings, renderer);
  expect([renderer.runtime.jobs.workers, await color()]).toEqual([0, [255, 0, 0, 255]]);

  settings.mergeSettings('{"Heddle":{"background":"#0000ff","partition":{"attachmentCost":2},"bundles":false}}');
  expect(await color()).toEqual([0, 0, 255, 255]);
  expect(renderer.runtime.settings).toMatchObject({ bundles: false, partition: { itemCost: 3, attachmentCost: 2 } });
  expect(warnings).toEqual([]);

  settings.setInt('/Heddle/samples', 3);
  settings.setString('/Heddle/shadows', 'no');
  settings.setInt('/Heddle/workers', 2);
  expect(warnings).toEqual([
    expect.stringMatching(/^"\/Heddle\/samples" is not applied: .*3/),
    '"/Heddle/shadows" is "no", but it takes a boolean',
    expect.stringMatching(/workers" is read only at start-up/),
  ]);
  settings.removeKey('/Heddle');
  connection.dispose();
  settings.setString('/Heddle/background', '#00ff00');
  expect([await color(), renderer.settings.samples, renderer.runtime.settings.partition.itemCost]).toEqual([
    [0, 0, 0, 0],
    4,
    1,
  ]);
});

it("has a key for each of a renderer's live options, which falls back to its default", async () => {
  await using renderer = await createRenderer({ workers: 1, backend: 'null' });
  const fallbacks = Object.entries(rendererKeys()).flatMap(([name, { fallback }]) =>
    fallback === undefined ? [] : [[name, fallback]],
  );
  expect(Object.fromEntries(fallbacks)).toEqual({ ...renderer.settings, ...renderer.runtime.settings, partition: {} });
});

it('warns once of each unknown key, with the nearest, and refuses a wrong type', () => {
  const { settings, warnings } = registryWith({
    wrokers: 2,
    Samples: 1,
    itemCost: 1,
    partition: { atachmentCost: 1 },
    Renderer: { policy: 'serial' },
  });
  expect([readOptions(settings), readOptions(settings, 'assets')]).toEqual([{ partition: {} }, {}]);
  expect(warnings.map((message) => /did you mean "\/Heddle\/(.*)"/.exec(message)[1])).toEqual([
    'workers',
    'samples',
    'partition/itemCost',
    'partition/attachmentCost',
    'policy',
  ]);
  settings.setString('/Heddle/workers', 'two');
  expect(() => readOptions(settings)).toThrow('"/Heddle/workers" is "two", but it takes a number');
});

it('drives heddle render, below its flags, and records frame times of a built model', async () => {
  const cwd = folderWith({
    'source/a.glb': new GltfBuilder().glb(),
    'Registry/a.setreg': {
      Heddle: { workers: 3, policy: 'serial', background: '#00ff00', samples: 1, show: 'base-color', shadow: false },
      O3DE: { Performance: { FrameTimeRecording: { Activate: true, DelayCount: 1, CaptureCount: 2 } } },
    },
  });
  const heddle = (line) =>
    spawnSync(process.execPath, [BIN, ...line.split(' ')], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, HOME: cwd },
    });
  heddle('assets build source --cache cache');
  const { status, stderr } = heddle(
    'render a.glb --assets cache -o a.png --size 8x8 --environment none --stats s.json --project-path . --workers 1',
  );
  expect([status, stderr]).toEqual([
    0,
    'heddle: warning: "/Heddle/shadow" is not a setting; did you mean "/Heddle/shadows"?\n',
  ]);
  expect(JSON.parse(readFileSync(join(cwd, 's.json'), 'utf8'))).toMatchObject({ workers: 1, policy: 'serial' });
  expect((await decodePicture(join(cwd, 'a.png'))).at(0, 0).slice(0, 3)).toEqual([0, 255, 0]);
  const recorded = readdirSync(join(cwd, 'user/Scripts/PerformanceBenchmarks/LevelFrameTiming'));
  expect(recorded).toEqual(['benchmark_metadata.json', 'cpu_frame1_time.json', 'cpu_frame2_time.json']);
});
