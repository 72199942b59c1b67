import type { Connection } from '../shared/connection.js';
import { fail, messageOf } from '../shared/errors.js';
import { assetKeys, type Key, type Keys, processorKeys, rendererKeys, warnOfUnknownKeys } from './heddle-keys.js';
import { isWithin } from './pointer.js';
import type { SettingsRegistry } from './settings-registry.js';

/** Whose options: `createRenderer`'s, under `/Heddle`; or `openAssets`'s or `createAssetProcessor`'s, under `/Heddle/Assets`. */
export type OptionsSection = 'renderer' | 'assets' | 'asset-processor';

/** Such as a renderer, a runtime, or what `openAssets` gives. */
export interface Configurable {
  configure(options: never): void;
}

function sectionOf(section: OptionsSection): [pointer: string, keys: Keys] {
  if (section === 'renderer') return ['/Heddle', rendererKeys()];
  if (section === 'assets') return ['/Heddle/Assets', assetKeys()];
  if (section === 'asset-processor') return ['/Heddle/Assets', processorKeys()];
  return fail('invalid-argument', `"${section}" is no section; use 'renderer', 'assets' or 'asset-processor'`);
}

function readKey(registry: SettingsRegistry, pointer: string, { types, members }: Key): unknown {
  const stored = registry.getType(pointer);
  if (stored === 'none' || stored === 'null') return undefined;
  const type = stored === 'integer' || stored === 'float' ? 'number' : stored;
  if (!types.includes(type)) {
    const found = registry.dumpSettings(pointer)?.replace(/\s+/g, ' ').slice(0, 60);
    fail(
      'invalid-argument',
      `"${pointer}" is ${found}, but it takes ${types.map((name) => (/^[ao]/.test(name) ? `an ${name}` : `a ${name}`)).join(' or ')}`,
    );
  }
  if (type === 'object') return readKeys(registry, pointer, members ?? {});
  const value = registry.getObject(pointer);
  // A list of one may be given as its string, since that is all that --regset can say.
  return type === 'string' && types[0] === 'array' ? [value] : value;
}

export function readKeys(registry: SettingsRegistry, parent: string, keys: Keys): Record<string, unknown> {
  const entries = Object.entries(keys).map(([name, key]) => [name, readKey(registry, `${parent}/${name}`, key)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/**
 * The options that a registry sets, to spread into those of a factory. A value of the wrong type is an error, and an
 * unknown key a warning. Any thread.
 *
 * @example
 * ```ts
 * const renderer = await createRenderer({ canvas, ...readOptions(settings) });
 * ```
 */
export function readOptions(registry: SettingsRegistry, section: OptionsSection = 'renderer'): Record<string, unknown> {
  warnOfUnknownKeys(registry);
  return readKeys(registry, ...sectionOf(section));
}

/**
 * Gives a target the options that can change between frames: now, and whenever they change, until the connection is
 * disposed of. A value that it refuses is a warning, and the old one stays. Main thread only.
 *
 * @example
 * ```ts
 * followSettings(settings, renderer);
 * settings.setFloat('/Heddle/exposure', 2);
 * ```
 */
export function followSettings(
  registry: SettingsRegistry,
  target: Configurable,
  section: OptionsSection = 'renderer',
): Connection {
  const [parent, keys] = sectionOf(section);
  const seen = new Map<string, string | undefined>();
  const apply = (isFirst: boolean): void => {
    warnOfUnknownKeys(registry);
    for (const [name, key] of Object.entries(keys)) {
      const pointer = `${parent}/${name}`;
      const text = registry.dumpSettings(pointer);
      if (text === seen.get(name)) continue;
      seen.set(name, text);
      if (key.fallback === undefined) {
        if (!isFirst) registry.onWarning(`"${pointer}" is read only at start-up, so this change does nothing yet`);
        continue;
      }
      try {
        target.configure({ [name]: readKey(registry, pointer, key) ?? key.fallback } as never);
      } catch (error) {
        const message = messageOf(error);
        registry.onWarning(message.startsWith(`"${pointer}`) ? message : `"${pointer}" is not applied: ${message}`);
      }
    }
  };
  apply(true);
  return registry.registerNotifier(({ path }) => (isWithin(path, parent) || isWithin(parent, path)) && apply(false));
}
