import { readFileSync, realpathSync } from 'node:fs';
import { formatGraphviz } from 'heddle/graph';
import { replayCapture } from 'heddle/inspector';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readJob } from '../../src/cli/farm/job-format.js';
import { frozen, frozenJson } from './frozen.js';
import { dumpOfGraph, REPORTS } from './writers.js';

test("a capture of a renderer's frame replays to its picture", async () => {
  const { width, height, data } = await replayCapture(readFileSync(frozen('frame.heddle')));
  const drawn = await sharp(frozen('frame.png')).ensureAlpha().raw().toBuffer();
  expect([width, height, new Set(drawn).size > 10]).toEqual([8, 8, true]);
  // Another GPU may round differently.
  expect(Math.max(...drawn.map((byte, at) => Math.abs(byte - data[at])))).toBeLessThanOrEqual(2);
});

test('a queued farm job means what it meant', async () => {
  const real = (path: string) => realpathSync(frozen(path));
  expect(await readJob(frozenJson('farm-job.json'), real(''))).toMatchObject({
    job: { run: 'run-1', skipExisting: true },
    task: { model: real('project/assets/flag.gltf'), frame: 7, output: expect.stringMatching(/frame-0007\.png$/) },
    flags: {
      ...{ variant: 'Bare', animation: 'Wave', time: 0.5, loop: true, fps: 24, allow: [real('project')] },
      ...{
        size: [8, 6],
        samples: expect.toBeOneOf([1, '1']),
        background: '#102030',
        show: 'lit',
        camera: 'front',
        fov: 60,
        turnSeconds: 4,
      },
      ...{ sun: [0, 1, 1], sunIntensity: 2, environment: real('project/assets/sky.hdr') },
      ...{ toneMapping: 'agx', exposure: 1.5, shadows: false, settings: { bloom: false } },
    },
  });
});

test('a graph dump can still be drawn, and the same graph still gives all that it holds', async () => {
  const dump = frozenJson('reports/graph.json');
  for (const { id } of [...dump.scopes, ...dump.attachments]) expect(formatGraphviz(dump)).toContain(id);
  // Why a scope was culled is said for people.
  dump.scopes.at(-1).culled = expect.any(String);
  expect(await dumpOfGraph()).toMatchObject(dump);
});

/** The path and type of each value. The items of a list count as one, and a version counts with its number. */
function fieldsOf(value: unknown, path = ''): string[] {
  if (typeof value !== 'object' || value === null)
    return [`${path}: ${/\/version$/i.test(path) ? value : typeof value}`];
  return [
    path,
    ...Object.entries(value).flatMap(([key, item]) => fieldsOf(item, `${path}/${Array.isArray(value) ? '*' : key}`)),
  ];
}

test.each(Object.keys(REPORTS))('the reports of heddle %s keep every field', async (command) => {
  for (const [name, text] of Object.entries(await REPORTS[command]())) {
    const today = new Set(fieldsOf(JSON.parse(text)));
    expect(
      fieldsOf(frozenJson(`reports/${name}`)).filter((field) => !today.has(field)),
      name,
    ).toEqual([]);
  }
});
