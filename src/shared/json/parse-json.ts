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

export interface JsonOptions {
  /** Refuses an object that has one key twice. Otherwise the last wins. */
  uniqueKeys?: boolean;
}

const SYNTAX = { allowTrailingComma: true };
const SAVE_AS_UTF8 = 'save the file as UTF-8';

/** Western text has at most two accented letters in a row. Other code pages, read as Windows-1252, give longer runs or signs. */
const isNotWestern = (run: string): boolean => !/^[À-ÖØ-öø-ÿ]{2}$/.test(run);

/** `file:line:column` of an offset in a text. */
export function placeIn(text: string, file: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `${file}:${lines.length}:${lines[lines.length - 1].length + 1}`;
}

/**
 * Reads JSON with comments and trailing commas, in any encoding that {@link decodeText} knows. Every key is only data,
 * `__proto__` too. This holds jsonc-parser, so keep it behind `import()`. Any thread.
 */
export function parseJson(input: string | Uint8Array, file: string, { uniqueKeys }: JsonOptions = {}): JsonDocument {
  if (input.length > MAX_JSON_LENGTH) {
    fail('limit-exceeded', `${file}: a JSON file may have at most ${MAX_JSON_LENGTH} bytes; split it up`);
  }
  let isGuessed = false;
  const text = decodeText(input, () => {
    isGuessed = true;
  });
  const placeOf = (offset: number): string => placeIn(text, file, offset);

  const checkLetters = (value: unknown, offset: number): void => {
    const run = isGuessed && typeof value === 'string' && value.match(/\P{ASCII}{2,}/gu)?.find(isNotWestern);
    if (run)
      fail('invalid-file', `${placeOf(offset)}: "${run.slice(0, 20)}" is in an unknown code page; ${SAVE_AS_UTF8}`);
  };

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
      onObjectProperty: (name, offset) => {
        checkLetters(name, offset);
        if (uniqueKeys && Object.hasOwn(containers[containers.length - 1], name)) {
          fail(
            'invalid-file',
            `${placeOf(offset)}: ${JSON.stringify(name)} stands twice in one object; rename or remove one`,
          );
        }
        key = name;
      },
      onLiteralValue: (value, offset) => {
        checkLetters(value, offset);
        add(value);
      },
      onError: (code, offset) => {
        const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        fail(
          'invalid-file',
          `${placeOf(offset)}: not valid JSON: ${words.toLowerCase()}${isGuessed ? `; ${SAVE_AS_UTF8}` : ''}`,
        );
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
