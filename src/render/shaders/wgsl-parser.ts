// Reads only module-scope declarations and the names that they mention; the device's compiler checks the rest.
// wgsl_reflect 1.6 was rejected: it is 43 KB gzipped and takes 23 ms to import. A test compares the two.
import type { ShaderSource } from './shader-source.js';

/** Arguments by attribute name, each without white space. */
export type Attributes = ReadonlyMap<string, readonly string[]>;

export interface Member {
  readonly name: string;
  /** Without white space. Empty where the source gives none. */
  type: string;
  readonly attributes: Attributes;
}

export interface Declaration extends Member {
  /** The keyword: `var`, `const`, `fn`, `struct` and so on. */
  readonly kind: string;
  /** Offsets in the source of its first attribute, of its keyword, and just past its end. */
  readonly start: number;
  readonly keywordStart: number;
  end: number;
  /** Address space and access mode. */
  space: readonly string[];
  value: string;
  readonly members: Member[];
  /** The module-scope names that it mentions, which leaves out locals and members. */
  references: { name: string; offset: number }[];
}

export const DIRECTIVE = /^(enable|requires|diagnostic)$/;
const KEYWORD = /^(var|const|override|alias|struct|fn|const_assert|enable|requires|diagnostic)$/;
const NAME = /^[a-z_\u0080-\uffff]/i;

function findReferences(tokens: string[], offsets: number[], first: number, end: number): Declaration['references'] {
  const references: Declaration['references'] = [];
  // Oldest first. A name that is declared again stays where it is, since the outer one outlives the inner.
  const locals: string[] = [];
  const inScope = new Set<string>();
  const declare = (name: string): void => {
    if (!inScope.has(name)) locals.push(name);
    inScope.add(name);
  };
  // For each open block or `for` statement: the number of locals outside it.
  const scopes: { localCount: number; isFor: boolean }[] = [];
  // A local is in scope only after its initializer, as in `let view = view.position;`.
  let declared = '';
  for (let index = first; index < end; index++) {
    const token = tokens[index];
    const previous = tokens[index - 1];
    if (token === '{' || token === 'for') {
      scopes.push({ localCount: locals.length, isFor: token === 'for' });
    } else if (token === '}') {
      const block = scopes.pop();
      const outermost = scopes.at(-1)?.isFor ? scopes.pop() : block;
      for (const name of locals.splice(outermost?.localCount ?? 0)) inScope.delete(name);
    } else if (token === ';' && declared) {
      declare(declared);
      declared = '';
    } else if (token === 'let' || token === 'var' || token === 'const') {
      index += tokens[index + 1] === '<' ? 4 : 1;
      declared = tokens[index];
    } else if (previous === '@') {
      // These two take words of the language, such as `position` and `linear`.
      if (token === 'builtin' || token === 'interpolate') while (index < end && tokens[index] !== ')') index++;
    } else if (previous !== '.' && NAME.test(token)) {
      if (scopes.length === 0 && tokens[index + 1] === ':') declare(token);
      else if (!inScope.has(token)) references.push({ name: token, offset: offsets[index] });
    }
  }
  return references;
}

/** The module-scope declarations of WGSL that has no comments. */
export function parseDeclarations(source: ShaderSource): Declaration[] {
  const tokens: string[] = [];
  const offsets: number[] = [];
  for (const match of source.text.matchAll(/[\w\u0080-\uffff]+|\S/g)) {
    tokens.push(match[0]);
    offsets.push(match.index);
  }
  let index = 0;

  const expected = (what: string, at: number): never =>
    source.fail(offsets[Math.min(at, tokens.length - 1)], `expected ${what}`);
  const accept = (token: string): boolean => tokens[index] === token && ++index > 0;
  const readName = (): string => (NAME.test(tokens[index] ?? '') ? tokens[index++] : expected('a name', index));

  /** Joins tokens up to the first of `ends` that lies outside the brackets given. */
  function readUntil(ends: string, opening = '(', closing = ')'): string {
    let text = '';
    for (let depth = 0; depth > 0 || !ends.includes(tokens[index]); index++) {
      const token = tokens[index] ?? '@';
      if ('@{};'.includes(token) || KEYWORD.test(token)) expected(`"${ends[0]}"`, index - 1);
      depth += opening.includes(token) ? 1 : closing.includes(token) ? -1 : 0;
      text += token;
    }
    return text;
  }

  function readList(end: string): string[] {
    const items: string[] = [];
    while (!accept(end)) {
      items.push(readUntil(`${end},`));
      accept(',');
    }
    return items;
  }

  function readAttributes(): Attributes {
    const attributes = new Map<string, string[]>();
    while (accept('@')) attributes.set(readName(), accept('(') ? readList(')') : []);
    return attributes;
  }

  function skipFunction(keyword: number): void {
    let depth = 0;
    while (tokens[index] !== '}' || depth > 1) {
      if (index >= tokens.length || tokens[index] === 'fn') expected('a "}" that closes this function', keyword);
      depth += tokens[index] === '{' ? 1 : tokens[index] === '}' ? -1 : 0;
      index++;
    }
    index++;
  }

  const declarations: Declaration[] = [];
  while (index < tokens.length) {
    if (accept(';')) continue;
    const start = offsets[index];
    const attributes = readAttributes();
    const keyword = index++;
    const kind = tokens[keyword];
    if (!KEYWORD.test(kind)) expected(`a declaration, but found "${kind ?? ''}"`, keyword);
    const space = kind === 'var' && accept('<') ? readList('>') : [];
    const name = DIRECTIVE.test(kind) || kind === 'const_assert' ? '' : readName();
    const first = index;
    const members: Member[] = [];
    let type = '';
    let value = '';
    if (kind === 'fn') {
      skipFunction(keyword);
    } else if (kind === 'struct') {
      if (!accept('{')) expected('"{"', index);
      while (!accept('}')) {
        const member = { attributes: readAttributes(), name: readName() };
        members.push({ ...member, type: accept(':') ? readUntil(',}', '(<', ')>') : expected('":"', index) });
        accept(',');
      }
    } else {
      if (accept(':')) type = readUntil(';=');
      accept('=');
      value = readUntil(';');
      index++;
    }
    const references = kind === 'struct' ? [] : findReferences(tokens, offsets, first, index);
    const span = { start, keywordStart: offsets[keyword], end: offsets[index - 1] + 1 };
    declarations.push({ kind, name, attributes, space, type, value, members, references, ...span });
  }
  return declarations;
}
