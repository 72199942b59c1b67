import { fail } from '../shared/errors.js';

/** A stored value. A bigint is an integer and a number a float. Objects are maps, so every key is only data. */
export type Value = null | boolean | bigint | number | string | Value[] | Members;
export type Members = Map<string, Value>;

/** What is stored at a pointer. `'none'` says that nothing is. */
export type SettingType = 'none' | 'null' | 'boolean' | 'integer' | 'float' | 'string' | 'array' | 'object';

/** A setting as plain JavaScript. Only an integer that a number cannot hold exactly is a bigint. */
export type Setting = null | boolean | number | bigint | string | Setting[] | { [key: string]: Setting };

export const MAX_DEPTH = 128;

export const fitsInteger = (value: bigint): boolean => value >= -(2n ** 63n) && value < 2n ** 64n;

export function typeOf(value: Value | undefined): SettingType {
  if (value === undefined) return 'none';
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'array' : 'object';
  if (typeof value === 'bigint') return 'integer';
  return typeof value === 'number' ? 'float' : typeof value === 'string' ? 'string' : 'boolean';
}

export function childrenOf(value: Value | undefined): Iterable<[string, Value]> {
  if (value instanceof Map) return value;
  return Array.isArray(value) ? value.map((item, index) => [String(index), item]) : [];
}

function checkDepth(depth: number): void {
  if (depth > MAX_DEPTH) fail('limit-exceeded', `settings may be nested at most ${MAX_DEPTH} deep`);
}

/** How many values there are in one that stands `depth` levels below the root. Refuses one that is too deep. */
export function countValues(value: Value, depth: number): number {
  checkDepth(depth);
  let count = 1;
  if (value !== null && typeof value === 'object') {
    for (const child of value.values()) count += countValues(child, depth + 1);
  }
  return count;
}

export function clone(value: Value): Value {
  if (value instanceof Map) return new Map(Array.from(value, ([key, member]) => [key, clone(member)]));
  return Array.isArray(value) ? value.map(clone) : value;
}

/** Equality as JSON Patch's `test` has it: 1 equals 1.0, and the order of keys does not count. */
export function isEqual(a: Value | undefined, b: Value | undefined): boolean {
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, member]) => isEqual(member, b.get(key)));
  }
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isEqual(item, b[i]));
  if (typeof a === 'bigint' && typeof b === 'number') return Number.isInteger(b) && a === BigInt(b);
  return typeof a === 'number' && typeof b === 'bigint' ? isEqual(b, a) : a === b;
}

export function toPlain(value: Value): Setting {
  if (value instanceof Map) return Object.fromEntries(Array.from(value, ([key, member]) => [key, toPlain(member)]));
  if (Array.isArray(value)) return value.map(toPlain);
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** A whole number becomes an integer. Members that are undefined are left out, as in JSON. */
export function fromPlain(plain: unknown, pointer: string, depth: number): Value {
  checkDepth(depth);
  if (plain === null || typeof plain === 'boolean' || typeof plain === 'string') return plain;
  if (typeof plain === 'number' && Number.isFinite(plain)) return Number.isSafeInteger(plain) ? BigInt(plain) : plain;
  if (typeof plain === 'bigint' && fitsInteger(plain)) return plain;
  if (Array.isArray(plain))
    return Array.from(plain, (item, index) => fromPlain(item, `${pointer}/${index}`, depth + 1));
  if (typeof plain === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(plain))) {
    const members = Object.entries(plain).filter(([, member]) => member !== undefined);
    return new Map(members.map(([key, member]) => [key, fromPlain(member, `${pointer}/${key}`, depth + 1)]));
  }
  const what = typeof plain === 'object' ? plain.constructor?.name : typeof plain === 'function' ? 'a function' : plain;
  return fail('invalid-argument', `cannot store ${String(what)} at "${pointer}": settings hold only what JSON can`);
}

/** Indented JSON in which a float keeps its point, so that it is a float when it is read again. */
export function stringify(value: Value, indent = ''): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0.0' : String(value).replace(/^-?\d+$/, '$&.0');
  if (value === null || typeof value !== 'object') return String(value);
  const inner = `${indent}  `;
  const lines = Array.isArray(value)
    ? value.map((item) => stringify(item, inner))
    : Array.from(value, ([key, member]) => `${JSON.stringify(key)}: ${stringify(member, inner)}`);
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return lines.length === 0 ? open + close : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
}
