import { fail } from '../shared/errors.js';
import { MAX_DEPTH, type Value } from './value.js';

/** How far past an array's end a value may be set. The gap is filled with nulls. */
const MAX_GAP = 4096;

/** The keys of a JSON pointer (RFC 6901). */
export function parsePointer(pointer: string): string[] {
  if (typeof pointer !== 'string') fail('invalid-argument', `expected a JSON pointer, but got ${typeof pointer}`);
  if (pointer === '') return [];
  const problem = !pointer.startsWith('/')
    ? 'it must be empty or begin with /'
    : /~(?![01])/.test(pointer) && 'write ~ as ~0';
  if (problem) fail('invalid-argument', `${JSON.stringify(pointer)} is not a JSON pointer: ${problem}`);
  const keys = pointer.slice(1).split('/');
  if (keys.length > MAX_DEPTH) fail('limit-exceeded', `a JSON pointer may have at most ${MAX_DEPTH} parts`);
  return keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export const childPointer = (pointer: string, key: string): string =>
  `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

/** Whether `pointer` is `ancestor` or lies below it. */
export const isWithin = (pointer: string, ancestor: string): boolean => `${pointer}/`.startsWith(`${ancestor}/`);

/** The array index that a key spells, or -1. `-` is the place after the last item. */
export function indexOf(key: string, length: number): number {
  return key === '-' ? length : /^(0|[1-9]\d*)$/.test(key) ? Number(key) : -1;
}

function childOf(parent: Value | undefined, key: string): Value | undefined {
  if (parent instanceof Map) return parent.get(key);
  return Array.isArray(parent) ? parent[indexOf(key, parent.length)] : undefined;
}

export const valueAt = (root: Value | undefined, keys: readonly string[]): Value | undefined =>
  keys.reduce(childOf, root);

/** Stores a value, making the containers above it, and returns the root. A failure comes before any change. */
export function storeAt(root: Value | undefined, keys: readonly string[], value: Value, pointer: string): Value {
  if (keys.length === 0) return value;
  const [key, ...rest] = keys;
  const isContainer = typeof root === 'object' && root !== null;
  const parent = isContainer ? root : indexOf(key, 0) >= 0 ? [] : new Map<string, Value>();
  if (parent instanceof Map) return parent.set(key, storeAt(parent.get(key), rest, value, pointer));

  const index = indexOf(key, parent.length);
  if (index < 0) fail('invalid-argument', `cannot set "${pointer}": "${key}" is no index of the array that is there`);
  if (index > parent.length + MAX_GAP) {
    const remedy = 'if it is a name, make its parent an object first';
    fail('limit-exceeded', `cannot set "${pointer}": ${key} is over ${MAX_GAP} past the end of an array; ${remedy}`);
  }
  const child = storeAt(parent[index], rest, value, pointer);
  while (parent.length < index) parent.push(null);
  parent[index] = child;
  return parent;
}

/** Takes out what is at `keys`, which are not the root's. False if nothing is there. */
export function removeAt(root: Value, keys: readonly string[]): boolean {
  const parent = valueAt(root, keys.slice(0, -1));
  const key = keys[keys.length - 1];
  if (childOf(parent, key) === undefined) return false;
  if (Array.isArray(parent)) parent.splice(Number(key), 1);
  else if (parent instanceof Map) parent.delete(key);
  return true;
}
