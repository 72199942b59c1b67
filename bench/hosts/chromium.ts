import { launchChromium, openPage, serveFolder } from '../../tests/support/chromium.js';
import { bundleName, cacheOf } from '../bundle.js';
import type { Runner } from './node.js';

/** Runs each trial in a new, cross-origin isolated page. */
export async function openChromium(): Promise<Runner> {
  const [browser, server] = await Promise.all([launchChromium(), serveFolder(cacheOf('chromium'))]);
  return {
    async run(setup) {
      const { page } = await openPage(browser, server.url);
      try {
        return await page.evaluate(
          `import('./${bundleName(setup.module)}').then(({ run }) => run(${JSON.stringify(setup)}))`,
        );
      } finally {
        await page.close();
      }
    },
    async close() {
      server.close();
      await browser.close();
    },
  };
}
