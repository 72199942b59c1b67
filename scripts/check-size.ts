// Builds examples/cube with Vite, runs it in Chromium, and adds up the gzipped size of all that it fetches.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { launchChromium, serveFolder } from '../tests/support/chromium.js';
import { decodePicture, examplePath } from '../tests/support/examples.js';

/** A little above what it measures, so that growth is a decision. See docs/browser.md. */
const LIMIT = 165_000;

const outDir = mkdtempSync(join(tmpdir(), 'heddle-size-'));
const [browser, server] = await Promise.all([launchChromium(), serveFolder(outDir)]);
try {
  await build({ root: examplePath('cube'), logLevel: 'error', build: { outDir } });
  const page = await browser.newPage({ viewport: { width: 64, height: 64 } });
  const fetched = new Set<string>();
  page.on('request', (request) => fetched.add(request.url().slice(server.url.length) || 'index.html'));
  await page.goto(server.url);
  const showsCube = async (): Promise<boolean> => {
    const [red, , blue] = (await decodePicture(await page.screenshot())).at(32, 32);
    return red > blue + 50;
  };
  for (const deadline = Date.now() + 120_000; !(await showsCube()); ) assert(Date.now() < deadline, 'no cube appeared');
  assert(
    [...fetched].some((name) => name.includes('default-worker')),
    'no worker was fetched',
  );

  let total = 0;
  for (const name of fetched) {
    const { length } = gzipSync(readFileSync(join(outDir, name)), { level: 9 });
    total += length;
    console.log(`${String(length).padStart(7)}  ${name}`);
  }
  console.log(`${String(total).padStart(7)}  bytes gzipped in all; the limit is ${LIMIT}`);
  if (total > LIMIT) process.exitCode = 1;
} finally {
  await browser.close();
  server.close();
  rmSync(outDir, { recursive: true });
}
