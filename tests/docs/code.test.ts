import { expect, test } from 'vitest';
import { folderWith } from '../support/folders.js';
import { blocksIn, pages, parsePage } from './pages.js';
import { typeCheck } from './type-check.js';

/** Checked in the same run as the real pages, to show that the run can fail. */
const WRONG = `
~~~ts given crate: SceneObject
crate.setPosition(1, 2, 3);
crate.setPosition('left', 2, 3);
scene.store;
stranger.remove();
~~~
~~~js
import { createBox, noSuchExport } from 'heddle';
createSphere();
~~~
~~~ts given crate: NoSuchType
~~~
`.replaceAll('~', '`');

test('the code in the docs, the examples and the template fits the public declarations, and wrong code does not', () => {
  const errors = typeCheck(folderWith(), blocksIn([...pages, parsePage('wrong.md', WRONG)], 'ts', 'js'));
  const isPlanted = (error: string) => error.startsWith('wrong.md');
  expect(errors.filter((error) => !isPlanted(error)).join('\n')).toBe('');
  expect(new Set(errors.map((error) => error.split(': ')[0]))).toEqual(
    new Set([4, 5, 6, 9, 10, 13].map((line) => `wrong.md:${line}`)),
  );
});

test('no block escapes the checks by the name of its language', () => {
  const known = ['ts', 'js', 'json', 'jsonc', 'sh', 'wgsl', 'html', 'nginx', 'mermaid', 'text', ''];
  const blocks = pages.flatMap((page) => page.blocks);
  expect(blocks.filter(({ language }) => !known.includes(language))).toEqual([]);
  expect(blocksIn(pages, 'ts').length).toBeGreaterThan(30);
});
