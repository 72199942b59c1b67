import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lacksChromium, launchChromium, openPage, serveFolder } from '../support/chromium.js';
import { decodePicture } from '../support/examples.js';
import { folderWith } from '../support/folders.js';
import { blocksIn, pages, root } from './pages.js';

test.skipIf(lacksChromium)("the README's example, as it is written, draws orange boxes that move", async () => {
  const [{ code }] = blocksIn(pages, 'js', 'ts').filter(({ page }) => page === 'README.md');
  const folder = folderWith({
    'main.js': code,
    'index.html': `<link rel="icon" href="data:,"><canvas style="width: 160px; height: 120px"></canvas>
      <script type="importmap">{ "imports": { "heddle": "./heddle/index.js" } }</script>
      <script type="module" src="main.js"></script>`,
  });
  cpSync(join(root, 'dist/browser'), join(folder, 'heddle'), { recursive: true });
  const server = await serveFolder(folder);
  onTestFinished(server.close);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const { page, problems } = await openPage(browser, server.url);

  const seen = new Set<string>();
  async function countPicturesOfBoxes(): Promise<number> {
    const png = await page.screenshot({ clip: { x: 8, y: 8, width: 160, height: 120 } });
    const { at } = await decodePicture(png);
    const orange = Array.from({ length: 160 }, (_, x) => at(x, 60)).filter(([red, , blue]) => red > blue + 60);
    if (orange.length > 30) seen.add(png.toString('base64'));
    return seen.size;
  }
  await expect.poll(countPicturesOfBoxes, { timeout: 50_000, interval: 200 }).toBeGreaterThan(1);
  expect(problems).toEqual([]);
});
