import { fail, messageOf } from '../../shared/errors.js';
import { decodeText } from '../../shared/json/decode-text.js';
import type { LoadContext } from '../load-context.js';

const GLB_MAGIC = 0x46546c67;
const JSON_CHUNK = 0x4e4f534a;
const BINARY_CHUNK = 0x004e4942;

/** What is often found under a model's name in place of the model. */
const IMPOSTORS: readonly [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer; run `git lfs pull`'],
  [/^</, 'it is HTML or XML, perhaps an error page'],
  [/^PK/, 'it is a zip archive; unpack it first'],
  [/^Kaydara FBX/, 'it is FBX; export it as glTF 2.0'],
];

/** A file's JSON, not yet checked, and a GLB's binary chunk. */
export interface Container {
  json: Record<string, unknown>;
  binary?: Uint8Array;
}

function occurrences(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) count++;
  return count;
}

function parseJson(bytes: Uint8Array, context: LoadContext): Record<string, unknown> {
  const start = decodeText(bytes.subarray(0, 4096)).trimStart();
  if (!start.startsWith('{')) {
    const reason = IMPOSTORS.find(([pattern]) => pattern.test(start))?.[1] ?? 'it is neither GLB nor a JSON object';
    fail(
      'invalid-file',
      `not a glTF file: ${bytes[0] === 0x1f && bytes[1] === 0x8b ? 'it is gzipped; unpack it first' : reason}`,
    );
  }
  const text = decodeText(bytes);
  // Two bytes of JSON can become hundreds in memory, and running out of it cannot be caught. A node has up to four lists.
  context.check('objects', Math.max(occurrences(text, '{'), occurrences(text, '[') / 4), 'its JSON');
  // Some exporters pad a GLB's JSON with zeros in place of spaces.
  let end = text.length;
  while (text.charCodeAt(end - 1) === 0) end--;
  try {
    return JSON.parse(text.slice(0, end));
  } catch (cause) {
    return fail(
      'invalid-file',
      `its JSON is truncated or damaged (${messageOf(cause).replace(/[\p{C}\s]+/gu, ' ')})`,
      cause,
    );
  }
}

function parseGlb(bytes: Uint8Array, view: DataView, context: LoadContext): Container {
  const truncated = (needed: number): never =>
    fail('invalid-file', `the file is truncated: it has ${bytes.length} bytes of at least ${needed}`);
  if (bytes.length < 20) truncated(20);
  const version = view.getUint32(4, true);
  if (version !== 2) fail('unsupported', `it is GLB version ${version}; convert it to glTF 2.0`);
  const chunks = new Map<number, Uint8Array>();
  // The chunks' own lengths decide, since exporters get the header's total wrong.
  let offset = 12;
  while (offset + 8 <= bytes.length && !(chunks.has(JSON_CHUNK) && chunks.has(BINARY_CHUNK))) {
    if (chunks.has(JSON_CHUNK) && offset >= view.getUint32(8, true)) break;
    const end = offset + 8 + view.getUint32(offset, true);
    if (end > bytes.length) truncated(end);
    const type = view.getUint32(offset + 4, true);
    if (type === JSON_CHUNK || type === BINARY_CHUNK) chunks.set(type, bytes.subarray(offset + 8, end));
    offset = end;
  }
  if (!chunks.has(BINARY_CHUNK) && view.getUint32(8, true) > bytes.length) truncated(view.getUint32(8, true));
  const json = chunks.get(JSON_CHUNK) ?? fail('invalid-file', 'the GLB has no JSON chunk');
  return { json: parseJson(json, context), binary: chunks.get(BINARY_CHUNK) };
}

/** Opens a `.glb` or a `.gltf`, told apart by content. */
export function parseContainer(bytes: Uint8Array, context: LoadContext): Container {
  if (bytes.length === 0) fail('invalid-file', 'the file is empty');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return bytes.length >= 4 && view.getUint32(0, true) === GLB_MAGIC
    ? parseGlb(bytes, view, context)
    : { json: parseJson(bytes, context) };
}
