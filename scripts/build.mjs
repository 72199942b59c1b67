// Bundles every entry point (src/*.ts) once for Node and once for browsers.

import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { browserDecoders, copyDecoders } from './decoders.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const manifest = JSON.parse(readFileSync(`${root}/package.json`, 'utf8'));
const NODE_ONLY = ['bin.ts', 'cli-worker.ts'];
const WORKER = 'default-worker.ts';

const entries = readdirSync(`${root}/src`).filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'));
const paths = (files) => files.map((file) => `src/${file}`);
const common = {
  absWorkingDir: root,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  sourcemap: true,
  loader: { '.wgsl': 'text' },
  logLevel: 'warning',
};
const packages = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});

rmSync(`${root}/dist`, { recursive: true, force: true });
copyDecoders(root);
await Promise.all([
  build({
    ...common,
    entryPoints: paths(entries),
    platform: 'node',
    splitting: true,
    external: packages,
    outdir: 'dist/node',
  }),
  // Browsers get the dependencies bundled in, so that a plain import map needs only our entry points.
  build({
    ...common,
    entryPoints: paths(entries.filter((file) => file !== WORKER && !NODE_ONLY.includes(file))),
    platform: 'browser',
    splitting: true,
    plugins: [browserDecoders],
    outdir: 'dist/browser',
  }),
  // One self-contained file, since some bundlers copy a worker without following its imports.
  build({ ...common, entryPoints: paths([WORKER]), platform: 'browser', minify: true, outdir: 'dist/browser' }),
]);
