// Runs the stress tester, with faults, in headless Chromium: npm run stress:chromium -- [seconds] [seed]

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { StressReport } from '../src/stress/stress.js';
import { launchChromium, openPage, serveFolder } from '../tests/support/chromium.js';
import { hosts } from './hosts.mjs';
import { kernels } from './kernels.mjs';

const [seconds = 300, seed = 1] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), 'heddle-stress-'));
writeFileSync(join(folder, 'index.html'), '<!doctype html><link rel="icon" href="data:,">');
await build({
  absWorkingDir: fileURLToPath(new URL('..', import.meta.url)),
  entryPoints: { stress: 'src/stress/stress.ts', worker: 'src/cli-worker.ts' },
  bundle: true,
  format: 'esm',
  target: 'es2022',
  external: ['#worker-source'],
  plugins: [hosts, kernels],
  loader: { '.wgsl': 'text' },
  outdir: folder,
});

const [browser, server] = await Promise.all([launchChromium(), serveFolder(folder)]);
try {
  const { page, problems } = await openPage(browser, server.url);
  const session = await page.context().newCDPSession(page);
  let nextLine = 0;
  await page.exposeFunction('onProgress', async (report: StressReport) => {
    if (report.seconds < nextLine) return;
    nextLine = report.seconds + seconds / 10;
    const usage = await session.send('Runtime.getHeapUsage').catch(() => undefined);
    console.error(JSON.stringify({ ...report, scriptBytes: usage?.usedSize }));
  });
  const options = `{ seed: ${seed}, seconds: ${seconds}, faults: true, worker: './worker.js', onProgress }`;
  const report: StressReport = await page.evaluate(
    `import('./stress.js').then(({ runStress }) => runStress(${options}))`,
  );
  console.log(JSON.stringify({ ...report, browser: browser.version(), problems: [...new Set(problems)] }));
  process.exitCode = report.mismatches;
} finally {
  server.close();
  await browser.close();
  rmSync(folder, { recursive: true });
}
