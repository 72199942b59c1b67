import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Browser } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import type { Snapshot } from '../../src/engine/snapshot.js';
import { lacksChromium, launchChromium, serveFolder } from '../support/chromium.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { BIN, filesThatHide, heddle } from './support.js';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-')));
const project = join(root, 'my garden');
const read = (...path) => readFileSync(join(...path), 'utf8');
const edit = (file, from, to) => writeFileSync(file, read(file).replace(from, to));
const prefab = (entities) => ({ version: 1, entities });
const numbersOf = ({ entities, objects }) => [...entities.map(({ worldMatrix }) => worldMatrix), ...objects].flat();
const POLL = { timeout: 50_000, interval: 100 };

/** Fails a process that imports the GPU's package. */
const withoutGpu = (...words) =>
  promisify(execFile)(process.execPath, ['--import', './hide.mjs', BIN, ...words], { cwd: root });

let headless: Snapshot;
beforeAll(async () => {
  writeFiles(root, filesThatHide('webgpu'));
  expect(await heddle(root, 'new', 'my garden', '-q')).toMatchObject({ code: 0, stdout: '', stderr: '' });
  const { stderr } = await withoutGpu('run', project, '--headless', '--frames', '100', '--state', 'headless.json');
  expect(stderr).toBe('');
  headless = JSON.parse(read(root, 'headless.json'));
});
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** With its cache, so that little is built again. */
function copyOfProject(files = {}) {
  const folder = folderWith();
  cpSync(project, folder, { recursive: true });
  writeFiles(folder, files);
  return folder;
}

describe('a new project', () => {
  it("runs headless with no GPU, moved by its scripts and by its gem's job", async () => {
    expect(headless).toMatchObject({ frameCount: 100, time: expect.closeTo(100 / 60) });
    const camera = headless.entities.find(({ name }) => name === 'camera');
    expect(camera.worldMatrix[12]).toBeCloseTo(10.5 * Math.cos(0.26) * Math.sin(-0.05 + 0.06 * (100 / 60)), 4);
    expect(new Set(headless.objects.map((matrix) => matrix[12])).size).toBe(161);
    await expect(withoutGpu('run', project, '--frames', '1')).rejects.toThrow('hidden-webgpu.js');
  });

  it('is drawn in Node, in exactly the state that it has headless', async () => {
    const words = ['--frames', '100', '--size', '96x54', '-o', 'out.png', '--state', 'node.json'];
    expect(await heddle(root, 'run', project, ...words, '-q', '--regset', '/Heddle/workers=0')).toMatchObject({
      stdout: '',
      code: 0,
      stderr: '',
    });
    expect(JSON.parse(read(root, 'node.json'))).toEqual(headless);
    const pixels = await sharp(join(root, 'out.png')).raw().toBuffer();
    const at = (x, y) => [...pixels.subarray(4 * (96 * y + x), 4 * (96 * y + x) + 3)];
    const background = /#(\w{6})/.exec(read(project, 'Registry/app.setreg'))[1];
    expect(at(0, 0)).toEqual([...Buffer.from(background, 'hex')]);
    // The glowing core.
    expect(Math.max(at(47, 20)[2], at(49, 20)[2], at(47, 21)[2])).toBeGreaterThan(220);
  });

  it('asks the public registry for nothing', () => {
    expect(Object.keys(JSON.parse(read(project, 'package.json')))).toEqual(['name', 'private', 'type', 'scripts']);
  });

  it('is never written over anything', async () => {
    const folder = folderWith({ 'README.md': 'mine' });
    for (const target of ['.', 'README.md'])
      expect(await heddle(folder, 'new', target)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('is there already'),
      });
    expect([readdirSync(folder), read(folder, 'README.md')]).toEqual([['README.md'], 'mine']);
  });
});

