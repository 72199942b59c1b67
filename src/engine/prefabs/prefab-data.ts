import type { Transform } from '../components/transform.js';
import type { Properties } from '../entities/behaviour.js';

export const PREFAB_VERSION = 1;
export const PREFAB_TYPE = '5e0c1f6a-7b3d-4a29-8c54-f19d2b6e80a7';
/** What a reference calls the entity that holds a prefab's others. */
export const ROOT = '.';

export interface ComponentData {
  type: string;
  /** The prefab that set it last. */
  file: string;
  properties: Properties;
}

export interface EntityData extends Transform {
  /** A path through the nested prefabs, such as `left/bulb`. */
  name: string;
  parent: string;
  file: string;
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
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapReferences(item, replace)])) as Value;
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
