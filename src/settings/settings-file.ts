import { type Node, parseTree } from 'jsonc-parser';
import { type ErrorCode, fail } from '../shared/errors.js';
import { checkFileVersion } from '../shared/json/check-version.js';
import { decodeText } from '../shared/json/decode-text.js';
import { parseJson, placeIn } from '../shared/json/parse-json.js';
import { fitsInteger, type Value } from './value.js';

export type { Node };

const SETTINGS_VERSION = 1;
/** At the top of a merge patch, this key gives the file's version, and is no setting. */
export const VERSION_KEY = '$version';

/** The keys and values of an object in the order they were written, repeats included. */
export const membersOf = (node: Node): [string, Node][] =>
  (node.children ?? []).map(({ children = [] }) => [children[0].value, children[1]]);

/** A syntax tree. Plain values would lose what settings need: repeated keys, `32.0`, and 64-bit integers. */
export class SettingsFile {
  readonly root: Node;
  private readonly text: string;

  /** `path` is undefined for text that came from no file. */
  constructor(
    input: string | Uint8Array,
    readonly name: string,
    readonly path?: string,
  ) {
    this.text = decodeText(input);
    if (this.text.trim() === '') fail('invalid-file', `${name}:1:1: it is empty; write {} for no settings`);
    // Also for its limits and its located errors.
    checkFileVersion(parseJson(input, name), SETTINGS_VERSION, { key: VERSION_KEY, isOptional: true });
    this.root = parseTree(this.text, undefined, { allowTrailingComma: true }) as Node;
  }

  fail(node: Node, message: string, code: ErrorCode = 'invalid-file'): never {
    return fail(code, `${placeIn(this.text, this.name, node.offset)}: ${message}`);
  }

  scalarOf(node: Node): Value {
    if (node.type !== 'number') return node.value;
    const spelling = this.text.slice(node.offset, node.offset + node.length);
    if (/^-?\d{1,20}$/.test(spelling) && fitsInteger(BigInt(spelling))) return BigInt(spelling);
    return Number.isFinite(node.value) ? node.value : this.fail(node, 'this number is too large for a float');
  }
}
