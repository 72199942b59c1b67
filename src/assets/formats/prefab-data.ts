// A built prefab is this data as JSON.

/** Of the built form. That of a `.prefab` is the compiler's. */
export const BUILT_PREFAB_VERSION = 1;
/** What a reference calls the entity that holds a prefab's others. */
export const ROOT = '.';

export interface ComponentData {
  type: string;
  /** The prefab that set it last. */
  file: string;
  properties: Readonly<Record<string, unknown>>;
}

export interface EntityData {
  /** A path through the nested prefabs, such as `left/bulb`. */
  name: string;
  parent: string;
  file: string;
  position?: readonly number[];
  /** A quaternion. */
  rotation?: readonly number[];
  /** Degrees, in place of `rotation`. */
  angles?: readonly number[];
  scale?: number | readonly number[];
  active?: boolean;
  components: ComponentData[];
}

/** A built prefab, with nested ones unfolded and overrides applied. Parents come before their children. */
export interface PrefabData {
  version: number;
  file: string;
  entities: EntityData[];
}

export type ReferenceKind = '$entity' | '$asset';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A deep copy of JSON, in which each `{ "$entity": name }` and `{ "$asset": path }` is replaced. */
export function mapReferences<Value>(value: Value, replace: (kind: ReferenceKind, target: string) => unknown): Value {
  if (Array.isArray(value)) return value.map((item) => mapReferences(item, replace)) as Value;
  if (!isRecord(value)) return value;
  if (typeof value.$entity === 'string') return replace('$entity', value.$entity) as Value;
  if (typeof value.$asset === 'string') return replace('$asset', value.$asset) as Value;
  const copy: Record<string, unknown> = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = mapReferences(copy[key], replace);
  return copy as Value;
}

/** The assets and the scripts that a prefab names, each with the first place that does. */
export function needsOf({ entities }: PrefabData): { assets: Map<string, string>; scripts: Map<string, string> } {
  const needs = { assets: new Map<string, string>(), scripts: new Map<string, string>() };
  for (const { name, components } of entities) {
    for (const { type, file, properties } of components) {
      const note = (list: Map<string, string>, path: string): unknown =>
        list.has(path) || list.set(path, placeOf(name, file));
      mapReferences(properties, (kind, path) => kind === '$asset' && note(needs.assets, path));
      if (type === 'script') note(needs.scripts, String(properties.module ?? ''));
    }
  }
  return needs;
}

export const placeOf = (name: string, file: string): string => `entity "${name}" in ${file}`;
