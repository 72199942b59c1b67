import { alignUp } from '../../shared/heap-view.js';
import { damaged, type FileKind, readHeader, writeHeader } from './header.js';

// The header with the length of the JSON; the JSON; and from the next multiple of 16, the typed arrays that it names.

const HEADER_BYTES = 12;
const ARRAYS = { Float32Array, Uint32Array, Int32Array, Uint16Array, Int16Array, Uint8Array, Int8Array, Float64Array };

/** JSON that may hold typed arrays and infinite numbers, as the parts of a file. */
export function pack(kind: FileKind, value: unknown): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  const offsets = new Map<ArrayBufferView, number>();
  let end = 0;
  const replace = (_: string, item: unknown): unknown => {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (!ArrayBuffer.isView(item)) return item;
    if (!offsets.has(item)) {
      const length = alignUp(item.byteLength, 16);
      offsets.set(item, end);
      arrays.push(
        new Uint8Array(item.buffer, item.byteOffset, item.byteLength),
        new Uint8Array(length - item.byteLength),
      );
      end += length;
    }
    return { $array: [item.constructor.name, offsets.get(item), (item as Uint8Array).length] };
  };
  const json = new TextEncoder().encode(JSON.stringify(value, replace));
  const padding = new Uint8Array(alignUp(HEADER_BYTES + json.length, 16) - HEADER_BYTES - json.length);
  return [writeHeader(kind, [json.length]), json, padding, ...arrays];
}

/** The typed arrays are views of `bytes`, which must begin at a multiple of 8. */
export function unpack<Value>(kind: FileKind, bytes: Uint8Array<ArrayBuffer>, name: string): Value {
  const [length] = readHeader(kind, bytes, 1, name);
  const start = bytes.byteOffset + alignUp(HEADER_BYTES + length, 16);
  const restore = (item: Record<string, unknown>): unknown => {
    if (typeof item.$number === 'string') return Number(item.$number);
    if (Array.isArray(item.$array)) {
      const [type, offset, count] = item.$array as [keyof typeof ARRAYS, number, number];
      return Object.hasOwn(ARRAYS, type) ? new ARRAYS[type](bytes.buffer, start + offset, count) : damaged(name);
    }
    // Several times faster than a reviver, which is also called for every number.
    for (const key of Object.keys(item)) {
      if (typeof item[key] === 'object' && item[key]) item[key] = restore(item[key] as Record<string, unknown>);
    }
    return item;
  };
  try {
    return restore(JSON.parse(new TextDecoder().decode(bytes.subarray(HEADER_BYTES, HEADER_BYTES + length)))) as Value;
  } catch {
    return damaged(name);
  }
}
