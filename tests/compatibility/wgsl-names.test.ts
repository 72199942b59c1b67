// Users' WGSL shares one namespace with these modules, so a new name in them could break a shader that compiles today.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const SOURCE = new URL('../../src/render/', import.meta.url);
const FOLDERS = ['drawing/', 'meshes/wgsl/', 'passes/', 'lighting/wgsl/', 'standard/wgsl/'];
const DECLARATION = /^(?:@\w+(?:\([^)]*\))?\s+)*(?:fn|struct|alias|const|override|var(?:<[^>]*>)?)\s+(\w+)/gm;

const namesIn = (code) => Array.from(code.matchAll(DECLARATION), ([, name]) => name);

test('names at the top of a module are found, and local ones are not', () => {
  const code = '@srg(pass) var<storage> a: u32;\n@vertex\nfn b() {\n  var c = 1;\n}\n@option(0, 2) const d: u32 = 0;';
  expect(namesIn(code)).toEqual(['a', 'b', 'd']);
});

test('every WGSL name that the first release lacked begins with "heddle"', () => {
  const released = readFileSync(new URL('wgsl-names.txt', import.meta.url), 'utf8').split(/\s+/);
  const names = FOLDERS.flatMap((folder) =>
    readdirSync(new URL(folder, SOURCE))
      .filter((file) => file.endsWith('.wgsl'))
      .flatMap((file) => namesIn(readFileSync(new URL(folder + file, SOURCE), 'utf8'))),
  );
  expect(names).toContain('meshVertex');
  expect(names.filter((name) => !released.includes(name) && !/^heddle/i.test(name))).toEqual([]);
});
