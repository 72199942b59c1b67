import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { displayName, readFile, realUrl, toUrl } from '../../src/shared/files-node.js';
import { failure } from '../support/errors.js';

const folder = realpathSync(mkdtempSync(join(tmpdir(), 'heddle-files-')));
const path = join(folder, 'a b%20#é.bin');
const server = createServer((request, response) => {
  response.statusCode = Number(request.url.slice(1, 4));
  response.write('abc');
  response.end('de');
});
const urlOf = (status) => `http://127.0.0.1:${server.address().port}/${status}`;

beforeAll(async () => {
  writeFileSync(path, 'abcde');
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
});
afterAll(() => {
  server.close();
  rmSync(folder, { recursive: true });
});

test('a path, a file URL, a data URL and an HTTP URL give the same bytes, with progress', async () => {
  for (const location of [path, toUrl(path), 'data:,abcde', urlOf(200)]) {
    let progress = 0;
    const bytes = await readFile(location, { onProgress: (loaded) => (progress = loaded) });
    expect([new TextDecoder().decode(bytes), progress]).toEqual(['abcde', 5]);
  }
});

test.each([
  ['not-found', () => [join(folder, 'gone')]],
  ['not-found', () => [urlOf(404)]],
  ['access-denied', () => [urlOf(403)]],
  ['io-error', () => [folder]],
  ['io-error', () => [urlOf(500)]],
  ['limit-exceeded', () => [path, { maxBytes: 4 }]],
  ['limit-exceeded', () => [urlOf(200), { maxBytes: 4 }]],
  ['aborted', () => [path, { signal: AbortSignal.abort() }]],
  ['aborted', () => [urlOf(200), { signal: AbortSignal.abort() }]],
])('failure %# is %s, and names the file', async (code, input) => {
  const error = await failure(readFile(...input()));
  expect(error).toMatchObject({ code, message: expect.stringContaining(input()[0]) });
});

test('a link is followed to its real place, and a query stays out of messages', async () => {
  symlinkSync(path, join(folder, 'link'));
  expect(displayName(await realUrl(toUrl(join(folder, 'link'))))).toBe(path);
  expect(displayName(toUrl(`${urlOf(200)}?token=1`))).toBe(urlOf(200));
});
