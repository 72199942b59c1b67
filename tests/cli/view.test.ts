import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { type RequestOptions, request } from 'node:http';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { folderRoute, startLocalServer } from '../../src/cli/server/local-server.js';
import { startView } from '../support/view-command.js';

/** Sends the path as it is spelled, which `fetch` would not. */
function get(url: string, path: string, options: RequestOptions = {}) {
  return new Promise<{ status: number; body: string; headers: object }>((resolve, reject) => {
    request(url, { path, ...options }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await text(response) }),
    )
      .on('error', reject)
      .end();
  });
}

function folderOf(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), 'heddle-view-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

const modelNaming = (...uris: string[]) =>
  JSON.stringify({ asset: { version: '2.0' }, images: uris.map((uri) => ({ uri })) });
const fileAt = (uri: string) => `/model-file?${new URLSearchParams({ uri })}`;

test('it serves the viewer on loopback with the isolation headers, to localhost alone, until it is interrupted', async () => {
  const { url, child, ended } = await startView('--demo', 'city');
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
  for (const path of ['/', '/main.js', '/worker.js', '/draco_decoder_gltf.wasm', '/basis_transcoder.wasm']) {
    expect(await get(url, path), path).toMatchObject({ status: 200, headers });
  }
  expect((await get(url, '/start.json', { headers: { host: 'localhost:1' } })).body).toContain('"demo":"city"');
  expect((await get(url, '/', { headers: { host: 'localhost.example' } })).status).toBe(403);
  expect((await get(url, '/', { method: 'PUT' })).status).toBe(405);
  for (const path of ['/model', '/index.js', '/../node/bin.js']) expect((await get(url, path)).status, path).toBe(404);
  child.kill('SIGINT');
  expect(await ended).toEqual({ code: 0, stderr: '' });
});

test('of the disk it gives out the model, and the files in its folder that it names now', async () => {
  const model = modelNaming('maps\\a%20b.png', '../outside.png', 'link.png', 'missing.png');
  const folder = folderOf({
    'in/m.gltf': model,
    'in/maps/a b.png': 'map',
    'in/notes.txt': 'notes',
    'outside.png': 'out',
  });
  symlinkSync(join(folder, 'outside.png'), join(folder, 'in/link.png'));
  const { url } = await startView(join(folder, 'in/m.gltf'));
  expect((await get(url, '/start.json')).body).toContain('"model":"m.gltf"');
  expect((await get(url, '/model')).body).toBe(model);
  expect((await get(url, fileAt('maps\\a b.png'))).body).toBe('map');
  for (const path of [fileAt('notes.txt'), '/notes.txt', '/model-file', fileAt('missing.png')]) {
    expect((await get(url, path)).status, path).toBe(404);
  }
  const refusal = { status: 403, body: expect.stringContaining("outside the model's folder") };
  for (const uri of ['../outside.png', 'link.png']) expect(await get(url, fileAt(uri))).toMatchObject(refusal);

  writeFileSync(join(folder, 'in/m.gltf'), modelNaming());
  await get(url, '/model');
  expect((await get(url, fileAt('maps\\a b.png'))).status).toBe(404);
});

test('--allow opens another folder to the model', async () => {
  const folder = folderOf({ 'in/m.gltf': modelNaming('../maps/a.png'), 'maps/a.png': 'map' });
  const { url } = await startView(join(folder, 'in/m.gltf'), '--allow', join(folder, 'maps'));
  expect((await get(url, fileAt('../maps/a.png'))).body).toBe('map');
});

test('a model that cannot be read, a port in use and a wrong flag each end it with one line', async () => {
  const folder = folderOf({ 'page.glb': '<html>' });
  const busy = await startLocalServer({ routes: [] });
  onTestFinished(busy.close);
  const cases = [
    [[join(folder, 'none.glb')], 1, /none.glb.*no such file/],
    [[join(folder, 'page.glb')], 1, /page.glb.*it is HTML/],
    [['--port', new URL(busy.url).port], 1, /port \d+: it is in use/],
    [['--port', '70000'], 2, /--port.*0 to 65535/],
    [['a.glb', '--demo', 'city'], 2, /one or the other/],
  ] as const;
  for (const [words, code, message] of cases) {
    const end = await (await startView(...words)).ended;
    expect(end).toEqual({ code, stderr: expect.stringMatching(message) });
    expect(end.stderr).toMatch(/^heddle: .*\n$/);
  }
});

test('a folder is served with its subfolders, but not its dot files, its links or what lies above it', async () => {
  const folder = folderOf({
    'site/index.html': 'home',
    'site/a b/c.js': 'c',
    'site/.env': 'env',
    'above.txt': 'above',
  });
  symlinkSync(folder, join(folder, 'site/link'));
  const { url, close } = await startLocalServer({ routes: [folderRoute(join(folder, 'site'), '/app/')] });
  onTestFinished(close);
  expect((await get(url, '/app/')).body).toBe('home');
  expect(await get(url, '/app/a%20b/c.js')).toMatchObject({
    body: 'c',
    headers: { 'content-type': 'text/javascript; charset=utf-8' },
  });
  for (const path of [
    '.env',
    'a%20b',
    'link/above.txt',
    '../above.txt',
    '..%2fabove.txt',
    '%',
    '%00',
    'index.html/x',
  ]) {
    expect((await get(url, `/app/${path}`)).status, path).toBe(404);
  }
});
