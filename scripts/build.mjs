// Builds every entry point (src/*.ts) once for Node and once for browsers, and the pages that the command serves.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { browserDecoders, copyDecoders } from './decoders.mjs';
import { hosts } from './hosts.mjs';
import { kernels } from './kernels.mjs';
import { minifyWgsl } from './minify-wgsl.mjs';
import { notices } from './notices.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(`${root}/package.json`, 'utf8'));
const NODE_ONLY = ['assets.ts', 'asset-worker.ts', 'bin.ts', 'cli-worker.ts'];
const BROWSER_ONLY = ['assets-browser.ts', 'launcher.ts'];
const WORKER = 'default-worker.ts';

const entries = readdirSync(`${root}/src`).filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'));
const paths = (files) => files.map((file) => `src/${file}`);
const packages = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

const wgsl = {
  name: 'wgsl',
  setup(build) {
    build.onLoad({ filter: /\.wgsl$/ }, ({ path }) => ({
      contents: minifyWgsl(readFileSync(path, 'utf8')),
      loader: 'text',
    }));
  },
};

/** Makes `#worker-source` a module that holds the text. See src/workers/host-browser.ts. */
const workerSource = (contents) => ({
  name: 'worker-source',
  setup(build) {
    build.onResolve({ filter: /^#worker-source$/ }, () => ({ path: 'worker-source', namespace: 'text' }));
    build.onLoad({ filter: /./, namespace: 'text' }, () => ({ contents, loader: 'text' }));
  },
});

const common = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  metafile: true,
};
const ours = [hosts, wgsl, kernels];

function buildForNode() {
  return build({
    ...common,
    entryPoints: paths(entries.filter((file) => !BROWSER_ONLY.includes(file))),
    platform: 'node',
    splitting: true,
    sourcemap: true,
    external: packages,
    plugins: ours,
    outdir: 'dist/node',
  });
}

async function buildForBrowsers() {
  // The decoders ask whether these exist. webpack says that they do, and then leaves them undefined.
  const define = { __filename: 'undefined', __dirname: 'undefined' };
  const browser = { ...common, platform: 'browser', define, outdir: 'dist/browser' };
  // One self-contained file, since some bundlers copy a worker without following its imports.
  const workerBuild = await build({
    ...browser,
    entryPoints: paths([WORKER]),
    minify: true,
    sourcemap: true,
    plugins: [...ours, workerSource('')],
  });
  const worker = readFileSync(`${root}/dist/browser/default-worker.js`, 'utf8').replace(
    /^\/\/# sourceMappingURL=.*/m,
    '',
  );
  const plugins = [...ours, workerSource(worker), browserDecoders];
  // The dependencies are bundled in, so that a plain import map needs only our entry points.
  const library = build({
    ...browser,
    entryPoints: paths(entries.filter((file) => file !== WORKER && !NODE_ONLY.includes(file))),
    splitting: true,
    sourcemap: true,
    plugins,
  });
  const viewer = build({
    ...browser,
    entryPoints: { main: 'src/viewer/main.ts', worker: 'src/cli-worker.ts', viewer: 'src/viewer/viewer.css' },
    splitting: true,
    minify: true,
    plugins: [...ours, workerSource(''), browserDecoders],
    outdir: 'dist/viewer',
  });
  const results = [workerBuild, ...(await Promise.all([library, viewer]))];
  for (const file of ['index.html', 'logo.svg'])
    copyFileSync(`${root}/src/viewer/${file}`, `${root}/dist/viewer/${file}`);
  return results;
}

// dist/types is left alone: scripts/declarations.mjs makes it.
for (const folder of ['node', 'browser', 'viewer']) rmSync(`${root}/dist/${folder}`, { recursive: true, force: true });
copyDecoders(root);
const results = await Promise.all([buildForNode(), buildForBrowsers()]);
const metafiles = results.flat().map(({ metafile }) => metafile);
// In the folder that gets copied to web servers.
writeFileSync(`${root}/dist/browser/NOTICE.txt`, notices(root, metafiles));
