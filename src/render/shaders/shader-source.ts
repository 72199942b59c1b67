import { fail } from '../../shared/errors.js';

/** WGSL that shaders bring in with `#include "NAME"`. Plain data; any thread. */
export interface ShaderModule {
  /** What `#include` and error messages call it. */
  readonly name: string;
  readonly source: string;
  /** The modules that it may include. Their own imports count too. */
  readonly imports?: readonly ShaderModule[];
  /** Layouts, by group index, to use in place of reflection. Whoever gives one also makes its bind groups. */
  readonly layouts?: Readonly<Record<number, readonly GPUBindGroupLayoutEntry[]>>;
}

const MAX_SOURCE_LENGTH = 4 * 1024 * 1024;

export const INCLUDE = /^[ \t]*#include[ \t]*"([^"\n]*)"/gm;

/** The source with `\n` for every line break and without comments. Each line keeps its number. */
export function stripComments({ name, source }: ShaderModule): string {
  if (typeof source !== 'string') fail('invalid-argument', `the source of shader "${name}" must be WGSL text`);
  const text = source.replace(/^\uFEFF/, '').replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, '\n');
  // A quoted name may hold `//`, as a URL does.
  const marks = /"[^"\n]*"|\/\/.*|\/\*/g;
  const nestedMarks = /\/\*|\*\//g;
  let result = '';
  let from = 0;
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    if (mark[0][0] === '"') continue;
    result += text.slice(from, mark.index);
    nestedMarks.lastIndex = marks.lastIndex;
    for (let depth = mark[0] === '/*' ? 1 : 0; depth > 0; marks.lastIndex = nestedMarks.lastIndex) {
      const nested = nestedMarks.exec(text);
      if (!nested) fail('shader-error', `${name}:${countLines(result)}: this comment is never closed`);
      depth += nested[0] === '/*' ? 1 : -1;
    }
    from = marks.lastIndex;
    result += ` ${lineBreaksOf(text.slice(mark.index, from))}`;
  }
  return result + text.slice(from);
}

export const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, '');

const countLines = (text: string): number => lineBreaksOf(text).length + 1;

/** A shader and all that it includes as one text. Order does not matter in WGSL, so modules follow one another. */
export class ShaderSource {
  readonly text: string = '';
  readonly layouts: Record<number, readonly GPUBindGroupLayoutEntry[]> = {};
  private readonly files: { name: string; lineCount: number }[] = [];

  constructor(root: ShaderModule) {
    const known = new Set([root]);
    for (const module of known) for (const imported of module.imports ?? []) known.add(imported);

    const included = new Set([root]);
    for (const module of included) {
      if (this.text.length + module.source?.length > MAX_SOURCE_LENGTH) {
        fail('limit-exceeded', `shader "${root.name}" and its includes exceed ${MAX_SOURCE_LENGTH} characters`);
      }
      const text = stripComments(module);
      const body = text.replace(INCLUDE, (_, name: string, offset: number) => {
        const found = [...known].find((candidate) => candidate.name === name);
        if (!found) {
          const place = `${module.name}:${countLines(text.slice(0, offset))}`;
          fail('not-found', `${place}: cannot include "${name}": no such module is among the shader's imports`);
        }
        included.add(found);
        return '';
      });
      this.text += `${body}\n`;
      this.files.push({ name: module.name, lineCount: countLines(body) });
      Object.assign(this.layouts, module.layouts);
    }
  }

  /** `file:line` for a line of the joined text, counted from 1. */
  locate(line: number): string {
    for (const { name, lineCount } of this.files) {
      if (line <= lineCount) return `${name}:${line}`;
      line -= lineCount;
    }
    return `${this.files[0].name} (generated code)`;
  }

  fail(offset: number, message: string): never {
    return fail('shader-error', `${this.locate(countLines(this.text.slice(0, offset)))}: ${message}`);
  }
}
