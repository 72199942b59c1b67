import { readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { createMaterialLoader, encodePicture, PassLibrary } from 'heddle';
import { SettingsRegistry } from 'heddle/settings';
import { expect, test } from 'vitest';
import { compilePrefab } from '../../src/assets/builders/prefabs/compile-prefab.js';
import { parseJson } from '../../src/shared/json/parse-json.js';
import { folderWith } from '../support/folders.js';
import { type Block, blocksIn, pages, parsePage, root } from './pages.js';

/** What the docs' files refer to and do not show. */
const NEIGHBOURS = {
  'metal.material': { materialType: 'heddle/StandardPBR', propertyValues: { metallic: 1 } },
  'brushed.png': await encodePicture({ width: 1, height: 1, data: Uint8Array.of(128, 128, 255, 255) }),
  'groups/wear.json': { name: 'wear', properties: [{ name: 'amount', type: 'Float' }] },
  'stripes.wgsl': 'fn surface(input: Fragment) -> Surface { return defaultSurface(input); }',
  'glow.wgsl': `@option const shadows: bool = false;
    @vertex fn vs() -> @builtin(position) vec4f { return vec4f(); }
    @fragment fn fs() -> @location(0) vec4f { return vec4f(f32(shadows)); }`,
  'shared/base.setreg': { quality: 'high' },
  'audio.setreg': { volume: 1 },
};

const materials = (path: string) => createMaterialLoader({ root: join(path, '..') });

const LOADERS: Record<string, (path: string) => unknown> = {
  '.material': async (path) => (await materials(path)).loadMaterial(path),
  '.materialtype': async (path) => (await materials(path)).loadMaterialType(path),
  '.shader': async (path) => (await materials(path)).loadShader(path),
  '.shadervariantlist': async (path) => (await materials(path)).loadShader(path),
  '.pass': (path) => new PassLibrary().load(path),
  '.setreg': (path) => new SettingsRegistry().mergeSettingsFile(path),
  '.prefab': (path) =>
    compilePrefab(path, (name) => readFileSync(name === path ? path : join(root, 'template/assets', name))),
  '.json': (path) => parseJson(readFileSync(path), path),
};

/** A block that starts with a key is a fragment, and must parse. Any other is a whole file, named on its fence. */
async function check({ code, note }: Block, folder: string): Promise<unknown> {
  if (code.trimStart().startsWith('"')) return parseJson(`{${code}}`, 'the fragment');
  const load = LOADERS[extname(note)];
  if (!load)
    throw new Error('name the file on the fence, as in ```jsonc gold.material, or data.json if nothing loads it');
  return load(join(folder, note));
}

async function faultsOf(blocks: Block[]): Promise<string[]> {
  const faults: string[] = [];
  for (const block of blocks) {
    const named = blocks.filter(({ page, note }) => note && page === block.page);
    const folder = folderWith({ ...NEIGHBOURS, ...Object.fromEntries(named.map(({ note, code }) => [note, code])) });
    await check(block, folder).catch(({ message }) => faults.push(`${block.page}:${block.line}: ${message}`));
  }
  return faults;
}

test("the docs' JSON parses, and each whole file goes through its loader", async () => {
  expect(await faultsOf(blocksIn(pages, 'json', 'jsonc'))).toEqual([]);
});

test('a file that its loader refuses, a broken fragment and a file with no name are found', async () => {
  const material = '{ "materialType": "heddle/StandardPBR", "propertyValues": { "gloss": 1 } }';
  const text = ['```json a.material', material, '```', '```json', '"a": [', '```', '```json', '{}', '```'].join('\n');
  expect(await faultsOf(parsePage('wrong.md', text).blocks)).toEqual([
    expect.stringMatching(/^wrong.md:2: .*gloss/s),
    expect.stringMatching(/^wrong.md:5: the fragment/),
    expect.stringMatching(/^wrong.md:8: name the file/),
  ]);
});
