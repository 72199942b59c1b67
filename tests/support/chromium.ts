import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { type Browser, chromium, type Page } from 'playwright-core';

const FLAGS = [
  // With fewer of these, presenting to a canvas loses the device.
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  // The browser talks to the test's own server and to nothing else.
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-first-run',
  '--disable-quic',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.wasm': 'application/wasm' };

/** For `describe.skipIf`. The npm package has a browser for Linux x64; elsewhere set CHROME_PATH to your own. */
export const lacksChromium = !process.env.CHROME_PATH && !(process.platform === 'linux' && process.arch === 'x64');

if (lacksChromium) console.warn('Skipping the browser tests: set CHROME_PATH to a Chrome or Chromium.');

/** Unpacks the npm package's browser, once. The folder appears whole or not at all, so test files may race for it. */
function unpackChromium(): string {
  const root = join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '../..');
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const folder = join(root, '../../.cache', `chromium-${version}`);
  if (existsSync(folder)) return folder;

  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const inflate = (name: string) => brotliDecompressSync(readFileSync(join(root, 'bin', name)));
  try {
    writeFileSync(join(draft, 'chromium'), inflate('chromium.br'), { mode: 0o755 });
    for (const name of ['swiftshader', 'al2023']) {
      execFileSync('tar', ['-xf', '-', '-C', draft], { input: inflate(`${name}.tar.br`) });
    }
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** A headless Chromium with WebGPU on SwiftShader. Close it when done. */
export function launchChromium(): Promise<Browser> {
  if (process.env.CHROME_PATH) return chromium.launch({ executablePath: process.env.CHROME_PATH, args: FLAGS });
  const folder = unpackChromium();
  const executablePath = join(folder, 'chromium');
  // The package brings the system libraries that a bare machine lacks.
  const runsAsItIs = spawnSync(executablePath, ['--version']).status === 0;
  const env = runsAsItIs ? process.env : { ...process.env, LD_LIBRARY_PATH: join(folder, 'lib') };
  return chromium.launch({ executablePath, args: FLAGS, env });
}

/** Serves a folder on loopback, by default with the headers that make a page cross-origin isolated. */
export async function serveFolder(folder: string, { isolated = true } = {}): Promise<{ url: string; close(): void }> {
  const server = createServer(async (request, response) => {
    // Parsing as a URL resolves every "..", so the path stays inside the folder.
    const { pathname } = new URL(request.url ?? '/', 'http://127.0.0.1');
    const path = join(folder, pathname.endsWith('/') ? `${pathname}index.html` : pathname);
    const body = await readFile(path).catch(() => undefined);
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    response.writeHead(body ? 200 : 404, { 'Content-Type': type, ...(isolated && ISOLATION) }).end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}

/** Opens a page. `problems` collects its uncaught errors, and what it logs as an error or a warning. */
export async function openPage(browser: Browser, url: string): Promise<{ page: Page; problems: string[] }> {
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => {
    if (message.type() === 'error' || message.type() === 'warning') problems.push(message.text());
  });
  await page.goto(url);
  return { page, problems };
}
