import { fail, HeddleError } from '../shared/errors.js';
import type { SettingsRegistry } from './settings-registry.js';
import { fitsInteger } from './value.js';

/** One `--reg…` flag. `--regdumpall` is a `regdump` of `''`. */
export interface RegistryFlag {
  name: 'regset' | 'regremove' | 'regset-file' | 'regdump';
  value: string;
}

export interface RegistryFlagResults {
  /** The JSON of each dump that found something, in order. */
  dumps: string[];
  /** One for each flag that failed. Its message begins with the flag. */
  errors: HeddleError[];
}

function set(registry: SettingsRegistry, assignment: string): void {
  const split = assignment.search(/[=:]/);
  if (split < 0) fail('invalid-argument', 'expected POINTER=VALUE');
  const key = assignment.slice(0, split).trim() || fail('invalid-argument', 'the pointer is empty');
  const pointer = key.startsWith('/') ? key : `/${key}`;
  const text = assignment.slice(split + 1).trim();

  const [, sign, digits] = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(text) ?? [];
  const integer = digits === undefined ? undefined : sign === '-' ? -BigInt(digits) : BigInt(digits);
  const isFloat = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text));
  if (text === 'true' || text === 'false') registry.setBool(pointer, text === 'true');
  else if (integer !== undefined && fitsInteger(integer)) registry.setInt(pointer, integer);
  else if (isFloat) registry.setFloat(pointer, Number(text));
  else registry.setString(pointer, text);
}

/** The file and the anchor of `--regset-file FILE[::ANCHOR]`. */
export function splitAnchor(value: string): [file: string, anchor: string] {
  const split = value.indexOf('::');
  return split < 0 ? [value, ''] : [value.slice(0, split), value.slice(split + 2)];
}

/**
 * Makes the changes from left to right, and then the dumps. A flag that fails does not stop the rest.
 * `standardInput` is what the file `-` holds. Any thread.
 */
export function applyRegistryFlags(
  registry: SettingsRegistry,
  flags: readonly RegistryFlag[],
  standardInput?: string | Uint8Array,
): RegistryFlagResults {
  const results: RegistryFlagResults = { dumps: [], errors: [] };
  const actions: Record<RegistryFlag['name'], (value: string) => void> = {
    regset: (value) => set(registry, value),
    regremove: (pointer) => registry.removeKey(pointer || fail('invalid-argument', 'the pointer is empty')),
    'regset-file': (value) => {
      const [file, anchor] = splitAnchor(value);
      if (file === '-') registry.mergeSettings(standardInput ?? '', 'merge-patch', anchor);
      else registry.mergeSettingsFile(file, undefined, anchor);
    },
    regdump: (pointer) => results.dumps.push(registry.dumpSettings(pointer) ?? fail('not-found', 'nothing is there')),
  };
  const isDump = ({ name }: RegistryFlag): number => Number(name === 'regdump');
  for (const { name, value } of [...flags].sort((a, b) => isDump(a) - isDump(b))) {
    try {
      actions[name](value);
    } catch (error) {
      if (!(error instanceof HeddleError)) throw error;
      results.errors.push(new HeddleError(error.code, `--${name} ${value}: ${error.message}`, { cause: error }));
    }
  }
  return results;
}
