import { createJobPool } from 'heddle/graph';
import { expect, onTestFinished, test } from 'vitest';
import { Heap } from '../../src/shared/heap.js';

/** Does to the heap what the loss of a worker does, and returns what makes that worker known to be dead. */
function loseWorker(heap: Heap): () => Promise<void> {
  let die: () => void;
  const isDead = new Promise<void>((resolve) => {
    die = resolve;
  });
  heap.quarantine(isDead);
  return () => {
    die();
    return isDead;
  };
}

async function openPool() {
  const pool = await createJobPool({ workers: 0 });
  onTestFinished(() => pool.dispose());
  return pool;
}

test('memory comes back though each worker is lost before the last is known to be dead', async () => {
  const heap = new Heap();
  const empty = heap.usedBytes;
  let bury = loseWorker(heap);
  for (let round = 0; round < 20; round++) {
    heap.free(heap.allocate(Uint8Array, 1024));
    expect(heap.usedBytes).toBe(empty + 1024);
    const buryNext = loseWorker(heap);
    await bury();
    bury = buryNext;
  }
});

test('memory stays held for an earlier worker when a later one is known to be dead first', async () => {
  const heap = new Heap();
  const empty = heap.usedBytes;
  const [buryFirst, burySecond] = [loseWorker(heap), loseWorker(heap)];
  heap.free(heap.allocate(Uint8Array, 1024));
  await burySecond();
  expect(heap.usedBytes).toBe(empty + 1024);
  await buryFirst();
  expect(heap.usedBytes).toBe(empty);
});

test('arenas that lost workers held back do not each grow to the size of the largest frame', async () => {
  const pool = await openPool();
  const frame = (bytes: number, meanwhile = () => {}) => {
    const arena = pool.acquireArena();
    arena.allocate(bytes);
    meanwhile();
    arena.release();
  };
  frame(1 << 20);
  const once = pool.heap.usedBytes;
  for (let round = 1; round <= 4; round++) {
    const burials = [];
    for (let lost = 0; lost < round; lost++) frame(16, () => burials.push(loseWorker(pool.heap)));
    for (const bury of burials) await bury();
    frame(1 << 20);
  }
  expect(pool.heap.usedBytes - once).toBeLessThan(1 << 20);
});

test("while a lost worker may still write, its frame's arena is held back, but later frames share one", async () => {
  const pool = await openPool();
  const reachable = pool.acquireArena();
  loseWorker(pool.heap);
  reachable.release();
  const later = Array.from({ length: 5 }, () => {
    const arena = pool.acquireArena();
    arena.release();
    return arena.address;
  });
  expect(new Set([reachable.address, ...later]).size).toBe(2);
  expect(later).not.toContain(reachable.address);
});
