import { mkdtemp, readdir, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { COLUMNS, escapeSteps, MAX_STEPS, ROWS } from '../../examples/many-draws/tiles.js';
import { lacksChromium, launchChromium, openPage, serveFolder } from '../support/chromium.js';
import { decodePicture, examplePath, runExample } from '../support/examples.js';

/** Every tile has the colour that the CPU works out for it, and workers recorded them all. */
function expectMosaic(report: string, picture: Awaited<ReturnType<typeof decodePicture>>): void {
  const [, jobs] = /100000 draws in 16 contexts; jobs by thread: (.*)/.exec(report) ?? expect.fail(report);
  const [onMain, ...onWorkers] = jobs.split(', ').map(Number);
  expect([onMain, onWorkers.reduce((sum, count) => sum + count, 0)]).toEqual([0, 16]);

  expect([picture.width, picture.height]).toEqual([COLUMNS, ROWS]);
  let wrongTiles = 0;
  for (let tile = 0; tile < COLUMNS * ROWS; tile++) {
    const heat = escapeSteps(tile, 1) % MAX_STEPS;
    const color = [10 * heat + 8, 5 * heat + 12, 2 * heat + 40].map((value) => Math.min(value, 255));
    if (String(picture.at(tile % COLUMNS, Math.floor(tile / COLUMNS))) !== String(color)) wrongTiles++;
  }
  expect(wrongTiles).toBe(0);
}

test("100,000 draws from a user's job module come out right in Node", async () => {
  const { stdout, stderr, picture } = await runExample('many-draws/node.ts');
  expect(stderr).toBe('');
  expectMosaic(stdout, picture);
});

test.skipIf(lacksChromium)('so they do on a canvas in Chromium, from a minified Vite build', async () => {
  const outDir = await mkdtemp(join(tmpdir(), 'heddle-vite-'));
  onTestFinished(() => rm(outDir, { recursive: true }));
  await build({ root: examplePath('many-draws'), logLevel: 'error', build: { outDir, minify: true } });
  const scripts = await readdir(join(outDir, 'assets'));
  const code = (await Promise.all(scripts.map((name) => readFile(join(outDir, 'assets', name), 'utf8')))).join();
  expect(code.match(/function escapeSteps|["'`]node:/)?.[0]).toBeUndefined();

  const server = await serveFolder(outDir);
  onTestFinished(server.close);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const { page, problems } = await openPage(browser, server.url);
  await expect.poll(async () => problems[0] ?? (await page.textContent('output')), { timeout: 40_000 }).toBeTruthy();
  expect(problems).toEqual([]);
  const shown = await page.screenshot({ clip: await page.locator('canvas').boundingBox() });
  expectMosaic(await page.textContent('output'), await decodePicture(shown));
  expect(problems).toEqual([]);
});
