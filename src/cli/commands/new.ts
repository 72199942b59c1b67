import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { fail, HeddleError } from '../../shared/errors.js';
import { reasonFor } from '../output-file.js';
import { PACKAGE_ROOT } from '../project/bundle.js';
import { print } from '../terminal.js';

/** What a folder may hold and still be empty: a new repository, and what file managers leave. */
const HARMLESS = ['.git', '.DS_Store', 'desktop.ini', 'Thumbs.db'];

function writeProject(folder: string, write: (name: string, contents: Uint8Array | string) => void): void {
  const template = join(PACKAGE_ROOT, 'template');
  for (const name of readdirSync(template, { recursive: true }) as string[]) {
    if (!statSync(join(template, name)).isDirectory()) write(name, readFileSync(join(template, name)));
  }
  // npm would read these two as its own if they were in the template.
  // It names no dependency on Heddle, which npm would look for on the public registry.
  const manifest = {
    name:
      basename(folder)
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'app',
    private: true,
    type: 'module',
    scripts: { start: 'heddle run .', export: 'heddle export .' },
  };
  write('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
  write('.gitignore', '/.heddle\n/node_modules\n/site\n/user\n');
}

function create(path: string, { quiet }: { quiet?: boolean }): void {
  const folder = resolve(path);
  const made: string[] = [];
  const write = (name: string, contents: Uint8Array | string): void => {
    const file = join(folder, name);
    const firstNewFolder = mkdirSync(dirname(file), { recursive: true });
    if (firstNewFolder) made.push(firstNewFolder);
    writeFileSync(file, contents, { flag: 'wx' });
    made.push(file);
  };
  try {
    const isFree =
      !existsSync(folder) ||
      (statSync(folder).isDirectory() && readdirSync(folder).every((name) => HARMLESS.includes(name)));
    if (!isFree) fail('invalid-argument', `${folder} is there already; choose a new or empty folder`);
    writeProject(folder, write);
  } catch (error) {
    for (const each of made) rmSync(each, { recursive: true, force: true });
    throw error instanceof HeddleError
      ? error
      : new HeddleError('io-error', `cannot make ${folder}: ${reasonFor(error)}`, { cause: error });
  }
  if (quiet) return;
  print(`made a project in ${folder}`);
  print(`start it with: heddle run ${/^[\w./-]+$/.test(path) ? path : JSON.stringify(path)}`);
}

export function define(command: Command): void {
  command
    .argument('<dir>', 'a new or empty folder')
    .option('-q, --quiet', 'print only warnings and errors')
    .action(create);
}
