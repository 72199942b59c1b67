import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Op } from '../../src/shared/commands/command-table.js';
import { edited } from '../inspector/support.js';
import { folderWith } from '../support/folders.js';
import { heddle } from './support.js';

const FILE = new Uint8Array(readFileSync(new URL('../inspector/fixtures/version-1.heddle', import.meta.url)));

test('render writes a trace and a capture, which replays to the same file', async () => {
  const folder = folderWith();
  const read = (name) => readFileSync(join(folder, name));
  const flags =
    '--demo swarm --count 50 --size 32x24 --show normal --workers 1 --stats s.json --trace t.json --capture c.heddle';
  expect(await heddle(folder, 'render', '-o', 'a.png', ...flags.split(' '))).toMatchObject({ code: 0, stderr: '' });
  expect(await heddle(folder, 'replay', 'c.heddle', '-o', 'b.png')).toMatchObject({ code: 0, stderr: '' });
  expect(read('b.png')).toEqual(read('a.png'));

  const names = JSON.parse(read('t.json')).traceEvents.map(({ name, args }) => args?.name ?? name);
  expect(names).toEqual(
    expect.arrayContaining(['main thread', 'worker 1', 'frame 1', 'simulate', 'prepare', 'submit']),
  );
  expect(JSON.parse(read('s.json'))).not.toHaveProperty('gpuTimes');
});

test('inspect prints the graph and the commands, and no escape sequence from the file', async () => {
  const file = edited(FILE, (manifest) => Object.assign(manifest, { adapter: '\u001b[2Jmine' }));
  const { code, stdout } = await heddle(folderWith({ 'c.heddle': file }), 'inspect', 'c.heddle', '--shaders');
  expect(code).toBe(0);
  for (const part of [
    'version 1, drawn by ?[2Jmine',
    'transient in slot 0, from "draw" to "copy"',
    'readWrite "depth": depthStencil, stencil-only, clear to 5',
    'drawIndexed indexCount=3 instanceCount=1 firstIndex=0 baseVertex=-1 firstInstance=0',
    'Scope "idle": culled',
    'var<immediate> red: f32;',
  ]) {
    expect(stdout).toContain(part);
  }
});

test('a damaged capture, or one file for two outputs, is one line and writes nothing', async () => {
  const folder = folderWith({ 'cut.heddle': FILE.subarray(0, 500) });
  const [replayed, clash] = await Promise.all([
    heddle(folder, 'replay', 'cut.heddle', '-o', 'a.png'),
    heddle(folder, 'render', '-o', 'a.png', '--trace', 'x', '--capture', 'x'),
  ]);
  expect(replayed).toMatchObject({
    code: 1,
    stderr: `heddle: cut.heddle is damaged: it has 500 bytes, and should have ${FILE.length}\n`,
  });
  expect(clash).toMatchObject({ code: 2, stderr: 'heddle: --capture needs a file of its own\n' });
  expect(existsSync(join(folder, 'a.png'))).toBe(false);
});

test('replay gives up on a capture that would keep the GPU busy', async () => {
  const file = edited(FILE, ({ scopes }, data) => {
    const [offset, length] = scopes[1].lists[0].commands;
    const view = new DataView(data.buffer, data.byteOffset + offset, length);
    let at = 0;
    while (view.getUint8(at) !== Op.dispatchWorkgroups) at += 4 * (view.getUint32(at, true) >>> 8);
    for (const axis of [1, 2]) view.setUint32(at + 4 * axis, 40_000, true);
  });
  const result = await heddle(
    folderWith({ 'slow.heddle': file }),
    'replay',
    'slow.heddle',
    '-o',
    'a.png',
    '--timeout',
    '1',
  );
  expect(result).toMatchObject({
    code: 1,
    stderr: 'heddle: slow.heddle cannot be replayed: it took more than 1000 ms\n',
  });
});
