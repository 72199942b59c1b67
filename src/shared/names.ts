import type { Heap } from './heap.js';
import type { HeapView } from './heap-view.js';
import { intern } from './identities.js';

// A name is stored once on the heap, as its length and one word for each UTF-16 unit. Its address then stands for it.

/** Keys made from data, such as ids, would otherwise fill the heap. */
const MAX_NAMES = 8192;

const addressesByHeap = new WeakMap<Heap, Map<string, number>>();
const namesByHeap = new WeakMap<HeapView, Map<number, string>>();
const newTable = () => new Map();

/** The address of a name, or 0 if it is `optional` and the table is full. Main thread only. */
export function storeName(heap: Heap, name: string, optional = false): number {
  const addresses = intern(addressesByHeap, heap, newTable);
  let address = addresses.get(name);
  if (address === undefined) {
    if (optional && addresses.size >= MAX_NAMES) return 0;
    address = heap.allocateBytes(4 + 4 * name.length);
    heap.i32[address >> 2] = name.length;
    for (let unit = 0; unit < name.length; unit++) heap.i32[(address >> 2) + 1 + unit] = name.charCodeAt(unit);
    addresses.set(name, address);
  }
  return address;
}

export function loadName(heap: HeapView, address: number): string {
  const names = intern(namesByHeap, heap, newTable);
  let name = names.get(address);
  if (name === undefined) {
    name = textAt(heap.i32, address >> 2);
    names.set(address, name);
  }
  return name;
}

/** Reads a length and that many UTF-16 units. */
export function textAt(numbers: ArrayLike<number>, at: number): string {
  let text = '';
  for (let unit = 1; unit <= numbers[at]; unit++) text += String.fromCharCode(numbers[at + unit]);
  return text;
}
