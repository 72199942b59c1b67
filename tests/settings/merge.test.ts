import { readdirSync, readFileSync } from 'node:fs';
import { SettingsRegistry } from 'heddle/settings';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../support/errors.js';
import { folderWith } from '../support/folders.js';
import { lacksSharedFiles, sharedPath } from '../support/shared-files.js';

const quiet = () => new SettingsRegistry({ onWarning: () => {} });

function merged(files, before = {}) {
  const settings = quiet();
  settings.setObject('', before);
  settings.mergeSettingsFile(`${folderWith(files)}/main.setreg`);
  return settings.getObject('');
}

describe('merging', () => {
  it('merges objects, deletes at null and replaces arrays', () => {
    const files = { 'main.setreg': '// note\n{"a":{"x":null,/* y */"y":2,},"L":["a","b",null,"d"],}' };
    expect(merged(files, { a: { x: 1, z: 3 }, L: [1] })).toEqual({ a: { y: 2, z: 3 }, L: ['a', 'b', null, 'd'] });
  });

  it('takes $version at the top of a file for its version, and refuses a newer one, also in an import', () => {
    const own = { $version: 1, a: { $version: 7, $import: 'list.setreg' } };
    expect(merged({ 'main.setreg': own, 'list.setreg': { $version: 1, b: 2 } })).toEqual({ a: { $version: 7, b: 2 } });
    expect(() => merged({ 'main.setreg': own, 'list.setreg': { $version: 2 } })).toThrow(
      /list.setreg:2:15: the file is of version 2, and this Heddle reads up to version 1/,
    );
  });

  it('applies all six operations relative to an anchor that it makes', () => {
    const settings = quiet();
    const patch = [
      { op: 'add', path: '/a', value: [1, 2] },
      { op: 'copy', from: '/a', path: '/b' },
      { op: 'replace', path: '/a/0', value: null },
      { op: 'move', from: '/b/1', path: '/c' },
      { op: 'remove', path: '/a/1' },
      { op: 'test', path: '/b', value: [1] },
    ];
    settings.mergeSettings(JSON.stringify(patch), 'json-patch', '/x/y');
    settings.mergeSettings('[{"op":"test","path":"/x/y/c","value":2.0}]', 'json-patch');
    expect(settings.getObject('')).toEqual({ x: { y: { a: [null], b: [1], c: 2 } } });
  });

  it('changes nothing when it fails, and says where', () => {
    const folder = folderWith({
      'empty.setreg': '',
      'bad.setreg': '{\r\n  "a": 2,\r\n  "b": tru\r\n}',
      'list.setreg': '[1]',
      'late.setregpatch': '[{"op":"remove","path":"/a"},\n {"op":"remove","path":"/a"}]',
      'twice.setregpatch': '[{"op":"add","path":"/a","value":1,"op":"remove"}]',
      'lost.setreg': '{"a":2,"$import":"nowhere.setreg"}',
      'loop.setreg': '{"a":2,"$import":"sub/back.setreg"}',
      'sub/back.setreg': '{"$import":"../loop.setreg"}',
      'huge.setreg': '{"a":1e999}',
    });
    const settings = quiet();
    settings.setInt('/a', 1);
    settings.registerNotifier(() => settings.setBool('/notified', true));
    const merge = (name) => () => settings.mergeSettingsFile(`${folder}/${name}`);
    expect(() => settings.mergeSettingsFile('')).toThrow(/path .* is empty/);
    expect(() => settings.mergeSettings('{}', 'merge-patch', 'x')).toThrow(/not a JSON pointer/);
    expect(() => settings.mergeSettings('[{"op":"test","path":"/q","value":1}]', 'json-patch', '/new')).toThrow(
      /nothing is at/,
    );
    expect(merge('missing.setreg')).toThrow(/no such file/);
    expect(merge('empty.setreg')).toThrow(/empty.setreg:1:1: it is empty/);
    expect(merge('bad.setreg')).toThrow(/bad.setreg:3:8: not valid JSON/);
    expect(merge('list.setreg')).toThrow(/list.setreg:1:1: a merge patch at the root must be an object/);
    expect(merge('late.setregpatch')).toThrow(/late.setregpatch:2:2: nothing is at "\/a"/);
    expect(merge('twice.setregpatch')).toThrow(/"op" twice/);
    expect(merge('lost.setreg')).toThrow(/lost.setreg:1:18: cannot read .*nowhere.setreg/);
    expect(merge('loop.setreg')).toThrow(/cycle: .*loop.setreg → .*back.setreg → .*loop.setreg/);
    expect(merge('huge.setreg')).toThrow(/huge.setreg:1:6: .*too large/);
    expect(settings.getObject('')).toEqual({ a: 1 });
  });

  it('reads a file however an editor saved it', () => {
    const text = '{\r\n"name": "Zoë"\r\n}\r\n';
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const bytes of [
      `\ufeff${text}`,
      utf16,
      Buffer.from(utf16).swap16(),
      utf16.subarray(2),
      Buffer.from(text, 'latin1'),
    ]) {
      expect(merged({ 'main.setreg': bytes })).toEqual({ name: 'Zoë' });
    }
  });

  it('asks for UTF-8 where a text is in a code page that it cannot know, but not for a comment', () => {
    const cyrillic = '\xcf\xf0\xe8\xe2\xe5\xf2';
    const read = (text) => merged({ 'main.setreg': Buffer.from(text, 'latin1') });
    expect(read(`// ${cyrillic}\n{"a":"ação"}`)).toEqual({ a: 'ação' });
    expect(() => read(`{\n"a":"${cyrillic}"}`)).toThrow(/main.setreg:2:5: .*save the file as UTF-8/);
    expect(() => read('{"a":"\xeb and \xc3\xa4"}')).toThrow(/unknown code page/);
  });

  it('refuses documents that double themselves', () => {
    const copies = Array.from({ length: 60 }, (_, index) => ({ op: 'copy', from: '', path: `/${index}` }));
    expect(codeOf(() => quiet().mergeSettings(JSON.stringify(copies), 'json-patch'))).toBe('limit-exceeded');
    const files = { 'main.setreg': '{"$import":"0"}', 25: '{}' };
    for (let level = 0; level < 25; level++) files[level] = `{"$import":"${level + 1}","$import":"${level + 1}"}`;
    expect(codeOf(() => merged(files))).toBe('limit-exceeded');
  });
});

