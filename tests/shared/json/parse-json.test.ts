import * as v from 'valibot';
import { expect, test } from 'vitest';
import { parseJson } from '../../../src/shared/json/parse-json.js';
import { validateJson } from '../../../src/shared/json/validate-json.js';
import { codeOf } from '../../support/errors.js';

const TEXT = '// café\r\n{ "name": "é", /* more */ "list": [1, 2,], }\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (letter) => letter.codePointAt(0)).buffer);
const ENCODINGS = {
  'UTF-8': Buffer.from,
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
  'UTF-32LE': utf32,
  'UTF-32BE': (text) => utf32(text).swap32(),
};

test.each(Object.keys(ENCODINGS))('%s is read with and without a byte-order mark', (name) => {
  for (const mark of ['', '\uFEFF']) {
    expect(parseJson(ENCODINGS[name](mark + TEXT), 'a.json').value).toEqual({ name: 'é', list: [1, 2] });
  }
});

test('bytes that are not UTF-8 are read as Windows-1252', () => {
  expect(parseJson(Buffer.from(TEXT, 'latin1'), 'a.json').value.name).toBe('é');
});

test.each([
  ['{\r\n  "a": 1\r\n  "b": 2 }', 'a.json:3:3: not valid JSON: comma expected'],
  ['', 'a.json:1:1: not valid JSON: value expected'],
  ['{} {}', 'a.json:1:4: not valid JSON: end of file expected'],
])('the syntax error in %j has a line and column', (text, message) => {
  expect(() => parseJson(text, 'a.json')).toThrow(message);
});

test('__proto__ is only a key', () => {
  const { value } = parseJson('{ "__proto__": { "polluted": true } }', 'a.json');
  expect([Object.keys(value), value.polluted]).toEqual([['__proto__'], undefined]);
});

test('deep nesting and great length are refused', () => {
  expect(codeOf(() => parseJson('['.repeat(100_000), 'a.json'))).toBe('limit-exceeded');
  expect(codeOf(() => parseJson(new Uint8Array(17 << 20), 'a.json'))).toBe('limit-exceeded');
});

test.each([
  ['{ "list": [\n  { "size": "1" }] }', 'a.json:2:13: "list.0.size": invalid type'],
  ['{ "list": [\n  { }] }', 'a.json:2:3: "list.0.size" is missing'],
  ['{ "list": [],\n "lost": 1 }', 'a.json:2:10: "lost" is not a known field'],
])('the mismatch in %j is located', (text, message) => {
  const schema = v.strictObject({ list: v.array(v.object({ size: v.number() })) });
  expect(() => validateJson(parseJson(text, 'a.json'), schema)).toThrow(message);
});

test('reads the signs that Windows-1252 has and Latin-1 lacks', () => {
  expect(parseJson(Buffer.from('"5 \x80 \x96 \x93a\x94 \x9f"', 'latin1'), 'a').value).toBe('5 € – “a” Ÿ');
});
