import { readSettingsFile } from '#host/settings/files';
import type { Connection } from '../shared/connection.js';
import { fail, HeddleError, type WarningHandler, warnOnConsole } from '../shared/errors.js';
import { Announcer, CONSOLE_COMMANDS, type SettingsChange } from './announcer.js';
import { selectFiles } from './folder.js';
import { Listeners } from './listeners.js';
import { Merge, type MergeFormat } from './merge.js';
import { childPointer, isWithin, parsePointer, removeAt, storeAt } from './pointer.js';
import { SettingsFile } from './settings-file.js';
import { SettingsReader } from './settings-reader.js';
import { childrenOf, clone, countValues, fitsInteger, fromPlain, type Value } from './value.js';

/** What the listeners before and after a merge hear. */
export interface MergeEvent {
  /** Undefined for a text. */
  file?: string;
  anchor: string;
}

/** What came of merging a folder's files. */
export interface FolderMerge {
  /** The files that were merged, in order. */
  merged: string[];
  /** One for each file that was not. Each was also a warning. */
  errors: HeddleError[];
}

function expect(isRight: boolean, pointer: string, value: unknown, what: string): void {
  if (isRight) return;
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  fail('invalid-argument', `cannot set "${pointer}" to ${shown}: expected ${what}`);
}

const isInteger = (value: number | bigint): boolean =>
  typeof value === 'bigint' ? fitsInteger(value) : Number.isSafeInteger(value);

/**
 * One JSON document, addressed by JSON pointers. A call that fails throws, and changes nothing. Any thread.
 *
 * @example
 * ```ts
 * const settings = new SettingsRegistry();
 * settings.mergeSettings('{ "Game": { "lives": 3 } }');
 * settings.getInt('/Game/lives'); // 3
 * ```
 */
export class SettingsRegistry extends SettingsReader {
  /** Whether a merge also announces each key that it sets or removes, before its anchor. */
  notifyForMergeOperations = false;
  /** Receives what does not stop the work: a bad file in a folder, a listener that throws, an unknown key. */
  onWarning: WarningHandler;
  private readonly announcer = new Announcer((message) => this.onWarning(message));
  private readonly preMerge = new Listeners<MergeEvent>(this.announcer.onWarning);
  private readonly postMerge = new Listeners<MergeEvent>(this.announcer.onWarning);

  constructor(options: { onWarning?: WarningHandler } = {}) {
    super();
    this.onWarning = options.onWarning ?? warnOnConsole;
  }

  setBool(pointer: string, value: boolean): void {
    expect(typeof value === 'boolean', pointer, value, 'true or false');
    this.set(pointer, value);
  }

  setInt(pointer: string, value: number | bigint): void {
    expect(isInteger(value), pointer, value, 'a safe integer, or a bigint of 64 bits');
    this.set(pointer, BigInt(value));
  }

  setUInt(pointer: string, value: number | bigint): void {
    expect(isInteger(value) && value >= 0, pointer, value, 'an integer, 0 or more');
    this.set(pointer, BigInt(value));
  }

  setFloat(pointer: string, value: number): void {
    expect(Number.isFinite(value), pointer, value, 'a finite number');
    this.set(pointer, value);
  }

  setString(pointer: string, value: string): void {
    expect(typeof value === 'string', pointer, value, 'a string');
    this.set(pointer, value);
  }

  /** Replaces what is there with a copy of anything that JSON can hold. Whole numbers become integers. */
  setObject(pointer: string, value: unknown): void {
    this.set(pointer, fromPlain(value, pointer, parsePointer(pointer).length));
  }

  /** Removes a subtree; the root becomes `{}`. False if nothing was there. */
  removeKey(pointer: string): boolean {
    if (pointer === '') this.root = new Map();
    else if (!removeAt(this.root, parsePointer(pointer))) return false;
    this.announcer.queueChange(pointer, undefined);
    this.announcer.announce();
    return true;
  }

  /** Merges a text, or a file's bytes, at an anchor. Its imports start from the working directory. */
  mergeSettings(text: string | Uint8Array, format: MergeFormat = 'merge-patch', anchor = ''): void {
    if (typeof text !== 'string' && !(text instanceof Uint8Array)) {
      fail('invalid-argument', 'mergeSettings takes JSON as a string or as bytes; for an object, use setObject');
    }
    this.merge({ anchor }, format, () => new SettingsFile(text, '<text>'));
  }

