import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { type Page, pages, parsePage, root } from './pages.js';

/** As GitHub makes them. */
const anchorsOf = ({ prose }: Page): string[] =>
  prose
    .filter((line) => /^#+ /.test(line))
    .map((line) =>
      line
        .replace(/^#+ |[^\p{L}\p{N} _-]/gu, '')
        .toLowerCase()
        .replaceAll(' ', '-'),
    );

function linksOf({ path, prose }: Page) {
  return prose.flatMap((line, index) =>
    [...line.replace(/`[^`]*`/g, '').matchAll(/(?:\]\(|src=")(?!\w+:)([^)"#]*)#?([^)"]*)/g)].map(
      ([, file, anchor]) => ({
        place: `${path}:${index + 1}`,
        target: file ? posix.join(posix.dirname(path), file) : path,
        anchor,
      }),
    ),
  );
}

function brokenLinks(page: Page): string[] {
  return linksOf(page).flatMap(({ place, target, anchor }) => {
    if (target.startsWith('..') || !existsSync(join(root, target))) return `${place}: there is no ${target}`;
    const other = pages.find(({ path }) => path === target);
    return !anchor || (other && anchorsOf(other).includes(anchor)) ? [] : `${place}: ${target} has no #${anchor}`;
  });
}

test('every link leads to a file, and to a heading that it has', () => {
  expect(pages.flatMap(brokenLinks)).toEqual([]);
});

test('a link to a missing file or heading is found', () => {
  const page = parsePage('docs/wrong.md', '[a](../README.md#limits)\n[b](nowhere.md) [c](../README.md#nowhere)');
  expect(brokenLinks(page)).toEqual([
    'docs/wrong.md:2: there is no docs/nowhere.md',
    'docs/wrong.md:2: README.md has no #nowhere',
  ]);
});

test('the README leads to every page of the docs', () => {
  const linked = linksOf(pages.find(({ path }) => path === 'README.md')).map(({ target }) => target);
  expect(pages.map(({ path }) => path).filter((path) => path.startsWith('docs/') && !linked.includes(path))).toEqual(
    [],
  );
});
