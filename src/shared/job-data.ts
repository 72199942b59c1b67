import type { FrameArena } from './arena.js';
import { fail } from './errors.js';
import type { Heap, SharedArray, SharedArrayType } from './heap.js';
import type { HeapView } from './heap-view.js';
import { loadName, storeName, textAt } from './names.js';

// Encoded data is a run of 64-bit floats: a serial number, then one value. A value is a tag and what that tag needs.
const CONSTANTS = [undefined, null, false, true] as const;
const NUMBER = 4;
const TEXT = 5;
const NAME = 6;
const LIST = 7;
const RECORD = 8;
const FIRST_ARRAY_TAG = 9;
const ARRAY_TYPES: readonly SharedArrayType<SharedArray>[] = [
  Float32Array,
  Uint32Array,
  Int32Array,
  Uint8Array,
  Float64Array,
  Uint16Array,
  Int16Array,
  Int8Array,
];

export const MAX_DATA_DEPTH = 32;
export const MAX_DATA_NUMBERS = 1 << 22;
const MAX_CACHED_ARRAYS = 4096;

class Writer {
  numbers = new Float64Array(1024);
  length = 0;
  serial = 0;
  /** The keys that lead to the value being written, for errors. */
  readonly path: (string | number)[] = [];

  value(heap: Heap, value: unknown): void {
    if (typeof value === 'number') this.pair(NUMBER, value);
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'object' && value !== null) this.object(heap, value);
    else {
      const tag = (CONSTANTS as readonly unknown[]).indexOf(value);
      this.push(tag >= 0 ? tag : this.refuse(`a ${typeof value}`));
    }
  }

  push(number: number): void {
    if (this.length === this.numbers.length) {
      if (this.length >= MAX_DATA_NUMBERS) {
        fail('limit-exceeded', `a job's data is over ${MAX_DATA_NUMBERS * 8} bytes; put the bulk in heap arrays`);
      }
      const larger = new Float64Array(this.length * 2);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[this.length++] = number;
  }

  private pair(tag: number, number: number): void {
    this.push(tag);
    this.push(number);
  }

  private text(text: string): void {
    this.pair(TEXT, text.length);
    for (let unit = 0; unit < text.length; unit++) this.push(text.charCodeAt(unit));
  }

  private object(heap: Heap, value: object): void {
    if (this.path.length > MAX_DATA_DEPTH) this.refuse(`nested more than ${MAX_DATA_DEPTH} deep, or holds itself`);
    if (ArrayBuffer.isView(value)) {
      const type = ARRAY_TYPES.indexOf(value.constructor as SharedArrayType<SharedArray>);
      if (type < 0 || !heap.holds(value)) this.refuse(`a ${value.constructor.name} that is not on the shared heap`);
      this.pair(FIRST_ARRAY_TAG + type, value.byteOffset);
      this.push((value as SharedArray).length);
    } else if (Array.isArray(value)) {
      this.pair(LIST, value.length);
      for (let index = 0; index < value.length; index++) this.member(heap, index, value[index]);
    } else {
      const prototype: object | null = Object.getPrototypeOf(value);
      if (prototype !== Object.prototype && prototype !== null) this.refuse(`a ${prototype.constructor?.name}`);
      const keys = Object.keys(value);
      this.pair(RECORD, keys.length);
      for (const key of keys) {
        if (key === '__proto__') this.refuse('an object with the key __proto__');
        const address = storeName(heap, key, true);
        if (address === 0) this.text(key);
        else this.pair(NAME, address);
        this.member(heap, key, (value as Record<string, unknown>)[key]);
      }
    }
  }

  private member(heap: Heap, key: string | number, value: unknown): void {
    this.path.push(key);
    this.value(heap, value);
    this.path.pop();
  }

  private refuse(what: string): never {
    fail(
      'invalid-job-data',
      `${['data', ...this.path].join('.')} is ${what}, which cannot cross threads; ` +
        'pass a GPU object as its .handle, and make arrays with heap.allocate',
    );
  }
}

let writer: Writer | undefined;

/** Copies a job's data into the arena and returns its address. Arrays on the heap go by reference. Main thread only. */
export function encodeJobData(arena: FrameArena, data: unknown): number {
  writer ??= new Writer();
  writer.length = 0;
  writer.path.length = 0;
  writer.push(++writer.serial);
  writer.value(arena.heap, data);
  const { numbers, length } = writer;
  const address = arena.allocate(length * 8);
  const { f64 } = arena.heap;
  for (let index = 0; index < length; index++) f64[(address >> 3) + index] = numbers[index];
  return address;
}

/** Decodes job data on one thread. The ranges of one job share their data, so the last result is kept. */
export class JobDataReader {
  private at = 0;
  private serial = 0;
  private data: unknown;
  private readonly arrays = new Map<number, SharedArray>();

  constructor(private readonly heap: HeapView) {}

  read(address: number): unknown {
    const serial = this.heap.f64[address >> 3];
    if (serial !== this.serial) {
      this.at = (address >> 3) + 1;
      this.data = this.value(this.heap.f64);
      this.serial = serial;
    }
    return this.data;
  }

  private value(numbers: Float64Array): unknown {
    const tag = numbers[this.at++] | 0;
    if (tag < NUMBER) return CONSTANTS[tag];
    const number = numbers[this.at++];
    switch (tag) {
      case NUMBER:
        return number;
      case NAME:
        return loadName(this.heap, number | 0);
      case TEXT:
        this.at += number;
        return textAt(numbers, this.at - number - 1);
      case LIST: {
        const list: unknown[] = [];
        while (list.length < number) list.push(this.value(numbers));
        return list;
      }
      case RECORD: {
        const record: Record<string, unknown> = {};
        for (let field = 0; field < number; field++) record[this.value(numbers) as string] = this.value(numbers);
        return record;
      }
      default:
        return this.array(ARRAY_TYPES[tag - FIRST_ARRAY_TAG], number | 0, numbers[this.at++]);
    }
  }

  private array(type: SharedArrayType<SharedArray>, address: number, length: number): SharedArray {
    let array = this.arrays.get(address);
    if (array?.constructor !== type || array.length !== length) {
      if (this.arrays.size >= MAX_CACHED_ARRAYS) this.arrays.clear();
      array = new type(this.heap.bytes.buffer, address, length);
      this.arrays.set(address, array);
    }
    return array;
  }
}
