import { constants, copyFileSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { PACKAGE_ROOT } from '../project/bundle.js';
import { print } from '../terminal.js';

function writeProject(folder: string): void {
  const isFree =
    !existsSync(folder) || (statSync(folder).isDirectory() && readdirSync(folder).every((name) => name === '.git'));
  if (!isFree) fail('invalid-argument', `${folder} is there already; choose a new or empty folder`);
  const template = join(PACKAGE_ROOT, 'template');
  for (const name of readdirSync(template, { recursive: true }) as string[]) {
    if (statSync(join(template, name)).isDirectory()) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    copyFileSync(join(template, name), join(folder, name), constants.COPYFILE_EXCL);
  }
  // npm would read these two as its own if they were in the template.
  const { version } = createRequire(import.meta.url)('heddle/package.json');
  const manifest = {
    name:
      basename(folder)
        .toLowerCase()
        .replace(/[^a-z\d]+/g, '-')
        .replace(/^-|-$/g, '') || 'app',
    private: true,
    type: 'module',
    scripts: { start: 'heddle run .', export: 'heddle export .' },
    dependencies: { heddle: `^${version}` },
  };
  writeFileSync(join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`, { flag: 'wx' });
  writeFileSync(join(folder, '.gitignore'), '.heddle\nnode_modules\nsite\nuser\n', { flag: 'wx' });
}

function create(path: string): void {
  const folder = resolve(path);
  try {
    writeProject(folder);
  } catch (error) {
    throw error instanceof HeddleError
      ? error
      : new HeddleError('io-error', `cannot make ${folder}: ${messageOf(error)}`, { cause: error });
  }
  print(`made a project in ${folder}`);
  print(`start it with: heddle run ${/^[\w./-]+$/.test(path) ? path : JSON.stringify(path)}`);
}

export function define(command: Command): void {
  command.argument('<dir>', 'a new or empty folder').action(create);
}
