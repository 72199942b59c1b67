import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure } from '../support/errors.js';
import { GltfBuilder, read, TRIANGLE, useFolders } from '../support/gltf-builder.js';

const folder = useFolders();
const builder = new GltfBuilder();
const positionsOf = async (...input) => [...(await read(...input)).geometries[0].positions];
const codeOf = async (...input) => (await failure(read(...input))).code;

describe('local files', () => {
  test.each([
    ['my data.bin', 'my data.bin'],
    ['my%20data.bin', 'my data.bin'],
    ['my%20data.bin', 'my%20data.bin'],
    ['100% #1?.bin', '100% #1?.bin'],
    ['データ.bin', 'データ.bin'],
    ['%E3%83%87.bin', 'デ.bin'],
    ['caf\u00e9.bin', 'cafe\u0301.bin'],
    ['.\\sub\\data.bin', 'sub/data.bin'],
  ])('the URI %s finds the file %s', async (uri, name) => {
    const root = folder({ 'a #b%20/m.gltf': builder.gltf(uri), [`a #b%20/${name}`]: builder.binary });
    expect(await positionsOf(`${root}/a #b%20/m.gltf`)).toEqual(TRIANGLE);
  });

  test('a missing model, a missing .bin and a folder are named', async () => {
    const root = folder({ 'm.gltf': builder.gltf('gone.bin') });
    const messageOf = async (path) => (await failure(read(path))).message.replace(root, '');
    expect(await messageOf(`${root}/x.glb`)).toBe('/x.glb: cannot read the file: there is no such file');
    expect(await messageOf(`${root}/m.gltf`)).toBe('/m.gltf: cannot read "gone.bin" (buffer 0): there is no such file');
    expect(await messageOf(root)).toContain('it is a folder');
  });

  test('a model cannot read outside its folder unless that is allowed', async () => {
    const root = folder({ 'model-2/data.bin': builder.binary, 'model/inner/x': '' });
    const outside = `${root}/model-2/data.bin`;
    symlinkSync(outside, `${root}/model/link.bin`);
    symlinkSync(`${root}/model-2`, `${root}/model/linked`);
    const uris = [
      '../model-2/data.bin',
      '%2e%2e%2fmodel-2/data.bin',
      '..\\model-2\\data.bin',
      'inner/../../model-2/data.bin',
      outside,
      pathToFileURL(outside).href,
      'link.bin',
      'linked/data.bin',
    ];
    for (const uri of uris) {
      const options = { folder: `${root}/model` };
      expect(await codeOf(builder.gltf(uri), options), uri).toBe('access-denied');
      expect(await positionsOf(builder.gltf(uri), { ...options, allow: [`${root}/model-2`] })).toEqual(TRIANGLE);
    }
    expect(await codeOf(builder.gltf('../absent.bin'), { folder: `${root}/model` })).toBe('access-denied');
  });

  test('a folder that is itself reached through a link works', async () => {
    const root = folder({ 'real/m.gltf': builder.gltf('data.bin'), 'real/data.bin': builder.binary });
    symlinkSync(`${root}/real`, `${root}/link`);
    expect((await read(pathToFileURL(`${root}/link/m.gltf`))).files).toEqual([
      pathToFileURL(`${root}/link/data.bin`).href,
    ]);
  });

  test('bytes have no folder, but the caller can supply their files', async () => {
    const bytes = builder.gltf('my%20data.bin');
    expect((await failure(read(bytes))).message).toContain('is a separate file');
    const readResource = (uri) => (uri === 'my data.bin' ? builder.binary : undefined);
    expect(await positionsOf(bytes, { readResource })).toEqual(TRIANGLE);
  });
});

describe('HTTP', () => {
  /** A route is bytes, or a URL to redirect to, or a handler. */
  async function serve(routes) {
    const requests = [];
    const server = createServer(({ url }, response) => {
      requests.push(url);
      const route = routes[url.split('?')[0]];
      if (typeof route === 'function') route(response);
      else if (typeof route === 'string') response.writeHead(302, { location: route }).end();
      else response.writeHead(route ? 200 : 404).end(route);
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    return { origin: `http://127.0.0.1:${server.address().port}`, requests };
  }

  test('a model and its files load, with progress that only rises and ends complete', async () => {
    const model = builder.gltf('my data.bin');
    const { origin } = await serve({ '/a/m.gltf': model, '/a/my%20data.bin': builder.binary });
    const steps = [];
    expect(await positionsOf(`${origin}/a/m.gltf`, { onProgress: (step) => steps.push(step) })).toEqual(TRIANGLE);
    expect(steps.at(-1)).toEqual({ loaded: model.length + 36, total: model.length + 36 });
    expect(steps.every(({ loaded, total }, i) => loaded <= total && loaded > (steps[i - 1]?.loaded ?? 0))).toBe(true);
  });

  test('an error leaves out the query of the URL', async () => {
    const { origin } = await serve({});
    const error = await failure(read(`${origin}/m.glb?token=secret`));
    expect([error.code, error.message]).toEqual([
      'not-found',
      `${origin}/m.glb: cannot read the file: the server answered 404`,
    ]);
  });

  test('no request goes to another server or folder unless that is allowed', async () => {
    const other = await serve({ '/data.bin': builder.binary });
    const elsewhere = `${other.origin}/data.bin`;
    const own = await serve({ '/a/moved.bin': elsewhere });
    const local = folder({ 'data.bin': builder.binary });
    const options = { folder: `${own.origin}/a` };
    for (const uri of [
      elsewhere,
      elsewhere.slice(5),
      '../data.bin',
      '..%2fdata.bin',
      'moved.bin',
      pathToFileURL(`${local}/data.bin`).href,
    ]) {
      expect(await codeOf(builder.gltf(uri), options), uri).toBe('access-denied');
    }
    expect(await codeOf(builder.gltf(elsewhere), { folder: local })).toBe('access-denied');
    expect([own.requests, other.requests]).toEqual([['/a/moved.bin'], []]);
    for (const uri of [elsewhere, 'moved.bin']) {
      expect(await positionsOf(builder.gltf(uri), { ...options, allow: [other.origin] })).toEqual(TRIANGLE);
    }
  });

  test('a signal stops a load that is stuck, and closes its connection', async () => {
    const controller = new AbortController();
    let closed: Promise<unknown>;
    const stall = (response) => {
      closed = once(response, 'close');
      response.write('glTF');
    };
    const { origin, requests } = await serve({ '/m.glb': stall });
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(await codeOf(`${origin}/m.glb`, options)).toBe('aborted');
    await closed;
    expect([await codeOf(`${origin}/m.glb`, options), requests.length]).toEqual(['aborted', 1]);
  });

  test('a response with no end is refused at the limit', async () => {
    const { origin } = await serve({ '/m.glb': (response) => response.write(Buffer.alloc(5000)) });
    expect(await codeOf(`${origin}/m.glb`, { limits: { fileBytes: 4096 } })).toBe('limit-exceeded');
  });
});
