import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { frozen } from './frozen.js';

test('the frozen files are those of the release, byte for byte', () => {
  const sums = readdirSync(frozen(), { recursive: true, encoding: 'utf8' })
    .filter((path) => statSync(frozen(path)).isFile())
    .map(
      (path) =>
        `${createHash('sha256')
          .update(readFileSync(frozen(path)))
          .digest('hex')}  ${path.replaceAll('\\', '/')}`,
    );
  const recorded = readFileSync(frozen('../first-release.sha256'), 'utf8').trim().split(/\r?\n/);
  expect(sums.sort()).toEqual(recorded.sort());
});

test('so is the capture with every command', () => {
  const bytes = readFileSync(new URL('../inspector/fixtures/version-1.heddle', import.meta.url));
  expect(createHash('sha256').update(bytes).digest('hex')).toBe(
    '75fc0e14351b52bd44e4f247f7df13b75bfe02473528b9dcb334bc4c316c8172',
  );
});
