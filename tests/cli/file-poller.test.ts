import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { FilePoller } from '../../src/cli/server/file-poller.js';
import { folderWith } from '../support/folders.js';

it('reports a file that is made, deleted, or saved before it joined the list, and no other', async () => {
  const [made, late] = ['made', 'late'].map((name) => join(folderWith(), name));
  const files = [fileURLToPath(import.meta.url), made];
  const heard = [];
  using _poller = new FilePoller(
    () => files,
    (paths) => heard.push(paths),
  );
  writeFileSync(made, 'a');
  await expect.poll(() => heard, { timeout: 20_000 }).toEqual([[made]]);
  rmSync(made);
  await expect.poll(() => heard.length, { timeout: 20_000 }).toBe(2);
  writeFileSync(late, 'a');
  files.push(late);
  await expect.poll(() => heard, { timeout: 20_000 }).toEqual([[made], [made], [late]]);
});
