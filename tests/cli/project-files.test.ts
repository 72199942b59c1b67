import { existsSync, readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readProject } from '../../src/cli/project/read-project.js';
import { folderWith } from '../support/folders.js';
import { heddle } from './support.js';

const prefab = (entities) => ({ version: 1, entities });

describe('a project', () => {
  const run = (folder, ...words) =>
    heddle(folder, 'run', '--headless', '--frames', '3', '--state', 'state.json', ...words);

  it('takes a builder, assets and settings from a gem in node_modules, and goes on after a script throws', async () => {
    const folder = folderWith({
      'project.json': { version: 1, level: 'level.prefab', gems: ['@acme/words'] },
      'Registry/a.setreg': { Words: { second: 'project', third: 'project' } },
      'assets/level.prefab': prefab({
        bad: { components: { script: { module: 'bad.js' } } },
        teller: { components: { script: { module: 'tell.ts', properties: { text: { $asset: 'hello.words' } } } } },
      }),
      // As PowerShell saves it.
      'assets/bad.js': Buffer.from(
        "\ufeffimport { Script } from 'heddle/engine'; export default class extends Script { onTick() { throw new Error('oops'); } }",
        'utf16le',
      ),
      'assets/tell.ts': `import { Script } from 'heddle/engine';
        export default class extends Script {
          text?: Uint8Array;
          onTick() { console.log(new TextDecoder().decode(this.text), ...Object.values(this.app.settings.getObject('/Words'))); }
        }`,
      'node_modules/@acme/words/gem.json': { version: 1, builders: ['shout.ts'] },
      'node_modules/@acme/words/Registry/a.setreg': { Words: { first: 'gem', second: 'gem', third: 'gem' } },
      'node_modules/@acme/words/assets/hello.words': 'hello',
      'node_modules/@acme/words/shout.ts': `import { readFileSync, writeFileSync } from 'node:fs';
        export default {
          id: 'shout', name: 'Shout', version: 1 as number, patterns: ['*.words'],
          createJobs: () => ({ result: 'success', jobs: [{ jobKey: 'shout', platform: 'pc' }] }),
          processJob({ fullPath, tempDirPath }) {
            writeFileSync(tempDirPath + '/loud', readFileSync(fullPath, 'utf8').toUpperCase());
            const product = { productFileName: 'loud', productAssetType: '11111111-2222-4333-8444-555555555555', productSubID: 0, dependenciesHandled: true };
            return { resultCode: 'success', outputProducts: [product] };
          },
        };`,
    });
    const { code, stdout, stderr } = await run(folder, '--regset', '/Words/third=flag');
    expect(stderr).toBe('heddle: warning: script "bad.js" of entity "bad" in level.prefab was stopped: oops\n');
    expect([code, stdout.match(/^HELLO gem project flag$/gm)?.length]).toEqual([0, 3]);
  });

  it.each([
    [
      /entity "a" in level.prefab: .* has no asset "gone.material"/,
      { components: { mesh: { shape: 'box', material: { $asset: 'gone.material' } } } },
    ],
    [/level.prefab:\d+:\d+: there is a cycle among prefabs: level.prefab → level.prefab/, { prefab: 'level.prefab' }],
    [/bad.ts:1:16: Unexpected end of file/, { components: { script: { module: 'bad.ts' } } }],
  ])('fails with %s, and writes nothing', async (message, a) => {
    const folder = folderWith({
      'project.json': { version: 1, level: 'level.prefab' },
      'assets/level.prefab': prefab({ a }),
      'assets/bad.ts': 'export default ',
    });
    expect(await run(folder)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect([existsSync(join(folder, 'state.json')), readdirSync(join(folder, '.heddle'))]).toEqual([false, ['assets']]);
  });

  it('is not exported with a component type missing, or over a folder of other files', async () => {
    const folder = folderWith({
      'project.json': { version: 1, level: 'level.prefab' },
      'assets/level.prefab': prefab({ a: { components: { fireflies: {} } } }),
    });
    expect((await heddle(folder, 'export')).stderr).toContain(
      'entity "a" in level.prefab: there is no component type "fireflies"',
    );
    expect(existsSync(join(folder, 'site'))).toBe(false);
    expect((await heddle(folder, 'export', '-o', 'assets')).stderr).toContain('is not an earlier export');
  });

  const withGems = (enabled, gems) => {
    const files = Object.entries(gems).map(([path, needs]) => [`${path}/gem.json`, { version: 1, gems: needs }]);
    const manifest = { version: 1, level: 'level.prefab', gems: enabled };
    return folderWith({ 'project.json': manifest, 'assets/level.prefab': '', ...Object.fromEntries(files) });
  };

  it('loads only its enabled gems, each once and after those that it needs or contains', () => {
    const folder = withGems(['a', 'b'], {
      'gems/a': ['b', 'inner'],
      'gems/a/gems/inner': ['b'],
      'gems/b': [],
      'gems/off': ['gone'],
    });
    expect(readProject(folder).parts.map((part) => relative(folder, part.folder))).toEqual([
      'gems/b',
      'gems/a/gems/inner',
      'gems/a',
      '',
    ]);
  });

  it('names a missing gem, and a cycle among gems, with the file that asks', () => {
    expect(() => readProject(withGems(['a'], { 'gems/a': ['gone'] }))).toThrow(
      /a.gem.json:4:5: there is no gem "gone"/,
    );
    expect(() => readProject(withGems(['a'], { 'gems/a': ['b'], 'gems/b': ['a'] }))).toThrow(
      /b.gem.json:4:5: there is a cycle among gems: a → b → a/,
    );
  });
});