describe.skipIf(lacksChromium)('a project in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 96, height: 54 } });
    onTestFinished(() => page.close());
    await page.goto(url);
    return page;
  }

  async function expectHeadlessState(url) {
    const page = await open(`${url}?frames=100`);
    await page.waitForFunction(
      () => globalThis.heddle?.snapshot || document.querySelector('output').textContent,
      null,
      { timeout: 55_000 },
    );
    expect(await page.textContent('output')).toBe('');
    const [snapshot, mode] = await page.evaluate(() => [
      globalThis.heddle.snapshot,
      globalThis.heddle.app.scene.jobs.mode,
    ]);
    expect([mode, snapshot.time]).toEqual(['threaded', headless.time]);
    expect(snapshot.entities.map(({ id, name }) => [id, name])).toEqual(
      headless.entities.map(({ id, name }) => [id, name]),
    );
    expect(numbersOf(snapshot)).toEqual(numbersOf(headless).map((value) => expect.closeTo(value, 5)));
  }

  async function serve(folder) {
    const child = spawn(process.execPath, [BIN, 'run', folder, '--port', '0']);
    const exit = once(child, 'exit');
    onTestFinished(async () => {
      child.kill();
      expect((await exit)[0]).toBe(0);
    });
    return /http\S+/.exec(String(await once(child.stdout, 'data')))[0];
  }

  it('has the state that it has headless', async () => expectHeadlessState(await serve(project)));

  it('is exported with only what it uses, and has that state too', async () => {
    const folder = copyOfProject({
      'assets/leftover.prefab': prefab({ a: { components: { script: { module: 'leftover.ts' } } } }),
      'assets/leftover.ts': "export default 'UNUSED';",
      'gems/off/gem.json': { version: 1, main: 'main.ts' },
      'gems/off/main.ts': "export default { name: 'UNUSED' };",
      'user/Registry/mine.setreg': { Secret: 'UNUSED' },
    });
    expect(await heddle(folder, 'export', '-q')).toMatchObject({ code: 0, stdout: '', stderr: '' });
    const site = join(folder, 'site');
    const files = ['app.json', 'assets.bundle', ...readdirSync(join(site, 'code')).map((name) => `code/${name}`)];
    expect(
      files.filter(
        (file) =>
          /UNUSED|leftover[.-](prefab|ts)|\.wasm$/.test(read(site, file) + file) || read(site, file).includes(folder),
      ),
    ).toEqual([]);
    const server = await serveFolder(folder);
    onTestFinished(server.close);
    await expectHeadlessState(`${server.url}site/`);
  });

  it('gets input, and takes up scripts, prefabs and settings as they are saved, outlasting broken ones', async () => {
    const folder = folderWith({
      'project.json': { version: 1, level: 'level.prefab' },
      'Registry/app.setreg': { Heddle: { exposure: 2, samples: 1, bloom: false, workers: 0 } },
      'assets/level.prefab': prefab({ a: { prefab: 'inner.prefab' } }),
      'assets/inner.prefab': prefab({ b: { components: { script: { module: 'walk.ts' } } } }),
      'assets/height.ts': 'export const height = 1;',
      'assets/walk.ts': `import { Script } from 'heddle/engine'; import { height } from './height.js';
        export default class extends Script { onTick() { this.entity.object.setPosition(this.app.input.keys.has('KeyD') ? 5 : 0, height, 0); } }`,
    });
    const page = await open(await serve(folder));
    const walker = () =>
      page.evaluate(() =>
        [...(globalThis.heddle?.app?.entities.values() ?? [])]
          .slice(-1)
          .flatMap(({ id, name, object }) => [id, name, ...object.position]),
      );
    await expect.poll(walker, POLL).toEqual([3, 'a/b', 0, 1, 0]);
    await page.keyboard.down('d');
    await expect.poll(walker, POLL).toEqual([3, 'a/b', 5, 1, 0]);

    edit(join(folder, 'assets/height.ts'), '1;', ';');
    await expect.poll(() => page.textContent('output'), POLL).toContain('height.ts:1:23');
    edit(join(folder, 'assets/height.ts'), ';', '2;');
    await expect.poll(walker, POLL).toEqual([3, 'a/b', 5, 2, 0]);
    expect(await page.textContent('output')).toBe('');

    edit(join(folder, 'assets/inner.prefab'), '"script"', '"<b>scrip"');
    await expect
      .poll(() => page.textContent('output'), POLL)
      .toContain('in inner.prefab: there is no component type "<b>scrip"');
    expect(await walker()).toEqual([3, 'a/b', 5, 2, 0]);
    writeFiles(folder, { 'assets/inner.prefab': prefab({ c: { position: [7, 0, 0] } }) });
    await expect.poll(walker, POLL).toEqual([6, 'a/c', 7, 0, 0]);

    edit(join(folder, 'Registry/app.setreg'), '2', '3');
    await page.waitForFunction(() => globalThis.heddle?.app?.renderer.settings.exposure === 3, null, {
      timeout: 50_000,
    });
  }, 120_000);
});
