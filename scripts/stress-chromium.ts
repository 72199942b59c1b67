// Runs the stress tester, with faults, in headless Chromium: npm run stress:chromium -- [seconds] [seed]

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Browser } from 'playwright-core';
import { describeMemory, type HostMemory } from '../src/stress/memory.js';
import type { StressReport } from '../src/stress/stress.js';
import { launchChromium, openPage, serveFolder } from '../tests/support/chromium.js';
import { hosts } from './hosts.mjs';
import { kernels } from './kernels.mjs';

/** Of all its processes, so pages that they share count more than once. Undefined on a system without `ps`. */
async function residentBytesOf(browser: Browser): Promise<number | undefined> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  await session.detach();
  const { stdout } = spawnSync('ps', ['-o', 'rss=', '-p', processInfo.map(({ id }) => id).join()], {
    encoding: 'utf8',
  });
  return stdout?.match(/\d+/g)?.reduce((sum, kibibytes) => sum + 1024 * Number(kibibytes), 0);
}

const [seconds = 300, seed = 1] = process.argv.slice(2).map(Number);
if (!(seconds >= 0 && Number.isInteger(seed))) throw new Error('usage: npm run stress:chromium -- [seconds] [seed]');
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
  await page.exposeFunction('measureHost', async (): Promise<HostMemory> => {
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize } = await session.send('Runtime.getHeapUsage');
    return { scriptBytes: usedSize, residentBytes: await residentBytesOf(browser) };
  });
  let lines = 0;
  await page.exposeFunction('onProgress', ({ frames, faults, memory }: StressReport) => {
    for (; lines < memory.length; lines++) {
      console.error(`${frames} frames, ${faults} faults; ${describeMemory(memory[lines])}`);
    }
  });
  const options = `{ seed: ${seed}, seconds: ${seconds}, faults: true, worker: './worker.js', measureHost, onProgress }`;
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
