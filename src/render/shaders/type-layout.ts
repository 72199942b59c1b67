import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import { intern } from '../../shared/identities.js';
import type { Declaration, Member } from './wgsl-parser.js';

/** Where a WGSL type's parts lie in a buffer. Vectors and matrices are arrays of scalars and of columns. */
export interface TypeLayout {
  /** For an array of no fixed length, with one element. */
  readonly size: number;
  readonly align: number;
  /** The type of every number in it, unless it holds a struct. */
  readonly scalar?: string;
  readonly element?: TypeLayout;
  /** 0 for an array of no fixed length. */
  readonly count?: number;
  readonly stride?: number;
  readonly members?: ReadonlyMap<string, { readonly offset: number; readonly layout: TypeLayout }>;
}

const MAX_DEPTH = 32;
const SUFFIXES: Record<string, string> = { f: 'f32', i: 'i32', u: 'u32', h: 'f16' };

function arrayOf(element: TypeLayout, count: number, align = element.align): TypeLayout {
  const stride = alignUp(element.size, element.align);
  return { size: stride * (count || 1), align, scalar: element.scalar, element, count, stride };
}

/** Works out sizes and whole numbers from a shader's declarations, by the rules of WGSL. */
export class TypeResolver {
  private readonly layouts = new Map<string, TypeLayout>();
  private readonly constants = new Map<string, number>();

  constructor(
    private readonly owner: string,
    private readonly declarations: ReadonlyMap<string, Declaration> = new Map(),
  ) {}

  /** The value of sums and products of literals and named constants. NaN for anything else. */
  integer(expression = '', depth = 0): number {
    const factor = (text: string): number => {
      const named = this.declarations.get(text);
      if (!named) return /^-?\d/.test(text) ? Number(text.replace(/[iu]$/, '')) : NaN;
      if (depth >= MAX_DEPTH || named.attributes.has('option')) return NaN;
      return intern(this.constants, text, () => this.integer(named.value, depth + 1));
    };
    const product = (term: string): number => term.split('*').reduce((result, text) => result * factor(text), 1);
    return expression.split(/\+|\b(?=-)/).reduce((sum, term) => sum + product(term), 0);
  }

  /** The type with aliases followed. */
  unalias(type: string, depth = 0): string {
    const alias = this.declarations.get(type);
    return alias?.kind === 'alias' && depth < MAX_DEPTH ? this.unalias(alias.value, depth + 1) : type;
  }

  layout(type: string, depth = 0): TypeLayout {
    const layout = this.layouts.get(type) ?? (depth < MAX_DEPTH ? this.measure(this.unalias(type), depth + 1) : null);
    if (!layout || !(layout.size > 0 && layout.size <= 2 ** 31)) {
      const rule = 'use numbers, vectors, matrices, structs, and arrays whose length is a plain constant';
      fail('shader-error', `${this.owner}: cannot lay out the type "${type}" in a buffer; ${rule}`);
    }
    this.layouts.set(type, layout);
    return layout;
  }

  struct(fields: readonly Member[], depth = 0): TypeLayout {
    const members = new Map<string, { offset: number; layout: TypeLayout }>();
    let size = 0;
    let align = 1;
    for (const { name, type, attributes } of fields) {
      const layout = this.layout(type, depth);
      const memberAlign = this.integer(attributes.get('align')?.[0] ?? `${layout.align}`);
      const offset = alignUp(size, memberAlign);
      members.set(name, { offset, layout });
      size = offset + this.integer(attributes.get('size')?.[0] ?? `${layout.size}`);
      align = Math.max(align, memberAlign);
    }
    return { size: alignUp(size, align), align, members };
  }

  private measure(type: string, depth: number): TypeLayout | undefined {
    const scalar = /^(?:atomic<)?([fiu]32|f16)>?$/.exec(type)?.[1];
    if (scalar) return scalar === 'f16' ? { size: 2, align: 2, scalar } : { size: 4, align: 4, scalar };

    const vector = /^(?:vec|mat([2-4])x)([2-4])(?:([fiuh])|<(\w+)>)$/.exec(type);
    if (vector) {
      const element = this.layout(vector[4] ?? SUFFIXES[vector[3]], depth);
      const column = arrayOf(element, Number(vector[2]), element.size * (vector[2] === '2' ? 2 : 4));
      return vector[1] ? arrayOf(column, Number(vector[1])) : column;
    }
    const array = /^array<(\w+(?:<.*>)?)(?:,([^,]+))?,?>$/.exec(type);
    if (array) {
      const count = array[2] ? this.integer(array[2]) : 0;
      return count >= 0 ? arrayOf(this.layout(array[1], depth), count) : undefined;
    }
    const declaration = this.declarations.get(type);
    return declaration?.kind === 'struct' ? this.struct(declaration.members, depth) : undefined;
  }
}
