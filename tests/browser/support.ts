import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { typeOf } from '../../src/cli/server/local-server.js';
import { launchChromium } from '../support/chromium.js';
import { decodePicture } from '../support/examples.js';
import { sharedPath } from '../support/shared-files.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const withPolicy = (policy: string) => () => ({ ...ISOLATION, 'Content-Security-Policy': policy });
const onPageOnly = (path: string) => (path.endsWith('.html') ? ISOLATION : {});

/** Ways to serve the checkout, each under its name: the headers for a path. */
const SITES = {
  isolated: () => ISOLATION,
  plain: () => ({}),
  'page-only': onPageOnly,
  'own-workers': withPolicy("script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'"),
  'no-wasm': withPolicy("script-src 'self'"),
  'no-workers': withPolicy("worker-src 'none'"),
  cdn: () => ({ 'Access-Control-Allow-Origin': '*' }),
};

async function listen(): Promise<Server> {
  const server = createServer(async (request, response) => {
    const [, site, ...steps] = new URL(request.url, 'http://127.0.0.1').pathname.split('/');
    const path = site === 'models' ? sharedPath(join('data/models', ...steps)) : join(ROOT, ...steps);
    const body = await readFile(path).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { 'Content-Type': typeOf(path), ...SITES[site]?.(path) }).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server;
}

export interface OpenOptions extends BrowserContextOptions {
  /** Runs in the page before its scripts. */
  before?: () => void;
}

/** One browser for a test file. Pages close with their test. */
export function useBrowser() {
  let browser: Browser;
  let servers: Server[];
  beforeAll(async () => {
    [browser, ...servers] = await Promise.all([launchChromium(), listen(), listen()]);
  });
  afterAll(async () => {
    await browser.close();
    for (const server of servers) server.close().closeAllConnections();
  });
  const origin = (index: number) => `http://127.0.0.1:${(servers[index].address() as AddressInfo).port}`;

  /** `problems` collects uncaught errors, and what is logged as an error or a warning. */
  async function visit(url: string, { before, ...options }: OpenOptions = {}) {
    const page = await browser.newPage({ viewport: { width: 200, height: 200 }, ...options });
    onTestFinished(() => page.close());
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('console', (message) => /error|warning/.test(message.type()) && problems.push(message.text()));
    if (before) await page.addInitScript(before);
    await page.goto(url);
    return { page, problems };
  }
  return {
    visit,
    /** The test page, whose globals are those of pages/page.js. */
    open: (site: keyof typeof SITES = 'isolated', options?: OpenOptions) =>
      visit(`${origin(0)}/${site}/tests/browser/pages/index.html`, options),
    /** The checkout on another origin. */
    cdn: () => `${origin(1)}/cdn/`,
  };
}

/** What the page shows of its canvas, in the display's pixels. */
export async function shownPicture(page: Page) {
  return decodePicture(await page.screenshot({ clip: await page.locator('canvas').first().boundingBox() }));
}

/** The colours that the page shows at fractions of its canvas, as hex. */
export async function shownColors(page: Page, ...points: number[][]): Promise<string[]> {
  const { width, height, at } = await shownPicture(page);
  return points.map(([x, y]) => Buffer.from(at(Math.floor(x * width), Math.floor(y * height))).toString('hex'));
}
