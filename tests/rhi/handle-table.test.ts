import { expect, test } from 'vitest';
import { HandleTable } from '../../src/rhi/handle-table.js';
import { codeOf } from '../support/errors.js';

const buffer = { kind: 'buffer', name: 'vertices' };

test('a handle finds its object, and only as its own kind', () => {
  const table = new HandleTable();
  const handle = table.add(buffer);
  expect(table.get(handle, 'buffer')).toBe(buffer);
  expect(codeOf(() => table.get(handle, 'image'))).toBe('invalid-argument');
});

test('a removed handle stays stale when its slot is used again', () => {
  const table = new HandleTable();
  const first = table.add(buffer);
  table.remove(first);
  for (let round = 0; round < 5000; round++) {
    const handle = table.add(buffer);
    expect(codeOf(() => table.get(first, 'buffer'))).toBe('stale-handle');
    table.remove(handle);
  }
});
