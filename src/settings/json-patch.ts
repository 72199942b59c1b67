import { fail } from '../shared/errors.js';
import { indexOf, isWithin, parsePointer, removeAt, valueAt } from './pointer.js';
import { clone, countValues, isEqual, type Members, type Value } from './value.js';

const OPERATIONS = ['add', 'remove', 'replace', 'move', 'copy', 'test'];

/** What an operation tells the merge that it is part of. */
export interface PatchListener {
  /** The value at `path` is new, or gone if it is undefined. */
  changed(path: string, value: Value | undefined): void;
  /** So many values are about to be copied or moved. May throw. */
  spend(count: number): void;
}

function textOf(operation: Members, field: string): string {
  const value = operation.get(field);
  return typeof value === 'string' ? value : fail('invalid-file', `the operation needs "${field}", a string`);
}

function existing(root: Value, path: string): Value {
  const value = valueAt(root, parsePointer(path));
  return value !== undefined ? value : fail('invalid-file', `nothing is at "${path}"`);
}

function put(root: Value, path: string, value: Value, replaces: boolean): Value {
  const keys = parsePointer(path);
  const key = keys.pop();
  if (key === undefined) return value;
  const parent = valueAt(root, keys);
  if (parent instanceof Map) parent.set(key, value);
  else if (Array.isArray(parent)) {
    const index = indexOf(key, parent.length);
    if (index < 0 || index > parent.length)
      fail('invalid-file', `"${path}" is no place in an array of ${parent.length}`);
    parent.splice(index, replaces ? 1 : 0, value);
  } else fail('invalid-file', `cannot add "${path}": its parent is no object or array; add that first`);
  return root;
}

/** Applies one operation of RFC 6902 in place, and returns the root, which it may have replaced. */
export function applyOperation(root: Value, operation: Members, listener: PatchListener): Value {
  const op = textOf(operation, 'op');
  if (!OPERATIONS.includes(op)) fail('invalid-file', `"${op}" is not an operation; use ${OPERATIONS.join(', ')}`);
  const path = textOf(operation, 'path');
  const remove = (pointer: string): void => {
    listener.changed(pointer, undefined);
    if (pointer === '') root = new Map();
    else removeAt(root, parsePointer(pointer));
  };
  if (op === 'remove') {
    existing(root, path);
    remove(path);
    return root;
  }

  let value = operation.get('value');
  if (op === 'move' || op === 'copy') {
    const from = textOf(operation, 'from');
    value = existing(root, from);
    listener.spend(countValues(value, parsePointer(path).length));
    if (op === 'copy') value = clone(value);
    else if (path === from) return root;
    else if (isWithin(path, from)) fail('invalid-file', `cannot move "${from}" into itself`);
    else remove(from);
  }
  if (value === undefined) return fail('invalid-file', 'the operation needs "value"');
  if (op === 'test') {
    return isEqual(value, existing(root, path)) ? root : fail('invalid-file', `the test of "${path}" failed`);
  }
  if (op === 'replace') existing(root, path);
  const place = path.endsWith('/-') ? valueAt(root, parsePointer(path).slice(0, -1)) : undefined;
  listener.changed(Array.isArray(place) ? path.slice(0, -1) + place.length : path, value);
  return put(root, path, value, op === 'replace');
}
