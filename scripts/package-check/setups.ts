// Each way to turn the app into a site, set up as docs/browser.md says. The working directory is a copy of the app.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serveFolder } from '../../tests/support/chromium.js';
import { npx } from './programs.js';

export interface Site {
  url: string;
  close(): unknown;
  /** The one file that the page may ask for in vain. */
  missing?: string;
}

const PACKAGE = '../node_modules/heddle/dist/browser';
const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
const viteConfig = { configFile: false, logLevel: 'warn', worker: { format: 'es' } };

/** The scratch folder's own copy of a tool. */
const importTool = (name: string) => import(pathToFileURL(createRequire(resolve('main.js')).resolve(name)).href);
const esbuild = (...words: string[]) =>
  npx('.', 'esbuild', '--bundle', '--format=esm', '--minify', '--splitting', '--outdir=dist', ...words);
const edit = (file: string, from: string, to: string) =>
  writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));

function serveDist(): Promise<Site> {
  cpSync('public', 'dist', { recursive: true });
  cpSync('index.html', 'dist/index.html', { force: false });
  return serveFolder(resolve('dist'));
}

export const SETUPS: Record<string, () => Promise<Site>> = {
  async 'Vite dev'() {
    const { createServer } = await importTool('vite');
    const server = await createServer({
      ...viteConfig,
      server: { headers, host: '127.0.0.1', port: 0, fs: { allow: ['..'] } },
    });
    await server.listen();
    return { url: server.resolvedUrls.local[0], close: () => server.close() };
  },

  async 'Vite build'() {
    const { build } = await importTool('vite');
    await build({ ...viteConfig, build: { chunkSizeWarningLimit: 1000 } });
    return serveDist();
  },

  async webpack() {
    const { default: webpack } = await importTool('webpack');
    const stats = await new Promise<{ hasErrors(): boolean; hasWarnings(): boolean }>((resolve, reject) =>
      webpack(
        { mode: 'production', entry: './main.js', performance: false, output: { publicPath: '/' } },
        (error, result) => (error ? reject(error) : resolve(result)),
      ),
    );
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(String(stats));
    return serveDist();
  },

  async esbuild() {
    const files = ['default-worker.js', 'draco_decoder_gltf.wasm', 'basis_transcoder.wasm'];
    const entries = files.map((file) => `${file.split('.')[0]}=heddle/${file}`);
    esbuild('main.js', 'worker.js', ...entries, '--loader:.wasm=copy');
    return serveDist();
  },

  async 'esbuild, told of none of our files'() {
    esbuild('main.js', 'worker.js');
    for (const file of ['draco_decoder_gltf.wasm', 'basis_transcoder.wasm'])
      cpSync(`${PACKAGE}/${file}`, `dist/wasm/${file}`);
    const site = await serveDist();
    return { ...site, url: `${site.url}?decoders=wasm`, missing: 'default-worker.js' };
  },

  async 'an import map'() {
    edit(
      'index.html',
      '<script',
      '<script type="importmap">{ "imports": { "heddle": "/heddle/index.js" } }</script><script',
    );
    // An import map does not reach into workers.
    for (const file of ['worker.js', 'jobs.js']) edit(file, 'heddle/worker', '/heddle/worker.js');
    for (const file of ['main.js', 'worker.js', 'jobs.js']) cpSync(file, `dist/${file}`);
    cpSync(PACKAGE, 'dist/heddle', { recursive: true });
    return serveDist();
  },
};
