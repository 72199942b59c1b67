// Runs one app under each bundler in Chromium.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../../tests/support/chromium.js';
import { COLOR, compressedSquare } from './compressed-model.js';
import { root } from './programs.js';
import type { Site } from './setups.js';

async function checkSite(browser: Browser, { url, missing }: Site): Promise<void> {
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

/** `project` has the package installed, and the bundlers are in the folder above it. */
export async function checkBundler(project: string, setUp: () => Promise<Site>): Promise<void> {
  process.chdir(mkdtempSync(join(project, 'app-')));
  cpSync(new URL('app', import.meta.url), '.', { recursive: true });
  mkdirSync('public');
  writeFileSync('public/model.glb', await compressedSquare());
  const browser = await launchChromium();
  let site: Site | undefined;
  try {
    site = await setUp();
    await checkSite(browser, site);
  } finally {
    await browser.close();
    await site?.close();
    process.chdir(root);
  }
}
