// What the installed package holds.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { node, readJson, root } from './programs.js';

const NEEDED = [
  /^(package\.json|README\.md|LICENSE)$/,
  /^template\//,
  /^dist\/types\/.*\.d\.ts$/,
  /^dist\/node\/[^/]+\.js(\.map)?$/,
  /^dist\/browser\/([^/]+\.(js|js\.map|wasm)|basis_transcoder\.cjs|NOTICE\.txt)$/,
  /^dist\/viewer\/[^/]+\.(js|css|html|svg)$/,
];

const installed = (project: string): string => join(project, 'node_modules/heddle');

const filesOf = (project: string): string[] =>
  readdirSync(installed(project), { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(installed(project), file)).isFile())
    .map((file) => file.replaceAll('\\', '/'))
    .sort();

const leaves = (value: string | object): string[] =>
  typeof value === 'string' ? [value] : Object.values(value).flatMap(leaves);

export function checkFiles(project: string): void {
  const folder = installed(project);
  const files = filesOf(project);
  const strays = files.filter((file) => !NEEDED.some((pattern) => pattern.test(file)));
  assert.deepEqual(strays, [], 'files that nothing needs');

  const { bin, exports, imports } = readJson(folder, 'package.json');
  const missing = leaves({ bin, exports, imports }).filter((path) => !existsSync(join(folder, path)));
  assert.deepEqual(missing, [], 'the manifest names files that are missing');

  const notice = readFileSync(join(folder, 'dist/browser/NOTICE.txt'), 'utf8');
  const sources = files.filter((file) => file.endsWith('.map')).flatMap((file) => readJson(folder, file).sources);
  const bundled = new Set(sources.flatMap((path) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []));
  assert(bundled.has('comlink'), 'the source maps name no packages');
  for (const name of bundled) assert(notice.includes(name.replace('3dgltf', '')), `the notice lacks ${name}`);
}

export function checkSourceMaps(project: string): void {
  const folder = installed(project);
  for (const file of filesOf(project).filter((file) => /^dist\/(node|browser)\/.*\.js$/.test(file))) {
    const { sources, sourcesContent } = readJson(folder, `${file}.map`);
    assert.equal(
      sourcesContent.filter((text: unknown) => text !== null).length,
      sources.length,
      `${file} lacks sources`,
    );
  }
  for (const host of ['node', 'browser']) {
    const script = `import('./dist/${host}/settings.js').then((heddle) => console.log(new heddle.SettingsRegistry({
      get onWarning() { throw new Error(); } }))).catch((error) => console.log(error.stack))`;
    const stack = node(folder, '--enable-source-maps', '-e', script);
    const [, path, line] = /heddle[\\/](src[\\/].*?\.ts):(\d+)/.exec(stack) ?? assert.fail(`not mapped: ${stack}`);
    assert.match(readFileSync(join(root, path), 'utf8').split('\n')[Number(line) - 1], /onWarning/, stack);
  }
}

/** A lock that is made behind a mirror can name that mirror, which nobody else reaches. */
export function checkLocks(): void {
  for (const lock of ['package-lock.json', 'bench/peers/package-lock.json']) {
    const entries = Object.values<{ resolved?: string }>(readJson(root, lock).packages);
    assert.deepEqual(
      entries.flatMap(({ resolved }) => resolved ?? []),
      [],
      `${lock} holds addresses; make it with --omit-lockfile-registry-resolved`,
    );
  }
}