describe('$import', () => {
  it('overrides the keys before it and not those after, however often and deep', () => {
    const files = {
      'main.setreg':
        '{"a":0,"b":0,"$import":"sub\\\\one.json","b":9,"$import":"two.json","in":[{"$import":"two.json"}]}',
      'sub/one.json': { a: 1, b: 1, c: 1, old: null, deep: { $import: 'three.json' } },
      'sub/three.json': [3],
      'two.json': { c: 2 },
    };
    expect(merged(files, { old: 1 })).toEqual({ a: 1, b: 9, c: 2, deep: [3], in: [{ c: 2 }] });
  });

  it('patches the file first, and not what is already set', () => {
    const files = {
      'main.setreg': { $import: { filename: 'one.json', patch: { a: null, b: { y: 5 } } } },
      'one.json': { a: 1, b: { x: 1 } },
    };
    expect(merged(files, { a: 'kept' })).toEqual({ a: 'kept', b: { x: 1, y: 5 } });
  });

  it.each(['setregpatch', 'jsonpatch'])('takes a .%s as a JSON Patch of the enclosing object', (extension) => {
    const files = {
      'main.setreg': { in: { list: [1], $import: `p.${extension}` } },
      [`p.${extension}`]: [{ op: 'add', path: '/list/-', value: 2 }],
    };
    expect(merged(files)).toEqual({ in: { list: [1, 2] } });
  });
});

describe.skipIf(lacksSharedFiles)('the public suites', () => {
  const suite = (path) => JSON.parse(readFileSync(sharedPath(`data/${path}`), 'utf8'));
  function patched(document, patch, format) {
    const settings = quiet();
    settings.setObject('/doc', document);
    const code = codeOf(() => settings.mergeSettings(JSON.stringify(patch), format, '/doc'));
    return { failed: code === 'invalid-file', result: settings.getObject('/doc') };
  }

  it.each(['tests.json', 'spec_tests.json'])('passes every case of the JSON Patch suite %s', (name) => {
    // JSON.parse hides a repeated "op", which has a test of its own above.
    const cases = suite(`json-patch/${name}`).filter(({ error }) => !/two 'op'/.test(error));
    expect(cases.length).toBeGreaterThan(15);
    for (const { doc, patch, expected = doc, error, comment } of cases) {
      expect(patched(doc, patch, 'json-patch'), comment).toEqual({ failed: Boolean(error), result: expected });
    }
  });

  it('passes every case of the merge patch suite', () => {
    const cases = suite('json-merge-patch/rfc7396-test-cases.json').flatMap(({ given, cases }) =>
      cases.map((one) => ({ given, ...one })),
    );
    expect(cases).toHaveLength(15);
    for (const { given, patch, result } of cases)
      expect(patched(given, patch, 'merge-patch')).toEqual({ failed: false, result });
  });

  it("merges every one of O3DE's files but the one with a bad escape", () => {
    const root = sharedPath('data/o3de');
    const files = readdirSync(root, { recursive: true }).filter((name) => /\.setreg(patch)?$/.test(name));
    const errors = files.flatMap((name) => {
      const settings = quiet();
      // The one JSON Patch adds to this, which O3DE's own start-up makes.
      settings.setObject('/O3DE/Autoexec/ConsoleCommands', {});
      try {
        settings.mergeSettingsFile(`${root}/${name}`);
        return [];
      } catch (error) {
        return error.message;
      }
    });
    expect(files).toHaveLength(28);
    expect(errors).toEqual([expect.stringMatching(/Templates.*Android.quality.setreg:\d+:\d+: .*escape/)]);
  });
});
