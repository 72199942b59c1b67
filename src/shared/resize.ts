import type { Heap, SharedArray, SharedArrayType } from './heap.js';

/** A longer array on the heap with the same contents, in place of one that is freed. Main thread only. */
export function resized<Array extends SharedArray>(heap: Heap, array: Array, length: number): Array {
  const larger = heap.allocate(array.constructor as SharedArrayType<Array>, length);
  larger.set(array);
  heap.free(array);
  return larger;
}

/** The array itself if it has that length, or else one that is longer by half as much again. */
export function withRoomFor<Array extends SharedArray>(heap: Heap, array: Array, length: number): Array {
  return length <= array.length ? array : resized(heap, array, Math.ceil((length * 1.5) / 64) * 64);
}
