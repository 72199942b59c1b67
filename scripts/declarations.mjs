// Makes dist/types: the declarations that the entry points reach, and what they need of TypeScript's libraries.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const { exports, imports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const FOLDER = join(root, 'dist/types');

/** The DOM library has WebGPU since TypeScript 6, and from then on clashes with @webgpu/types. */
const WEBGPU_TYPES = {
  // That package names an element which the webworker library lacks.
  'types@<6': '/// <reference types="@webgpu/types" />\nexport {};\ndeclare global { interface HTMLImageElement {} }\n',
  types: 'export {};\n',
};

/** What an entry point brings along, so that the user's `lib` and `types` need not name it. */
function preamble(name) {
  const [disposable, dom] = ['esnext.disposable', 'dom'].map((lib) => `/// <reference lib="${lib}" />\n`);
  const webgpu = "import '#webgpu-types';\n";
  if (name === './settings') return disposable;
  // A project of workers has the webworker library, which cannot stand beside the DOM's.
  return disposable + (name === './worker' ? '' : dom) + webgpu;
}

function emit() {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(1);
}

/** Adds the file, and all that it imports, to a map of paths to texts. */
function collect(file, texts) {
  if (texts.has(file)) return;
  const text = readFileSync(file, 'utf8');
  texts.set(file, text);
  const code = text.replace(/\/\*\*.*?\*\//gs, '');
  for (const [, path] of code.matchAll(/(?:from |import[ (])['"](\..*?)\.js['"]/g))
    collect(join(dirname(file), `${path}.d.ts`), texts);
}

rmSync(FOLDER, { recursive: true, force: true });
emit();

const texts = new Map();
for (const [name, { types }] of Object.entries(exports)) {
  if (!types) continue;
  const file = join(root, types);
  collect(file, texts);
  texts.set(file, preamble(name) + texts.get(file));
}
for (const [condition, text] of Object.entries(WEBGPU_TYPES))
  texts.set(join(root, imports['#webgpu-types'][condition]), text);

rmSync(FOLDER, { recursive: true });
for (const [file, text] of texts) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
