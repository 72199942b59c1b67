import { fail } from '../shared/errors.js';
import { childPointer, parsePointer, valueAt } from './pointer.js';
import { childrenOf, type Setting, type SettingType, stringify, toPlain, typeOf, type Value } from './value.js';

/** What `visit` hands over for each value. */
export interface VisitedSetting {
  path: string;
  type: SettingType;
  /** Undefined for an array or an object, whose contents are visited next. */
  value?: Setting;
}

/** The reading half of a registry. A getter gives undefined for what is absent or of another type. Any thread. */
export abstract class SettingsReader {
  /** @internal */
  protected root: Value = new Map();

  /** @internal */
  protected at(pointer: string): Value | undefined {
    return valueAt(this.root, parsePointer(pointer));
  }

  getType(pointer: string): SettingType {
    return typeOf(this.at(pointer));
  }

  getBool(pointer: string): boolean | undefined {
    const value = this.at(pointer);
    return typeof value === 'boolean' ? value : undefined;
  }

  /** An integer. One that a number would round is an error: read it with `getBigInt`. */
  getInt(pointer: string): number | undefined {
    const value = this.getBigInt(pointer);
    if (value === undefined) return undefined;
    if (Number.isSafeInteger(Number(value))) return Number(value);
    return fail('limit-exceeded', `"${pointer}" is ${value}, which a number would round; use getBigInt`);
  }

  /** As `getInt`, but undefined for a negative one. */
  getUInt(pointer: string): number | undefined {
    return (this.getBigInt(pointer) ?? -1n) < 0n ? undefined : this.getInt(pointer);
  }

  /** An integer with all its 64 bits. */
  getBigInt(pointer: string): bigint | undefined {
    const value = this.at(pointer);
    return typeof value === 'bigint' ? value : undefined;
  }

  /** A float, such as `32.0`. `32` is an integer. */
  getFloat(pointer: string): number | undefined {
    const value = this.at(pointer);
    return typeof value === 'number' ? value : undefined;
  }

  getString(pointer: string): string | undefined {
    const value = this.at(pointer);
    return typeof value === 'string' ? value : undefined;
  }

  /** A copy of whatever is there, as plain JavaScript. */
  getObject(pointer: string): Setting | undefined {
    const value = this.at(pointer);
    return value === undefined ? undefined : toPlain(value);
  }

  /** Indented JSON. */
  dumpSettings(pointer = ''): string | undefined {
    const value = this.at(pointer);
    return value === undefined ? undefined : stringify(value);
  }

  /**
   * Walks a subtree in order, parents first. The visitor may return `'skip'` to leave out what a container holds, or
   * `'stop'`. False if nothing is at the pointer.
   */
  visit(pointer: string, visitor: (setting: VisitedSetting) => unknown): boolean {
    const walk = (path: string, value: Value): boolean => {
      const isContainer = typeof value === 'object' && value !== null;
      const answer = visitor({ path, type: typeOf(value), value: isContainer ? undefined : toPlain(value) });
      if (answer === 'stop' || answer === 'skip') return answer === 'skip';
      return [...childrenOf(value)].every(([key, child]) => walk(childPointer(path, key), child));
    };
    const start = this.at(pointer);
    if (start !== undefined) walk(pointer, start);
    return start !== undefined;
  }
}
