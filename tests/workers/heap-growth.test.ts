import { expect, test } from 'vitest';
import { HeapView, PAGE_BYTES } from '../../src/shared/heap-view.js';
import { withAtomics } from './explored-host.js';
import { access, currentThread, explore } from './explorer.js';

const BYTES = 3 << 20;
const buffers = new Map<number, ArrayBuffer>();
const bufferOf = (pages: number) =>
  buffers.get(pages) ?? buffers.set(pages, new ArrayBuffer(pages * PAGE_BYTES)).get(pages);

function claimAndSync(): void {
  // As in V8, a thread's `buffer` follows another's growth only once it asks to grow too.
  let known = 1;
  const memory = Object.defineProperty({ grow: (_: number) => {} }, 'buffer', { get: () => bufferOf(known) });
  const heap = new HeapView(memory as WebAssembly.Memory);
  memory.grow = (pages) => {
    known = access((shared) => Object.assign(shared, { pages: Number(shared.pages ?? 1) + pages }).pages);
  };
  const address = heap.claim(BYTES);
  const reachesOwn = heap.bytes.length >= address + BYTES;
  const { size } = heap;
  heap.sync();
  const reachesAll = heap.bytes.length >= size;
  const name = `address ${currentThread()}`;
  access((shared) => {
    if (!reachesOwn || !reachesAll) shared.problem = 'a block lies past the view';
    shared[name] = address;
  });
}

test('in every interleaving, threads that grow the heap at once get bytes of their own, which each can reach', async () => {
  const endings = await withAtomics({ isExplored: () => true }, () => explore([claimAndSync, claimAndSync]));
  const gaps = endings.map(({ memory }) => Number(memory['address 1']) - Number(memory['address 0']));
  expect(new Set(gaps)).toEqual(new Set([-BYTES, BYTES]));
});
