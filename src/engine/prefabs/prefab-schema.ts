import * as v from 'valibot';
import { isRecord } from './prefab-data.js';

const numbers = (count: number) => v.pipe(v.array(v.number()), v.length(count, `expected ${count} numbers`));
/** valibot's `record` drops names such as "constructor", so tables are walked by hand. */
export const table = v.custom<Record<string, unknown>>(isRecord, 'expected an object');

const changeable = {
  position: v.optional(numbers(3)),
  rotation: v.optional(numbers(4)),
  angles: v.optional(numbers(3)),
  scale: v.optional(v.union([v.number(), numbers(3)], 'expected a number or 3 numbers')),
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
