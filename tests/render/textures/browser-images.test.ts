import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { hosts } from '../../../scripts/hosts.mjs';
import { lacksChromium, launchChromium, openPage, serveFolder } from '../../support/chromium.js';

test.skipIf(lacksChromium)(
  "a page's images, canvases and videos become textures with mipmaps, top row first",
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'heddle-images-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'index.html'), '<link rel="icon" href="data:,"><script src="page.js"></script>');
    await build({
      entryPoints: [fileURLToPath(new URL('fixtures/page.ts', import.meta.url))],
      bundle: true,
      plugins: [hosts],
      globalName: 'fixture',
      loader: { '.wgsl': 'text' },
      outdir: folder,
    });
    const [browser, server] = await Promise.all([launchChromium(), serveFolder(folder)]);
    onTestFinished(() => browser.close().finally(server.close));

    const { page, problems } = await openPage(browser, server.url);
    const topAndMean = [
      [200, 100, 0, 255],
      [100, 50, 0, 255],
    ];
    const blue = [0, 0, 255, 255];
    expect(await page.evaluate('fixture.readBrowserImages()')).toEqual({
      // Video shares colour between neighbouring rows, so its mean is not exact.
      still: {
        canvas: topAndMean,
        bitmap: topAndMean,
        element: topAndMean,
        file: topAndMean,
        video: [topAndMean[0], [100, 50, 0, 255].map((part) => expect.closeTo(part, -1.3))],
      },
      beforePlaying: null,
      repainted: [blue, blue],
    });
    expect(problems).toEqual([]);
  },
);
