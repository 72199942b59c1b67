import { findNodeAtLocation, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { type ErrorCode, fail } from '../errors.js';
import { decodeText } from './decode-text.js';

export const MAX_JSON_LENGTH = 16 * 1024 * 1024;
export const MAX_JSON_DEPTH = 128;

/** Keys and indices from the root of a document down to a value. */
export type JsonPath = readonly (string | number)[];

/** A parsed file that can say where each of its values stands. Any thread. */
export interface JsonDocument {
  readonly file: string;
  readonly value: unknown;
  /** `file:line:column` of the value, or of the nearest container that the file has. */
  locate(path: JsonPath): string;
  /** Throws an error that begins with the value's place. */
  fail(path: JsonPath, message: string, code?: ErrorCode): never;
}

const SYNTAX = { allowTrailingComma: true };

/** `file:line:column` of an offset in a text. */
export function placeIn(text: string, file: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `${file}:${lines.length}:${lines[lines.length - 1].length + 1}`;
}

/**
 * Reads JSON with comments and trailing commas, in any encoding that {@link decodeText} knows. Every key is only data,
 * `__proto__` too, and the last of a repeated key wins. This holds jsonc-parser, so keep it behind `import()`. Any thread.
 */
export function parseJson(input: string | Uint8Array, file: string): JsonDocument {
  if (input.length > MAX_JSON_LENGTH) {
    fail('limit-exceeded', `${file}: a JSON file may have at most ${MAX_JSON_LENGTH} bytes; split it up`);
  }
  const text = decodeText(input);
  const placeOf = (offset: number): string => placeIn(text, file, offset);

  const root: unknown[] = [];
  const containers: object[] = [root];
  let key = '';
  const add = (value: unknown): void => {
    const parent = containers[containers.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const open = (container: object, offset: number): void => {
    if (containers.length > MAX_JSON_DEPTH) {
      fail('limit-exceeded', `${placeOf(offset)}: values are nested more than ${MAX_JSON_DEPTH} deep`);
    }
    add(container);
    containers.push(container);
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => open({}, offset),
      onArrayBegin: (offset) => open([], offset),
      onObjectEnd: () => containers.pop(),
      onArrayEnd: () => containers.pop(),
      onObjectProperty: (name) => {
        key = name;
      },
      onLiteralValue: add,
      onError: (code, offset) => {
        const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        fail('invalid-file', `${placeOf(offset)}: not valid JSON: ${words.toLowerCase()}`);
      },
    },
    SYNTAX,
  );

  const locate = (path: JsonPath): string => {
    let node = parseTree(text, undefined, SYNTAX);
    for (const step of path) {
      const child = node && findNodeAtLocation(node, [step]);
      if (!child) break;
      node = child;
    }
    return placeOf(node?.offset ?? 0);
  };
  return {
    file,
    value: root[0],
    locate,
    fail: (path, message, code = 'invalid-file') => fail(code, `${locate(path)}: ${message}`),
  };
}
