// Packs the built package, installs it in each way outside the checkout, and uses it. It needs the npm registry.
// Usage: npm run check:package [PART OF A CHECK'S NAME...]
import assert from 'node:assert/strict';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkBundler } from './bundlers.js';
import { checkFiles, checkLocks, checkSourceMaps } from './contents.js';
import { checkFullInstall, checkInstallWithoutOptional } from './installs.js';
import { createProject, ENTRY_POINTS, npm, npx, readJson, root } from './programs.js';
import { SETUPS } from './setups.js';
import { checkTypes } from './types.js';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-package-')));
// So that SwiftShader is unpacked as on a new machine.
process.env.XDG_CACHE_HOME = join(scratch, 'cache');

function once(make: () => string): () => string {
  let made: string | undefined;
  return () => (made ??= make());
}

const tarball = once(() => {
  const lines = npm(root, 'pack', '--ignore-scripts', '--pack-destination', scratch).split('\n');
  return join(scratch, lines[lines.length - 1]);
});
const tools = once(() => {
  const { devDependencies, optionalDependencies } = readJson(root, 'package.json');
  const ranges = { ...devDependencies, ...optionalDependencies, webpack: '5', typescript: '5.9' };
  const names = ['vite', 'esbuild', 'webpack', 'typescript', '@types/node'];
  return createProject(join(scratch, 'tools'), ...names.map((name) => `${name}@${ranges[name]}`));
});
// It is below the tools, which it can then use without depending on them.
const slim = once(() => createProject(join(tools(), 'slim'), '--omit=optional', tarball()));

const CHECKS: Record<string, () => unknown> = {
  'the locks name no registry': checkLocks,
  publint: () => npx(root, 'publint', '--strict', tarball()),
  // The package is ES modules alone. Its other exports are files for bundlers to copy, with nothing to import.
  attw: () =>
    npx(
      root,
      'attw',
      tarball(),
      '--profile',
      'esm-only',
      '--entrypoints',
      ...ENTRY_POINTS.map((name) => name.replace('heddle', '.')),
    ),
  'the files and notices': () => checkFiles(slim()),
  'source maps': () => checkSourceMaps(slim()),
  'TypeScript 5.9': () => checkTypes(slim(), join(tools(), 'node_modules/typescript')),
  'TypeScript 7': () => checkTypes(slim(), join(root, 'node_modules/typescript')),
  'Node, without optional packages': () => checkInstallWithoutOptional(slim()),
  ...Object.fromEntries(
    Object.entries(SETUPS).map(([name, setUp]) => [
      `a page without optional packages: ${name}`,
      () => checkBundler(slim(), setUp),
    ]),
  ),
  'installing the tarball': () => checkFullInstall(createProject(join(scratch, 'tarball'), tarball())),
  async 'installing the last commit with git'() {
    const project = createProject(join(scratch, 'git'), `git+${pathToFileURL(root).href.replace(/\/$/, '')}`);
    checkFiles(project);
    await checkFullInstall(project);
  },
};

const parts = process.argv.slice(2);
const names = Object.keys(CHECKS).filter((name) => parts.length === 0 || parts.some((part) => name.includes(part)));
try {
  assert(names.length > 0, `no such check; there are:\n${Object.keys(CHECKS).join('\n')}`);
  for (const name of names) {
    const start = Date.now();
    try {
      await CHECKS[name]();
      console.log(`ok      ${name} (${Math.round((Date.now() - start) / 1000)} s)`);
    } catch (error) {
      process.exitCode = 1;
      console.log(`FAILED  ${name}: ${error.message}`);
    }
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
