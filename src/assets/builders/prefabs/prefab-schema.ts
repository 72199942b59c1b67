import * as v from 'valibot';
import type { JsonDocument, JsonPath } from '../../../shared/json/parse-json.js';
import { isRecord } from '../../formats/prefab-data.js';

const finite = v.pipe(v.number(), v.finite());
const numbers = (count: number) => v.pipe(v.array(finite), v.length(count, `expected ${count} numbers`));
/** valibot's `record` drops names such as "constructor", so tables are walked by hand. */
const table = v.custom<Record<string, unknown>>(isRecord, 'expected an object');

const changeable = {
  position: v.optional(numbers(3)),
  rotation: v.optional(numbers(4)),
  angles: v.optional(numbers(3)),
  scale: v.optional(v.union([finite, numbers(3)], 'expected a number or 3 numbers')),
  active: v.optional(v.boolean()),
  components: v.optional(table),
};

export const fileSchema = v.strictObject({ version: v.number(), entities: table });
export const overrideSchema = v.strictObject(changeable);
export const entitySchema = v.strictObject({
  ...changeable,
  parent: v.optional(v.string()),
  prefab: v.optional(v.string()),
  overrides: v.optional(table),
});

export type Changes = v.InferOutput<typeof overrideSchema>;

/** Keys that begin with `$` are Heddle's, so that a misspelt one is no plain data, and a later version can add more. */
export function checkReferences(document: JsonDocument, value: unknown, at: JsonPath): void {
  if (typeof value === 'number' && !Number.isFinite(value)) document.fail(at, 'this number is too large');
  if (typeof value !== 'object' || !value) return;
  const entries = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  for (const [key, item] of entries) {
    if (typeof key === 'number' || !key.startsWith('$')) checkReferences(document, item, [...at, key]);
    else if (!['$entity', '$asset'].includes(key) || typeof item !== 'string' || entries.length > 1)
      document.fail([...at, key], 'a key with $ must be a reference: { "$entity": name } or { "$asset": path }');
  }
}