  /** The default format is JSON Patch for a `.setregpatch`, and merge patch for any other file. Node only. */
  mergeSettingsFile(path: string, format?: MergeFormat, anchor = ''): void {
    this.merge({ file: path, anchor }, format ?? (/\.setregpatch$/i.test(path) ? 'json-patch' : 'merge-patch'), () => {
      const read = readSettingsFile(path);
      return new SettingsFile(read.bytes, read.name, read.path);
    });
  }

  /** Merges the files whose tags are all in `tags`. A bad file is a warning, and the others still merge. Node only. */
  mergeSettingsFolder(path: string, tags: Iterable<string> = [], platform?: string, anchor = ''): FolderMerge {
    parsePointer(anchor);
    const result: FolderMerge = { merged: [], errors: [] };
    for (const file of selectFiles(path, tags, platform)) {
      try {
        this.mergeSettingsFile(file, undefined, anchor);
        result.merged.push(file);
      } catch (error) {
        if (!(error instanceof HeddleError)) throw error;
        result.errors.push(error);
        this.onWarning(error.message);
      }
    }
    return result;
  }

  /** Calls `notifier` after each set, removal and merge. What a notifier changes is announced after the round. */
  registerNotifier(notifier: (change: SettingsChange) => void): Connection {
    return this.announcer.notifiers.add(notifier);
  }

  /** Calls `listener` before each merge. */
  registerPreMergeEvent(listener: (event: MergeEvent) => void): Connection {
    return this.preMerge.add(listener);
  }

  /** Follows every pre-merge event, whether or not the merge succeeded. */
  registerPostMergeEvent(listener: (event: MergeEvent) => void): Connection {
    return this.postMerge.add(listener);
  }

  /** Calls `run` with the value's words whenever `/Amazon/AzCore/Runtime/ConsoleCommands/<name>` is set or merged. */
  registerCommand(name: string, run: (words: string[]) => void): Connection {
    return this.announcer.addCommand(name, run);
  }

  private set(pointer: string, value: Value): void {
    expect(pointer !== '' || value instanceof Map, pointer, value, 'an object at the root');
    this.root = storeAt(this.root, parsePointer(pointer), value, pointer);
    this.announcer.queueChange(pointer, value);
    if (isWithin(CONSOLE_COMMANDS, pointer)) {
      for (const [name, words] of childrenOf(this.at(CONSOLE_COMMANDS))) {
        this.announcer.queueCommand(childPointer(CONSOLE_COMMANDS, name), words);
      }
    } else this.announcer.queueCommand(pointer, value);
    this.announcer.announce();
  }

  private merge(event: MergeEvent, format: MergeFormat, read: () => SettingsFile): void {
    const { file: name, anchor } = event;
    const keys = parsePointer(anchor);
    if (format !== 'merge-patch' && format !== 'json-patch') {
      fail('invalid-argument', `"${format}" is not a format; use 'merge-patch' or 'json-patch'`);
    }
    this.preMerge.call(event);
    try {
      const file = read();
      const merge = new Merge(
        (key) => this.notifyForMergeOperations || isWithin(key, CONSOLE_COMMANDS) || isWithin(CONSOLE_COMMANDS, key),
      );
      const before = this.at(anchor);
      const place = { pointer: anchor, keepsNulls: false, depth: keys.length };
      const after = merge.apply(before === undefined ? undefined : clone(before), file, format, place);
      if (anchor === '' && format === 'merge-patch' && !(after instanceof Map)) {
        const remedy = 'give it an anchor, or if it is a JSON Patch, name it .setregpatch';
        file.fail(file.root, `a merge patch at the root must be an object; ${remedy}`);
      }
      countValues(after, keys.length);
      this.root = storeAt(this.root, keys, after, anchor);

      merge.keys.delete(anchor);
      for (const key of merge.keys) {
        if (this.notifyForMergeOperations) this.announcer.queueChange(key, this.at(key), name);
        if (isWithin(key, CONSOLE_COMMANDS)) this.announcer.queueCommand(key, this.at(key));
      }
      this.announcer.queueChange(anchor, after, name);
      this.announcer.queueCommand(anchor, after);
      this.announcer.announce();
    } finally {
      this.postMerge.call(event);
    }
  }
}

let global: SettingsRegistry | undefined;

/** The application's registry, which the `heddle` command fills from its flags. Any thread. Each has its own. */
export function globalSettings(): SettingsRegistry {
  global ??= new SettingsRegistry();
  return global;
}
