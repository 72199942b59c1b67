import * as v from 'valibot';
import {
  access,
  layoutEntry,
  list,
  pipelineState,
  sampler,
  text,
  useOptions,
  view,
  whole,
  wholeUpTo,
  word,
} from './descriptor-schemas.js';
import type { Manifest } from './manifest.js';

const MAX_SCOPES = 4096;
const MAX_OBJECTS = 65_536;
/** Of the uses, query pools and lists of a scope, and of the entries of a bind group. */
const MAX_MEMBERS = 256;
/** A list is decoded whole, into some twenty times the memory of its words. */
const MAX_LIST_BYTES = 16 << 20;

const extent = v.strictTuple([whole, whole]);

const binding = v.variant('type', [
  v.object({ type: v.literal('buffer'), object: whole, offset: whole, size: whole }),
  v.object({ type: v.literal('image'), object: whole, view }),
  v.object({ type: v.literal('sampler'), descriptor: sampler }),
]);

const object = v.variant('kind', [
  v.object({ kind: v.literal('buffer'), name: text, size: whole, usage: whole, contents: extent }),
  v.object({
    kind: v.literal('image'),
    name: text,
    ...v.entriesFromList(['width', 'height', 'depth', 'sampleCount', 'usage', 'residentMipLevel'], whole),
    mipLevels: wholeUpTo(15),
    arraySize: wholeUpTo(2048),
    format: word,
    dimension: word,
    isCubemap: v.boolean(),
    viewFormats: list(word, 2),
    contents: v.array(extent),
  }),
  v.object({ kind: v.literal('bind group'), name: text, layout: whole, bindings: list(binding, MAX_MEMBERS) }),
  v.object({
    kind: v.literal('pipeline'),
    name: text,
    shader: whole,
    layouts: list(whole, 8),
    rootConstantBytes: whole,
    state: pipelineState,
  }),
  v.object({ kind: v.literal('query pool'), name: text, count: whole }),
]);

const scope = v.object({
  id: text,
  group: whole,
  itemCount: whole,
  uses: list(v.object({ attachment: text, usage: word, options: useOptions }), MAX_MEMBERS),
  queries: list(v.object({ object: whole, first: whole, last: whole, access }), MAX_MEMBERS),
  lists: list(
    v.object({ commands: v.strictTuple([whole, wholeUpTo(MAX_LIST_BYTES)]), constants: extent }),
    MAX_MEMBERS,
  ),
});

const manifest: v.GenericSchema = v.object({
  adapter: text,
  shaders: list(v.string(), MAX_OBJECTS),
  layouts: list(list(layoutEntry, MAX_MEMBERS), MAX_OBJECTS),
  objects: list(object, MAX_OBJECTS),
  attachments: list(v.object({ id: text, lifetime: word, object: whole, slot: v.optional(whole) }), MAX_OBJECTS),
  scopes: list(scope, MAX_SCOPES),
  culled: list(v.object({ id: text, reason: v.string() }), MAX_OBJECTS),
});

/** The manifest without unknown members, or else the first way in which the value is none, or is past its limits. */
export function parseManifest(value: unknown): Manifest | string {
  const result = v.safeParse(manifest, value, { abortEarly: true });
  if (result.success) return result.output as Manifest;
  const [issue] = result.issues;
  const message = issue.message.replace(/^./, (letter) => letter.toLowerCase());
  return `${v.getDotPath(issue) ?? 'the manifest'}: ${message}`.slice(0, 200);
}
