import { type GenericSchema, type InferOutput, safeParse } from 'valibot';
import type { JsonDocument, JsonPath } from './parse-json.js';

/**
 * The document's value, or the part of it at `path`, checked against a schema. The first mismatch is an error with
 * file, line and column. This holds valibot, so keep it behind `import()`. Any thread.
 */
export function validateJson<Schema extends GenericSchema>(
  document: JsonDocument,
  schema: Schema,
  path: JsonPath = [],
): InferOutput<Schema> {
  const part = path.reduce((value, step) => (value as Record<string, unknown> | undefined)?.[step], document.value);
  const result = safeParse(schema, part, { abortEarly: true });
  if (result.success) return result.output;

  const [issue] = result.issues;
  const place = [...path, ...(issue.path ?? []).map((step) => step.key as string | number)];
  const name = place.length > 0 ? JSON.stringify(place.join('.')) : 'the file';
  if (issue.input === undefined) return document.fail(place, `${name} is missing`);
  if (issue.expected === 'never') return document.fail(place, `${name} is not a known field`);
  const message = issue.message.replace(/^./, (letter) => letter.toLowerCase()).replace(/\s+/g, ' ');
  return document.fail(place, `${name}: ${message.slice(0, 300)}`);
}
