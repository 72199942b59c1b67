import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BuildOptions, build } from 'esbuild';
import { browserDecoders } from '../scripts/decoders.mjs';
import { hosts } from '../scripts/hosts.mjs';
import { kernels } from '../scripts/kernels.mjs';
import type { Entry, Host } from './trial.js';

export const BENCH = fileURLToPath(new URL('.', import.meta.url));
const WORKERS = ['trials/heddle-worker.ts', 'trials/floor-worker.ts'];
export const FOX = join(BENCH, '../../shared/data/models/Fox/glTF-Binary/Fox.glb');

export const hasFox = existsSync(FOX);
export const cacheOf = (host: Host): string => join(BENCH, '.cache', host);

/** The bundle of a trial's module: it exports `run(setup)`. */
export const bundleName = (module: string): string => `${module.replace(/\W/g, '-')}.js`;

/** Installs the peers if they are missing, or older than their lock file. */
export function installPeers(): void {
  const cwd = join(BENCH, 'peers');
  const changedAt = (file: string): number => statSync(join(cwd, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changedAt('node_modules/.package-lock.json') >= changedAt('package-lock.json')) return;
  console.error('Installing the peers in bench/peers');
  // Standard output is kept for the results.
  execFileSync('npm', ['ci', '--no-audit', '--no-fund'], {
    cwd,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
}

/** Bundles the trials from the source, as an app would, and the worker entries beside them. */
export async function bundle(host: Host, entries: readonly Entry[]): Promise<void> {
  const outdir = cacheOf(host);
  const options: BuildOptions = {
    absWorkingDir: BENCH,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    platform: host === 'node' ? 'node' : 'browser',
    external:
      host === 'node' ? ['webgpu', 'sharp', 'draco3dgltf', 'jsonc-parser', '@gltf-transform/*'] : ['node:*', 'webgpu'],
    plugins: host === 'node' ? [hosts, kernels] : [hosts, kernels, browserDecoders],
    alias: { heddle: '../src/index.ts', 'heddle/graph': '../src/graph.ts', 'heddle/worker': '../src/worker.ts' },
    loader: { '.wgsl': 'text' },
    logLevel: 'error',
  };
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir, { recursive: true });
  writeFileSync(join(outdir, 'index.html'), '<!doctype html><link rel="icon" href="data:,">');
  if (hasFox) copyFileSync(FOX, join(outdir, 'Fox.glb'));
  await build({ ...options, entryPoints: WORKERS, outdir });
  for (const [module, { scene, contender }] of new Map(entries.map((entry) => [entry.module, entry]))) {
    if (!module) continue;
    const contents =
      scene === 'start'
        ? `export * from './${module}';`
        : `import create from './${module}'; import { measure } from './measure.ts';
           export const run = (setup) => measure(create, setup);`;
    await build({
      ...options,
      stdin: { contents, resolveDir: BENCH },
      outfile: join(outdir, bundleName(module)),
      minify: scene === 'start',
      conditions: contender === 'babylon-lite' ? ['babylon-lite-rh'] : undefined,
    });
  }
}
