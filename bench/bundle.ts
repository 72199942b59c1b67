import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import { browserDecoders } from '../scripts/decoders.mjs';
import { kernels } from '../scripts/kernels.mjs';
import type { Host } from './trial.js';

const BENCH = fileURLToPath(new URL('.', import.meta.url));
const WORKERS = ['trials/heddle-worker.ts', 'trials/floor-worker.ts'];
const FOX = join(BENCH, '../../shared/data/models/Fox/glTF-Binary/Fox.glb');

export const hasFox = existsSync(FOX);
export const cacheOf = (host: Host): string => join(BENCH, '.cache', host);

/** The bundle of a trial's module: it exports `run(setup)`. */
export const bundleName = (module: string): string => `${module.replace(/\W/g, '-')}.js`;

/** Bundles the trials from the source, as an app would, and the worker entries beside them. */
export async function bundle(host: Host, modules: readonly string[]): Promise<void> {
  const outdir = cacheOf(host);
  const options: BuildOptions = {
    absWorkingDir: BENCH,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    platform: host === 'node' ? 'node' : 'browser',
    external: host === 'node' ? ['webgpu', 'sharp', 'draco3dgltf', '@gltf-transform/*'] : ['node:*'],
    plugins: host === 'node' ? [kernels] : [kernels, browserDecoders],
    alias: { heddle: '../src/index.ts', 'heddle/graph': '../src/graph.ts', 'heddle/worker': '../src/worker.ts' },
    loader: { '.wgsl': 'text' },
    logLevel: 'error',
  };
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir, { recursive: true });
  writeFileSync(join(outdir, 'index.html'), '<!doctype html><link rel="icon" href="data:,">');
  if (hasFox) copyFileSync(FOX, join(outdir, 'Fox.glb'));
  await build({ ...options, entryPoints: WORKERS, outdir });
  for (const module of new Set(modules)) {
    const contents = `import create from './${module}'; import { measure } from './trial.ts';
      export const run = (setup) => measure(create, setup);`;
    await build({ ...options, stdin: { contents, resolveDir: BENCH }, outfile: join(outdir, bundleName(module)) });
  }
}
