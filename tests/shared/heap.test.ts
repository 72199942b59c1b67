import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../../src/shared/heap.js';
import { codeOf } from '../support/errors.js';

test('live arrays never share bytes, and each starts as zeros', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(5000), fc.boolean()), { maxLength: 60 }), (steps) => {
      const heap = new Heap(1 << 22);
      const live = new Map();
      for (const [mark, [size, frees]] of steps.entries()) {
        const array = heap.allocate(Uint8Array, size);
        expect(array.some(Boolean)).toBe(false);
        live.set(array.fill(mark + 1), mark + 1);
        const victim = [...live.keys()][size % live.size];
        if (frees && live.delete(victim)) heap.free(victim);
      }
      for (const [array, mark] of live) expect(array.every((byte) => byte === mark)).toBe(true);
    }),
    { seed: 1 },
  );
});

test('freed neighbours join, and are handed out again as zeros', () => {
  const heap = new Heap();
  const arrays = [0, 1, 2].map(() => heap.allocate(Uint8Array, 1024).fill(9));
  for (const index of [0, 2, 1]) heap.free(arrays[index]);
  const joined = heap.allocate(Uint8Array, 3072);
  expect(joined.byteOffset).toBe(arrays[0].byteOffset);
  expect(joined.some(Boolean)).toBe(false);
});

test('a full heap is a named error that leaves it usable', () => {
  const heap = new Heap(1 << 21);
  expect(codeOf(() => heap.allocate(Uint8Array, 1 << 22))).toBe('out-of-memory');
  expect(heap.allocate(Uint8Array, 1 << 20)).toHaveLength(1 << 20);
});

test('freeing twice, or what is not on the heap, is refused', () => {
  const heap = new Heap();
  const array = heap.allocate(Float32Array, 4);
  heap.free(array);
  expect(codeOf(() => heap.free(array))).toBe('invalid-argument');
  expect(codeOf(() => heap.free(new Float32Array(4)))).toBe('invalid-argument');
});

test('memory is not used again while a lost worker may still write to it', async () => {
  const heap = new Heap();
  const held = heap.allocate(Uint8Array, 64);
  const isDead = Promise.resolve();
  heap.quarantine(isDead);
  heap.free(held);
  expect(heap.allocate(Uint8Array, 64).byteOffset).not.toBe(held.byteOffset);
  await isDead;
  expect(heap.allocate(Uint8Array, 64).byteOffset).toBe(held.byteOffset);
});
