import { fail } from '../../../shared/errors.js';
import { checkFileVersion } from '../../../shared/json/check-version.js';
import { type JsonDocument, type JsonPath, parseJson } from '../../../shared/json/parse-json.js';
import { validateJson } from '../../../shared/json/validate-json.js';
import { tidyPath } from '../../catalog.js';
import {
  BUILT_PREFAB_VERSION,
  type ComponentData,
  type EntityData,
  isRecord,
  mapReferences,
  type PrefabData,
  ROOT,
} from '../../formats/prefab-data.js';
import { type Changes, checkReferences, entitySchema, fileSchema, overrideSchema } from './prefab-schema.js';

const PREFAB_VERSION = 1;
const MAX_NESTING = 32;
const MAX_ENTITIES = 250_000;

/** The text of a prefab, or undefined if there is none at that path. */
export type ReadPrefab = (path: string) => string | Uint8Array | undefined;

/** While it is compiled, an entity has its components by key, for overrides to find. Drafts are replaced, never changed. */
type Draft = Omit<EntityData, 'components'> & { components: ReadonlyMap<string, ComponentData> };
type Drafts = Map<string, Draft>;

const isMergeable = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !('$entity' in value || '$asset' in value);

/** JSON merge patch, except that a reference is one value. */
function merge(base: unknown, patch: unknown): unknown {
  if (!isMergeable(patch)) return patch;
  const entries = new Map(isMergeable(base) ? Object.entries(base) : []);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) entries.delete(key);
    else entries.set(key, merge(entries.get(key), value));
  }
  return Object.fromEntries(entries);
}

/** An entity of a nested prefab, as the prefab around it names things. */
function nest(draft: Draft, holder: string): Draft {
  const rename = (name: string): string => (name === ROOT ? holder : `${holder}/${name}`);
  const components = [...draft.components].map(([key, component]): [string, ComponentData] => {
    const properties = mapReferences(component.properties, (kind, target) => ({
      [kind]: kind === '$entity' ? rename(target) : target,
    }));
    return [key, { ...component, properties }];
  });
  return { ...draft, name: rename(draft.name), parent: rename(draft.parent), components: new Map(components) };
}

/** Unfolds one file, given the prefabs that it nests. */
class Unfolding {
  private readonly drafts: Drafts = new Map();
  private readonly references: { target: string; at: JsonPath }[] = [];

  constructor(
    private readonly document: JsonDocument,
    private readonly open: (path: string, at: JsonPath) => Drafts,
  ) {}

  run(): Drafts {
    const { document, drafts } = this;
    checkFileVersion(document, PREFAB_VERSION);
    const { entities } = validateJson(document, fileSchema);
    for (const name of Object.keys(entities)) this.addEntity(name, ['entities', name]);
    for (const { target, at } of this.references)
      if (target !== ROOT && !drafts.has(target)) document.fail(at, `there is no entity "${target}"`, 'not-found');
    return this.parentsFirst();
  }

  private addEntity(name: string, at: JsonPath): void {
    const { document, drafts } = this;
    if (name === '' || name === ROOT || name.includes('/')) document.fail(at, `an entity cannot be named "${name}"`);
    const { parent = ROOT, prefab, overrides = {}, ...changes } = validateJson(document, entitySchema, at);
    this.references.push({ target: parent, at: [...at, 'parent'] });
    const nested = prefab === undefined ? undefined : this.open(tidyPath(prefab), [...at, 'prefab']);
    if (drafts.size + (nested?.size ?? 0) >= MAX_ENTITIES)
      document.fail(at, `a prefab unfolds to at most ${MAX_ENTITIES} entities`, 'limit-exceeded');
    this.change({ name, parent, file: document.file, components: new Map() }, changes, at);
    for (const inner of nested?.values() ?? []) drafts.set(`${name}/${inner.name}`, nest(inner, name));
    for (const inner of Object.keys(overrides)) {
      const place = [...at, 'overrides', inner];
      const draft =
        drafts.get(`${name}/${inner}`) ??
        document.fail(place, `${prefab ?? `"${name}"`} has no entity "${inner}" to override`, 'not-found');
      this.change(draft, validateJson(document, overrideSchema, place), place);
    }
  }

  private change(draft: Draft, { components: patches = {}, ...fields }: Changes, at: JsonPath): void {
    const document: JsonDocument = this.document;
    if (fields.rotation && fields.angles) document.fail(at, 'give either a rotation or angles');
    const components = new Map(draft.components);
    for (const [key, patch] of Object.entries(patches)) {
      const place = [...at, 'components', key];
      const base = components.get(key);
      if (patch === null) {
        if (!components.delete(key)) document.fail(place, `there is no component "${key}" to remove`, 'not-found');
        continue;
      }
      if (!isMergeable(patch)) document.fail(place, `component "${key}" must be an object of properties`);
      const { $type: type = base?.type ?? key, ...given } = patch;
      checkReferences(document, given, place);
      const changes = mapReferences(given, (kind, target) => {
        if (kind === '$entity') this.references.push({ target, at: place });
        return { [kind]: kind === '$asset' ? tidyPath(target) : target };
      });
      if (typeof type !== 'string') document.fail([...place, '$type'], "a component's type must be a string");
      if (type === 'script' && typeof changes.module === 'string') changes.module = tidyPath(changes.module);
      const properties = merge(type === base?.type ? base?.properties : {}, changes) as ComponentData['properties'];
      components.set(key, { type, file: document.file, properties });
    }
    const turned = fields.rotation || fields.angles ? { rotation: undefined, angles: undefined } : {};
    this.drafts.set(draft.name, { ...draft, ...turned, ...fields, components });
  }

  private parentsFirst(): Drafts {
    const sorted: Drafts = new Map();
    for (const start of this.drafts.values()) {
      const chain = new Set<Draft>();
      for (
        let draft: Draft | undefined = start;
        draft && !sorted.has(draft.name);
        draft = this.drafts.get(draft.parent)
      ) {
        if (chain.has(draft))
          this.document.fail(['entities', draft.name], `entity "${draft.name}" is its own ancestor`);
        chain.add(draft);
      }
      for (const draft of [...chain].reverse()) sorted.set(draft.name, draft);
    }
    return sorted;
  }
}

/** Reads a `.prefab` and those that it nests. This holds valibot and jsonc-parser, so only builders use it. Any thread. */
export function compilePrefab(file: string, read: ReadPrefab): PrefabData {
  const unfolded = new Map<string, Drafts>();
  const unfold = (text: string | Uint8Array, chain: readonly string[]): Drafts => {
    const document = parseJson(text, chain[chain.length - 1], { uniqueKeys: true });
    return new Unfolding(document, (path, at) => {
      if (chain.includes(path)) document.fail(at, `there is a cycle among prefabs: ${[...chain, path].join(' → ')}`);
      if (chain.length === MAX_NESTING) document.fail(at, `prefabs nest at most ${MAX_NESTING} deep`, 'limit-exceeded');
      const drafts =
        unfolded.get(path) ??
        unfold(read(path) ?? document.fail(at, `there is no prefab "${path}"`, 'not-found'), [...chain, path]);
      unfolded.set(path, drafts);
      return drafts;
    }).run();
  };
  const drafts = unfold(read(file) ?? fail('not-found', `there is no prefab "${file}"`), [file]);
  const entities = [...drafts.values()].map((draft) => ({ ...draft, components: [...draft.components.values()] }));
  return { version: BUILT_PREFAB_VERSION, file, entities };
}
