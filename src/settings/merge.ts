import { readSettingsFile } from '#host/settings/files';
import { fail, HeddleError } from '../shared/errors.js';
import { applyOperation } from './json-patch.js';
import { childPointer } from './pointer.js';
import { membersOf, type Node, SettingsFile, VERSION_KEY } from './settings-file.js';
import { childrenOf, MAX_DEPTH, type Members, type Value } from './value.js';

/** How a text changes the settings: by RFC 7386 or by RFC 6902. */
export type MergeFormat = 'merge-patch' | 'json-patch';

const MAX_IMPORTS = 1000;
const MAX_IMPORT_DEPTH = 32;
// Imports and copies can double a document at each step.
const MAX_VALUES = 1_000_000;
const MAX_COPIES = 100_000;

/** Where a node is merged. */
interface Place {
  /** Undefined where keys are not noted, as in a value that is not yet part of the settings. */
  pointer?: string;
  /** A null is a value here, where in a merge patch it deletes. */
  keepsNulls: boolean;
  depth: number;
}

/** One merge with all its imports. It changes the values that it is given, so they must be copies. */
export class Merge {
  /** The pointer of every wanted key that was set or removed. */
  readonly keys = new Set<string>();
  private readonly importers: SettingsFile[] = [];
  private imports = 0;
  private values = 0;
  private copies = 0;

  /** What lies below a key that is not wanted is not wanted either. */
  constructor(readonly isWanted: (pointer: string) => boolean) {}

  apply(target: Value | undefined, file: SettingsFile, format: MergeFormat, place: Place): Value {
    this.importers.push(file);
    const result =
      format === 'json-patch'
        ? this.patch(target === undefined ? new Map() : target, file, place)
        : this.merge(target, file, file.root, place);
    this.importers.pop();
    return result;
  }

  private below({ pointer, keepsNulls, depth }: Place, key: string): Place {
    const child = pointer === undefined ? undefined : childPointer(pointer, key);
    const isWanted = child !== undefined && this.isWanted(child);
    if (isWanted) this.keys.add(child);
    return { pointer: isWanted ? child : undefined, keepsNulls, depth: depth + 1 };
  }

  private merge(target: Value | undefined, file: SettingsFile, node: Node, place: Place): Value {
    if (++this.values > MAX_VALUES) file.fail(node, `a merge may have at most ${MAX_VALUES} values`, 'limit-exceeded');
    if (place.depth > MAX_DEPTH) file.fail(node, `settings may be nested at most ${MAX_DEPTH} deep`, 'limit-exceeded');
    if (node.type === 'array') {
      const inside = { keepsNulls: true, depth: place.depth + 1 };
      return (node.children ?? []).map((item) => this.merge(undefined, file, item, inside));
    }
    if (node.type !== 'object') return file.scalarOf(node);

    const members = membersOf(node).filter(([key]) => key !== VERSION_KEY || node !== file.root);
    let object: Members = target instanceof Map ? target : new Map();
    for (const [key, member] of members) {
      if (key === '$import') {
        const imported = this.import(object, file, member, place);
        if (imported instanceof Map) object = imported;
        else if (members.length === 1) return imported;
        else file.fail(member, 'what is imported beside other keys must be an object');
        continue;
      }
      const inside = this.below(place, key);
      if (member.type === 'null' && !place.keepsNulls) object.delete(key);
      else object.set(key, this.merge(object.get(key), file, member, inside));
    }
    return object;
  }

  /** A merge patch that is already a value. */
  private mergeValue(target: Value | undefined, patch: Value, place: Place): Value {
    if (!(patch instanceof Map)) return patch;
    const object: Members = target instanceof Map ? target : new Map();
    for (const [key, member] of patch) {
      const inside = this.below(place, key);
      if (member === null && !place.keepsNulls) object.delete(key);
      else object.set(key, this.mergeValue(object.get(key), member, inside));
    }
    return object;
  }

  private import(target: Members, importer: SettingsFile, node: Node, place: Place): Value {
    const fields = new Map(node.type === 'object' ? membersOf(node) : [['filename', node]]);
    const name = fields.get('filename')?.value;
    if (typeof name !== 'string' || [...fields.keys()].some((key) => key !== 'filename' && key !== 'patch')) {
      importer.fail(node, '"$import" takes the name of a file, or { "filename", "patch" }');
    }
    if (++this.imports > MAX_IMPORTS || this.importers.length > MAX_IMPORT_DEPTH) {
      const limits = `${MAX_IMPORTS} imports, nested at most ${MAX_IMPORT_DEPTH} deep`;
      importer.fail(node, `a merge may have at most ${limits}`, 'limit-exceeded');
    }
    const read = locating(importer, node, () => readSettingsFile(name.replaceAll('\\', '/'), importer.path));
    const first = this.importers.findIndex(({ path }) => path === read.path);
    if (first >= 0) {
      const cycle = [...this.importers.slice(first), read].map((file) => file.name);
      importer.fail(node, `the imports form a cycle: ${cycle.join(' → ')}`);
    }
    const file = new SettingsFile(read.bytes, read.name, read.path);
    const format = /\.(setregpatch|jsonpatch)$/i.test(name) ? 'json-patch' : 'merge-patch';
    const patch = fields.get('patch');
    if (!patch) return this.apply(target, file, format, place);

    if (format === 'json-patch') importer.fail(patch, 'a JSON Patch is a list, which "patch" cannot be merged onto');
    const whole = this.apply(undefined, file, format, { keepsNulls: true, depth: place.depth });
    const patched = this.merge(whole, importer, patch, { keepsNulls: false, depth: place.depth });
    return this.mergeValue(target, patched, place);
  }

  private patch(target: Value, file: SettingsFile, place: Place): Value {
    if (file.root.type !== 'array') file.fail(file.root, 'a JSON Patch must be an array of operations');
    const note = (pointer: string, value: Value | undefined): void => {
      if (!this.isWanted(pointer)) return;
      this.keys.add(pointer);
      for (const [key, child] of childrenOf(value)) note(childPointer(pointer, key), child);
    };
    let root = target;
    for (const node of file.root.children ?? []) {
      if (node.type !== 'object') file.fail(node, 'an operation must be an object');
      const operation: Members = new Map();
      for (const [key, member] of membersOf(node)) {
        if (operation.has(key)) file.fail(member, `the operation has "${key}" twice`);
        operation.set(key, this.merge(undefined, file, member, { keepsNulls: true, depth: 0 }));
      }
      root = locating(file, node, () =>
        applyOperation(root, operation, {
          changed: (path, value) => place.pointer !== undefined && note(place.pointer + path, value),
          spend: (count) => {
            this.copies += count;
            if (this.copies > MAX_COPIES)
              fail('limit-exceeded', `a merge may copy or move at most ${MAX_COPIES} values`);
          },
        }),
      );
    }
    return root;
  }
}

/** Puts the node's place before the message of what `action` throws. */
function locating<T>(file: SettingsFile, node: Node, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof HeddleError)) throw error;
    return file.fail(node, error.message, error.code === 'invalid-argument' ? 'invalid-file' : error.code);
  }
}
