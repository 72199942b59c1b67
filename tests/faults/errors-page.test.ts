import { readdirSync, readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const filesIn = (folder: string, ending: string): string[] =>
  readdirSync(new URL(`../../${folder}`, import.meta.url), { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith(ending));
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, found]) => found);

const PAGE = read('docs/errors.md');
const SOURCES = filesIn('src', '.ts').map((file) => ({ file, text: read(`src/${file}`) }));

/** The pages that state the limits of each part of the source. The first match counts. */
const PAGES: [RegExp, ...string[]][] = [
  [/^shared\/json/, 'material-files'],
  [/^(shared|workers)/, 'threading'],
  [/^rhi/, 'resources', 'devices'],
  [/^(main\/capture|inspector)/, 'captures'],
  [/^main/, 'frame-graph'],
  [/^render\/lighting/, 'lighting'],
  [/^render\/materials/, 'materials', 'material-files'],
  [/^render\/passes/, 'passes', 'pass-files'],
  [/^render\/shaders/, 'shaders'],
  [/^(render\/picture|cli\/(farm|commands))/, 'headless'],
  [/^render/, 'scenes'],
  [/^(engine|cli\/project|assets\/builders\/prefabs)/, 'engine'],
  [/^assets/, 'assets'],
  [/^settings/, 'settings'],
  [/^gltf/, 'gltf'],
  [/^viewer/, 'viewer', 'command'],
];

/** They bound caches and messages, and nobody is refused for passing them. */
const NOT_LIMITS = /^(MAX_CACHED_ARRAYS|MAX_USED|MAX_LISTED_PROBLEMS|MOST_WARNINGS)$/;

/** The ways in which a page may write a number, of bytes or of words of 4 or 8 bytes. */
function spellingsOf(value: number): string[] {
  const power = (of: number) =>
    `2${[...String(Math.log2(of))].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[digit])}`.replaceAll(',', '');
  const sizes = [value, value + 1, 4 * value, 8 * value].flatMap((size) => [
    `${size / 2 ** 20} MiB`,
    `${size / 2 ** 30} GiB`,
  ]);
  return [value.toLocaleString('en'), power(value), ...sizes];
}

test('the page lists exactly the codes that there are, and each is raised somewhere', () => {
  const codes = matches(read('src/shared/errors.ts'), /^ {2}\| '([a-z-]+)'/gm);
  expect(matches(PAGE, /^\| `([a-z-]+)`/gm).sort()).toEqual(codes.toSorted());
  const isRaised = (code: string) =>
    SOURCES.some(({ file, text }) => file !== 'shared/errors.ts' && text.includes(`'${code}'`));
  expect([codes.length > 0, codes.filter((code) => !isRaised(code))]).toEqual([true, []]);
});

test('the page leads to every page that states limits', () => {
  const withSection = filesIn('docs', '.md').filter((page) => /^## Limits$/m.test(read(`docs/${page}`)));
  const pages = [...withSection, ...PAGES.flatMap(([, ...names]) => names.map((name) => `${name}.md`))];
  expect(pages.filter((page) => page !== 'errors.md' && !PAGE.includes(`](${page}`))).toEqual([]);
});

test('each limit that is a constant of a file that raises limit-exceeded is on its page, or on this one', () => {
  const limits = SOURCES.filter(({ text }) => text.includes("'limit-exceeded'")).flatMap(({ file, text }) =>
    [...text.matchAll(/const ((?:MAX|MOST)_\w+) = ([\d\s_*<-]+);/g)]
      .filter(([, name]) => !NOT_LIMITS.test(name))
      .map(([, name, sum]) => ({ file, name, value: runInNewContext(sum) })),
  );
  const isStated = ({ file, value }) => {
    const [, ...pages] = PAGES.find(([pattern]) => pattern.test(file)) ?? [];
    const text = PAGE + pages.map((page) => read(`docs/${page}.md`)).join();
    return spellingsOf(value).some((words) => new RegExp(`(?<![\\d,.])${words}(?![,.]?\\d)`).test(text));
  };
  expect(limits.length).toBeGreaterThan(30);
  expect(limits.filter((limit) => !isStated(limit))).toEqual([]);
});
