import type { SettingsRegistry } from './settings-registry.js';

const STORED = '/O3DE/Runtime/CommandLine';

/** Arguments as O3DE splits them. */
export interface CommandLine {
  /** Each option's values, by its name in lower case. */
  switches: Map<string, string[]>;
  /** Everything else, in order. */
  miscValues: string[];
}

function valuesOf(text: string): string[] {
  const quoted = /^\s*"(.*)"\s*$/s.exec(text);
  if (quoted) return [quoted[1]];
  const values = text.split(/[,;]/).flatMap((value) => value.trim() || []);
  return values.length > 0 ? values : [''];
}

/** Splits arguments into `--option value` pairs and positionals. Unquoted values split at `,` and `;`. Any thread. */
export function parseCommandLine(words: readonly string[]): CommandLine {
  const line: CommandLine = { switches: new Map(), miscValues: [] };
  for (let index = 0; index < words.length; index++) {
    if (words[index] === '--') continue;
    const [, option, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(words[index]) ?? [];
    if (option === undefined) {
      line.miscValues.push(words[index]);
      continue;
    }
    const hasNext = index + 1 < words.length && !words[index + 1].startsWith('--');
    const name = option.toLowerCase();
    const values = line.switches.get(name) ?? [];
    for (const value of valuesOf(attached ?? (hasNext ? words[++index] : ''))) values.push(value);
    line.switches.set(name, values);
  }
  return line;
}

/** Replaces `/O3DE/Runtime/CommandLine`. Any thread. */
export function storeCommandLineToRegistry(registry: SettingsRegistry, { switches, miscValues }: CommandLine): void {
  const stored = Array.from(switches, ([name, values]) => [name, values.length === 1 ? values[0] : values]);
  registry.setObject(STORED, { Switches: Object.fromEntries(stored), MiscValues: miscValues });
}

/** Undefined if none is stored. Any thread. */
export function getCommandLineFromRegistry(registry: SettingsRegistry): CommandLine | undefined {
  if (registry.getType(STORED) !== 'object') return undefined;
  const strings = (value: unknown): string[] => [value ?? []].flat().map(String);
  const switches = registry.getType(`${STORED}/Switches`) === 'object' && registry.getObject(`${STORED}/Switches`);
  return {
    switches: new Map(Object.entries(switches || {}).map(([name, value]) => [name, strings(value)])),
    miscValues: strings(registry.getObject(`${STORED}/MiscValues`)),
  };
}
