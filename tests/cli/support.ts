import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { createRenderer } from 'heddle';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, vi } from 'vitest';
import { addPictureFlags } from '../../src/cli/picture/picture-flags.js';
import { drawPicture } from '../../src/cli/picture/stage.js';
import { loadSubject } from '../../src/cli/picture/subject.js';
import { GltfBuilder } from '../support/gltf-builder.js';

export const BIN = fileURLToPath(new URL('../../dist/node/bin.js', import.meta.url));
export const CLI_WORKER = new URL('../../dist/node/cli-worker.js', import.meta.url);

/** Runs the built command to its end. A process that has to be killed has no code. */
export function heddle(cwd, ...words) {
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [BIN, ...words], { cwd, timeout: 55_000 }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
  });
}

/** Draws as the command does, from its own flags, but in this process and on one renderer. A GPU warning fails the test. */
export function usePictures(options = {}) {
  const warnings = [];
  const pictures = {
    renderer: undefined,
    async draw(path, words) {
      const command = addPictureFlags(new Command().exitOverride());
      const flags = command.parse(typeof words === 'string' ? words.split(' ') : words, { from: 'user' }).opts();
      const subject = await loadSubject(path, flags, () => {});
      return drawPicture(pictures.renderer, subject, flags);
    },
  };
  beforeAll(async () => {
    const onWarning = (message) => warnings.push(message);
    pictures.renderer = await createRenderer({
      workers: 0,
      worker: CLI_WORKER,
      checkGpuErrors: true,
      onWarning,
      ...options,
    });
  });
  afterEach(() => expect(warnings.splice(0)).toEqual([]));
  afterAll(() => pictures.renderer?.dispose());
  return pictures;
}

/** Starts the built command, which is killed when the test ends. `until` waits for it to print something. */
export function startHeddle(cwd, words, { nodeFlags = [], stdout = 'pipe' } = {}) {
  const child = spawn(process.execPath, [...nodeFlags, BIN, ...words.split(' ')], {
    cwd,
    stdio: ['ignore', stdout, 'pipe'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name]?.setEncoding('latin1').on('data', (text) => {
      printed[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, ...printed }));
  const until = (text) =>
    vi.waitFor(() => expect(printed.stdout + printed.stderr).toContain(text), { timeout: 50_000, interval: 10 });
  return { child, printed, ended, until };
}

/** Files with which `--import ./hide.mjs` fails any import of a package. Node 26 warns of `register`. */
export const filesThatHide = (name) => ({
  'hooks.mjs': `export const resolve = (name, context, next) => next(name === '${name}' ? './hidden-${name}.js' : name, context);`,
  'hide.mjs': `import module from 'node:module';
    if (module.registerHooks) module.registerHooks(await import('./hooks.mjs'));
    else module.register('./hooks.mjs', import.meta.url);`,
});

/** Small and unlit, and so quick to draw. */
export const QUICK = '--size 20x16 --samples 1 --show base-color --workers 0';

/** A triangle of one colour. Its motion `Slide` takes a second. */
export function slidingTriangle(color = [1, 1, 1]) {
  const builder = new GltfBuilder().material({
    doubleSided: true,
    pbrMetallicRoughness: { baseColorFactor: [...color, 1] },
  });
  const sampler = {
    input: builder.accessor([0, 1], 'SCALAR', { min: [0], max: [1] }),
    output: builder.accessor([0, 0, 0, 2, 0, 0], 'VEC3'),
  };
  const channels = [{ sampler: 0, target: { node: 0, path: 'translation' } }];
  return builder.with({ animations: [{ name: 'Slide', samplers: [sampler], channels }] });
}

/** All the files under a folder, hidden ones too, by their paths from it. */
export function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(join(folder, path))]));
}
