// Packs the built package, installs it from the tarball, and runs one app under each bundler in Chromium.
// It needs the npm registry. Usage: npm run check:package [PART OF A SETUP'S NAME]
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../../tests/support/chromium.js';
import { compressedSquare } from './compressed-model.js';
import { SETUPS, type Site } from './setups.js';

const COLOR = [255, 0, 255, 255];
const root = fileURLToPath(new URL('../..', import.meta.url));
const npm = (cwd: string, ...words: string[]): string =>
  execFileSync('npm', [...words, '--loglevel=error'], { cwd, encoding: 'utf8' }).trim();

/** The tools go a folder above the package, which can then do without its optional dependencies. */
function install(scratch: string): string {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { vite, esbuild } = { ...manifest.devDependencies, ...manifest.optionalDependencies };
  const apps = join(scratch, 'apps');
  mkdirSync(apps);
  for (const folder of [scratch, apps]) writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const tarball = join(scratch, npm(root, 'pack', '--ignore-scripts', '--pack-destination', scratch));
  npm(scratch, 'install', '--no-audit', `vite@${vite}`, `esbuild@${esbuild}`, 'webpack@5');
  npm(apps, 'install', '--no-audit', '--omit=optional', tarball);
  return apps;
}

async function check(browser: Browser, { url, missing }: Site): Promise<void> {
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => /error|warning/.test(message.type()) && problems.push(message.text()));
  page.on('response', (response) => response.status() >= 400 && problems.push(`${response.url()} is missing`));
  await page.goto(url);
  const result = await page.waitForFunction('globalThis.result', undefined, { timeout: 120_000 }).then(
    (handle) => handle.jsonValue(),
    (error) => ({ error: error.message }),
  );
  assert.equal(result.error, undefined, [result.error, ...problems].join('\n'));
  assert.deepEqual(
    problems.filter((problem) => !(missing && problem.includes(missing))),
    [],
  );
  assert.deepEqual(result.color, COLOR, 'the decoded model has the wrong colour');
  assert(result.jobsByThread.slice(1).some(Boolean), 'the default workers took no job');
  assert(result.threads.every(Boolean), "the app's workers did not run its job");
  if (!missing)
    assert(!page.workers().some((worker) => worker.url().startsWith('blob:')), "a worker's file did not load");
}

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-package-')));
let browser: Browser | undefined;
try {
  const apps = install(scratch);
  const model = await compressedSquare(COLOR);
  browser = await launchChromium();
  for (const [name, setUp] of Object.entries(SETUPS)) {
    if (!name.includes(process.argv[2] ?? '')) continue;
    process.chdir(mkdtempSync(join(apps, 'app-')));
    cpSync(new URL('app', import.meta.url), '.', { recursive: true });
    mkdirSync('public');
    writeFileSync('public/model.glb', model);
    let site: Site | undefined;
    try {
      site = await setUp();
      await check(browser, site);
      console.log(`ok      ${name}`);
    } catch (error) {
      process.exitCode = 1;
      console.log(`FAILED  ${name}: ${error.message}`);
    }
    for (const context of browser.contexts()) await context.close();
    await site?.close();
  }
} finally {
  await browser?.close();
  process.chdir(root);
  rmSync(scratch, { recursive: true, force: true });
}
