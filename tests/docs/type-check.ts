import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../support/folders.js';
import { type Block, root } from './pages.js';

/** What any block may use without making it. A block names others on its fence: ```ts given hat: Model; fox: SceneObject */
const EVERYWHERE =
  'canvas: HTMLCanvasElement; renderer: Renderer; scene: Scene; runtime: Runtime; rhi: Rhi; time: number; ' +
  'app: App; camera: Camera; geometry: Geometry; material: Material; texture: Texture; signal: AbortSignal';
const ENTRIES = [
  'heddle',
  'heddle/graph',
  'heddle/worker',
  'heddle/settings',
  'heddle/assets',
  'heddle/engine',
  'heddle/inspector',
];

const compilerOptions = {
  target: 'es2022',
  lib: ['es2024', 'esnext.disposable', 'dom'],
  module: 'nodenext',
  moduleDetection: 'force',
  types: ['node'],
  checkJs: true,
  skipLibCheck: true,
  noEmit: true,
};

function tsc(cwd: string, ...flags: string[]): string {
  const program = join(root, 'node_modules/typescript/bin/tsc');
  const { stdout, stderr, status } = spawnSync(process.execPath, [program, '--pretty', 'false', ...flags], {
    cwd,
    encoding: 'utf8',
  });
  if (status !== 0 && !stdout) throw new Error(`tsc failed: ${stderr}`);
  return stdout;
}

/** The entry point of each public name. */
function publicNames(folder: string): Map<string, string> {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const names = new Map<string, string>();
  for (const entry of ENTRIES.toReversed()) {
    const file = join(folder, exports[entry.replace('heddle', '.')].types);
    const text = readFileSync(file, 'utf8').replace(/^export \* from '(.*)\.js';/gm, (_, other) =>
      readFileSync(join(file, '..', `${other}.d.ts`), 'utf8'),
    );
    for (const [, list] of text.matchAll(/^export (?:type )?\{([^}]*)\}/gm))
      for (const [name] of list.matchAll(/\w+(?=\s*(,|$))/g)) names.set(name, entry);
  }
  return names;
}

const wordsOf = (code: string): Set<string> =>
  new Set(code.replace(/\/\/ .*/g, '').match(/(?<![\w.])\w+|(?<=\.\.\.)\w+/g));

const declares = (code: string, name: string): boolean =>
  new RegExp(
    `^(export |default |async |await )*((class|const|let|using|function|interface|type) |(const|import) (type )?[{[][^=;]*\\b)${name}\\b`,
    'm',
  ).test(code);

/** A fragment may leave its imports out. One that imports from an entry point must name all that it takes from there. */
function importsFor(code: string, names: Map<string, string>): string {
  return [...wordsOf(code)]
    .filter((name) => names.has(name) && !declares(code, name) && !code.includes(`from '${names.get(name)}'`))
    .map((name) => `import { ${name} } from '${names.get(name)}';\n`)
    .join('');
}

/** The block as a module whose lines have the page's numbers, and a module of what it is given. */
function filesOf({ page, line, language, note, code }: Block, names: Map<string, string>): Record<string, string> {
  const given = new Map(
    `${EVERYWHERE}; ${note.replace(/^given /, '')}`
      .split(';')
      .map((text) => [text.split(':')[0].trim(), text])
      .filter(([name]) => name && !declares(code, name)) as [string, string][],
  );
  const declarations = [...given.values()].map((text) => `export declare const ${text};\n`).join('');
  // One that starts with a comment such as `// jobs.ts` can be imported by its page's other blocks.
  const name = /^\/\/ ([\w-]+\.[jt]s)\b/.exec(code)?.[1] ?? `${line}.${language}`;
  const imports = `${importsFor(code, names)}import { ${[...given.keys()]} } from './${line}.given.js';\n`;
  return {
    [`pages/${page}/${name}`]: '\n'.repeat(line - 1) + code + imports,
    [`pages/${page}/${line}.given.ts`]: importsFor(declarations, names) + declarations,
  };
}

/**
 * Checks the blocks, the examples and the template against the declarations that are published, in which nothing
 * `@internal` is left. Gives the errors as `page:line: message`.
 */
export function typeCheck(folder: string, blocks: Block[]): string[] {
  const failure = tsc(root, '-p', 'tsconfig.build.json', '--noCheck', '--outDir', join(folder, 'dist/types'));
  if (failure) throw new Error(failure);
  // With the manifest, "heddle" in this folder means those declarations.
  for (const name of ['package.json', 'examples', 'template'])
    cpSync(join(root, name), join(folder, name), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
  const names = publicNames(folder);
  for (const block of blocks) {
    // A page may serve the jobs of a module that it does not show.
    if (!blocks.some(({ page, code }) => page === block.page && code.startsWith('// jobs.')))
      writeFiles(folder, { [`pages/${block.page}/jobs.ts`]: 'export {};' });
    if (/\b(any|never)\b/.test(block.note)) throw new Error(`${block.page}:${block.line}: give a real type`);
    writeFiles(folder, filesOf(block, names));
  }
  // JavaScript cannot say that a value is not null, nor what a parameter is, so it is not held to `strict`.
  const project = (language: string, strict: boolean) => ({
    compilerOptions: { ...compilerOptions, strict },
    include: ['pages', 'examples', 'template'].map((name) => `${name}/**/*.${language}`),
  });
  writeFiles(folder, { 'ts.json': project('ts', true), 'js.json': project('js', false) });
  return (tsc(folder, '-p', 'ts.json') + tsc(folder, '-p', 'js.json'))
    .split(/\r?\n(?! )/)
    .filter(Boolean)
    .map((error) =>
      error.replace(/^pages\/(.*\.md)\/(?:(\d+)\.given\.ts\(\d+|[^/(]+\((\d+)),\d+\): error/, '$1:$2$3:'),
    );
}
