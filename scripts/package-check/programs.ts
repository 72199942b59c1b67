import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const readJson = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** Gives what the program printed, or throws it. */
export function node(cwd: string, ...words: string[]): string {
  const { status, stdout, stderr } = spawnSync(process.execPath, words, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${words.join(' ')}\n${stdout}${stderr}`);
  return stdout.trim();
}

/** Through npm's own script, since on Windows `npm` is a batch file that only a shell can start. */
export function npm(cwd: string, ...words: string[]): string {
  const { npm_execpath } = process.env;
  if (!npm_execpath) throw new Error('start this with: npm run check:package');
  return node(cwd, npm_execpath, '--loglevel=error', '--no-audit', '--no-fund', ...words);
}

/** Never fetches a package for a command that is missing. */
export const npx = (cwd: string, ...words: string[]): string => npm(cwd, 'exec', '--no', '--', ...words);

/** Makes a project in a new folder, with `npm install` of the words. */
export function createProject(folder: string, ...words: string[]): string {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  npm(folder, 'install', '--prefer-offline', ...words);
  return folder;
}

/** The names by which the package's code is imported. */
export const ENTRY_POINTS = Object.entries<{ types?: string }>(readJson(root, 'package.json').exports)
  .filter(([, { types }]) => types)
  .map(([path]) => `heddle${path.slice(1)}`);
