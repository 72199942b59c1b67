import { Shader, ShaderResourceGroup } from 'heddle';
import { describe, expect, test } from 'vitest';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import { variantCode } from '../../../src/render/shaders/variant-code.js';
import { codeOf, failure } from '../../support/errors.js';

const MAIN = '@compute @workgroup_size(1) fn main() {}';
const make = (source, more = {}) => new Shader({ name: 'test.wgsl', source, ...more });
const withMain = (source, more = {}) => make(`${source}\n${MAIN}`, more);
const messageOf = async (action) => (await failure(action)).message;

describe('entry points', () => {
  const VERTEX = '@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }';
  const FRAGMENT = '@fragment fn f() {}';

  test('a vertex stage means a draw, and a compute stage a dispatch', () => {
    expect(make(VERTEX).isCompute).toBe(false);
    const shader = make('const N = 4u; @compute @workgroup_size(N * 2, 3) fn c() {}');
    expect([shader.isCompute, shader.workgroupSize]).toEqual([true, [8, 3, 1]]);
  });

  test.each([
    ['both', VERTEX + MAIN],
    ['only a fragment stage', FRAGMENT],
    ['none', 'const a = 1;'],
    ['two for one stage', `${VERTEX} ${VERTEX.replace('fn v', 'fn w')}`],
  ])('a shader with %s is refused', (_, source) => expect(codeOf(() => make(source))).toBe('shader-error'));

  test('named entry points leave out the others, and must exist', async () => {
    expect(make(VERTEX + MAIN, { entryPoints: { compute: 'main' } }).isCompute).toBe(true);
    expect(await messageOf(() => make(VERTEX, { entryPoints: { vertex: 'x' } }))).toMatch(/no @vertex function "x"/);
  });
});

describe('includes', () => {
  const base = { name: 'base', source: 'const one = 1;' };
  const middle = { name: 'middle', source: '#include "base"\nconst two = one + 1;', imports: [base] };

  test('each module comes in once, through any import, and a cycle ends', () => {
    const loop = { name: 'loop', source: '#include "loop"\n#include "test.wgsl"' };
    const shader = withMain('#include "middle"\n#include "base"\n#include "loop"', { imports: [middle, loop] });
    expect(shader.reflection.declarations.map(({ name }) => name)).toEqual(['main', 'two', 'one']);
  });

  test('a missing module is named with the line that asks for it, unless that is a comment', async () => {
    expect(await messageOf(() => withMain('\r\n\r\n#include "gone"'))).toMatch(/^test.wgsl:3: cannot include "gone"/);
    expect(withMain('/* /* */\n#include "gone"\n*/ // #include "gone"').isCompute).toBe(true);
  });

  test.each([
    ['const a = 1\nfn f() {}', 'inner:1: expected ";"'],
    ['\nfn f() { if (true) {\n}', 'inner:2: expected a "}"'],
    ['\n\nlet a = 1;', 'inner:3: expected a declaration'],
    ['\n/* open', 'inner:2: this comment is never closed'],
    ['struct S { a }', 'inner:1: expected ":"'],
    ['\nfn main() {}', 'inner:2: "main" is declared twice'],
    ['@srg(bindless) var t: texture_2d<f32>;', 'inner:1: "bindless" is not a frequency'],
  ])('a fault in %j is placed in the included file', async (source, message) => {
    expect(await messageOf(() => withMain('#include "inner"', { imports: [{ name: 'inner', source }] }))).toContain(
      message,
    );
  });

  test('a source cut short anywhere gives a shader or a named error', () => {
    const source = `enable f16; struct S { @size(16) a: array<vec2<f32>, 2>, } @option(a, b) const o: u32 = o_b;
      @srg(pass) var<uniform> s: S; @srg(view) var k: f32; @compute @workgroup_size(1) fn main() { var<function> x = s.a; }`;
    const codes = Array.from(source, (_, end) => codeOf(() => make(source.slice(0, end + 1))));
    expect(new Set(codes)).toEqual(new Set(['shader-error', undefined]));
  });

  test('a type that contains itself and an oversized source are refused', () => {
    expect(codeOf(() => withMain('struct S { s: S } @srg(pass) var s: S;'))).toBe('shader-error');
    expect(codeOf(() => withMain(' '.repeat(5 << 20)))).toBe('limit-exceeded');
  });

  test('constants that multiply without end, and too many inputs, are refused', () => {
    const many = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
    const powers = many(30, (i) => `const c${i + 1} = c${i} * c${i} * c${i} * c${i};`);
    expect(() => withMain(`const c0 = 2; ${powers} @srg(pass) var a: array<vec4f, c30>;`)).toThrow(/cannot lay out/);
    expect(() => withMain(many(513, (i) => `@srg(pass) var a${i}: f32;`))).toThrow(/513: .* at most 512 inputs/);
  });
});

describe('reflection', () => {
  test('offsets, sizes and bindings agree with wgsl_reflect', () => {
    const shader = withMain(`
      const COUNT = 3u;
      alias Color = vec3<f32>;
      struct Inner { a: f32, b: Color, c: vec2u }
      struct Outer {
        m: mat3x3f, x: i32, inner: Inner, list: array<Inner, COUNT>, @align(64) y: u32, @size(40) z: vec2i,
        n: mat3x2<f32>, o: mat2x4f, grid: array<array<vec3f, 2>, 2>, counter: atomic<u32>, h: vec3h,
      }
      @group(0) @binding(1) var<storage, read_write> fixed: Inner;
      @srg(pass) var<storage, read_write> outer: Outer;
      @srg(view) var<uniform> inner: Inner;
      @srg(draw) var gain: f32;
      @srg(draw) var nested: Inner;
      @srg(draw) var after: f32;
      @srg(scene) var image: texture_2d<f32>;`);
    const theirs = new WgslReflect(variantCode(shader.reflection, shader.variants.root)).getBindGroups();
    expect(shader.resources.map(({ name, group, entry }) => `${name} ${group} ${entry.binding}`)).toEqual([
      'fixed 0 1',
      'outer 0 0',
      'inner 0 2',
      'image 0 3',
      'heddle_draw 3 0',
    ]);
    for (const { name, group, entry, layout } of shader.resources) {
      const variable = theirs[group][entry.binding];
      expect(variable.name).toBe(name);
      if (!entry.buffer) continue;
      expect(layout().size).toBe(variable.size);
      const offsets = [...layout().members].map(([member, { offset }]) => [member, offset]);
      expect(offsets).toEqual(variable.members.map((member) => [member.name, member.offset]));
    }
  });

  test('a binding is visible only to the stages that reach it, and a local of the same name does not count', () => {
    const names = ['inVertex', 'inBoth', 'shadowed', 'member', 'position', 'afterLoop', 'initializer'];
    const shader = make(`${names.map((name) => `@srg(pass) var<uniform> ${name}: vec4f;`).join('\n')}
      struct S { member: f32 }
      fn helper(shadowed: f32) -> vec4f { return inBoth * shadowed * S().member; }
      @vertex fn v() -> @builtin(position) vec4f { let shadowed = 1.0; return inVertex + helper(shadowed); }
      @fragment fn f() {
        for (var afterLoop = 0; afterLoop < 1; afterLoop++) { helper(1.0); }
        let initializer = initializer + afterLoop;
      }`);
    expect(shader.resources.map(({ entry }) => entry.visibility)).toEqual([1, 3, 0, 0, 0, 2, 2]);
  });

  test('root constants are packed by name, with padding', () => {
    const shader = make(`struct Root { a: u32, m: mat2x3f } var<immediate> root: Root;
      @compute @workgroup_size(1) fn main() { _ = root.a; }`);
    const bytes = shader.packRootConstants({ a: 7, m: [1, 2, 3, 4, 5, 6] });
    expect(shader.rootConstantBytes).toBe(48);
    expect([bytes[0], ...new Float32Array(bytes.buffer, 16)]).toEqual([7, 1, 2, 3, 0, 4, 5, 6, 0]);
    expect(codeOf(() => withMain('').packRootConstants(1))).toBe('invalid-operation');
  });
});

describe('options', () => {
  const OPTIONS = `@option const a: bool = true; @option(low, mid, very-high) const b: u32 = b_very_high;
    @option(-2, 5) const c: i32; @option(3, 3) const d: u32 = 3;`;

  test('each takes ceil(log2(value count)) bits, and defaults to its first value', () => {
    const options = [...withMain(OPTIONS).options.values()];
    expect(options.map((option) => [option.bitOffset, option.bitCount, option.defaultIndex])).toEqual([
      [0, 1, 1],
      [1, 2, 2],
      [3, 3, 0],
      [6, 0, 0],
    ]);
  });

  test('a variant id is the key and a mask of what is specified', () => {
    expect(withMain(OPTIONS).variantId({ b: 'mid', c: 3 })).toEqual({ key: 0b101_01_0n, mask: 0b111_11_0n });
  });

  test.each([
    [{ e: true }, 'not-found'],
    [{ a: 1 }, 'invalid-argument'],
    [{ b: 'none' }, 'invalid-argument'],
    [{ c: 6 }, 'invalid-argument'],
    [{ c: 0.5 }, 'invalid-argument'],
  ])('setting %j fails', (values, code) => expect(codeOf(() => withMain(OPTIONS).variantId(values))).toBe(code));

  test.each([
    ['@option const a: bool; @option const a: bool;', 'declared twice'],
    ['@option @order(1) const a: bool; @option @order(1) const b: bool;', 'an @order of its own'],
    ['@option(0, 3) const a: u32; @option @bit_offset(1) const b: bool;', 'overlaps'],
    ['@option(0, 3) const a: u32 = 4;', 'not one of its values'],
    ['@option(x, y) const a: u32 = a_z;', 'not one of its values'],
    ['@option const a: f32 = 1.0;', 'must be a const'],
    ['@option(x, x) const a: u32;', 'must be a const'],
    [Array.from({ length: 129 }, (_, i) => `@option const o${i}: bool;`).join(''), '128 bits'],
  ])('bad declaration %# is refused', async (source, message) => {
    expect(await messageOf(() => withMain(source))).toContain(message);
  });
});

describe('the variant tree', () => {
  const OPTIONS = '@option @order(2) const c: bool; @option @order(0) const a: bool; @option @order(1) const b: bool;';
  const shader = withMain(OPTIONS, {
    variants: [
      { stableId: 1, options: { c: true } },
      { stableId: 2, options: { b: true } },
      { stableId: 3, options: { a: true, c: true } },
      { stableId: 4, options: { a: true, b: true } },
      { stableId: 5, options: { a: false, b: false, c: false } },
    ],
  });

  test.each([
    ['nothing qualifies: the root', { a: true }, 0, 3],
    ['an option that is not requested does not qualify', { a: false, b: false }, 0, 3],
    ['the most baked options win', { a: true, b: false, c: true }, 3, 1],
    ['a tie goes to the earliest last option', { b: true, c: true }, 2, 2],
    ['a tie of two goes the same way', { a: true, b: true, c: true }, 4, 1],
    ['all baked', { a: false, b: false, c: false }, 5, 0],
  ])('%s', (_, options, stableId, dynamicOptionCount) => {
    const flags = { isRoot: stableId === 0, isFullyBaked: dynamicOptionCount === 0 };
    expect(shader.findVariantStableId(shader.variantId(options))).toMatchObject({
      stableId,
      dynamicOptionCount,
      ...flags,
    });
  });

  test.each([[[0]], [[1, 1]], [[1.5]]])('the stable ids %j are refused', (ids) => {
    const variants = ids.map((stableId) => ({ stableId, options: {} }));
    expect(codeOf(() => withMain(OPTIONS, { variants }))).toBe('invalid-argument');
  });
});

describe('a shader resource group that knows its shader', () => {
  const shader = withMain(`struct S { a: f32, b: vec2u } @srg(pass) var<uniform> s: S;
    @srg(pass) var t: texture_2d<f32>; @srg(pass) var k: vec3f; @srg(view) var other: f32;`);

  test('is set by name or index, and keeps a copy', () => {
    const srg = new ShaderResourceGroup('pass', { shader });
    const value = [1, 2, 3];
    srg.set(srg.inputs.indexOf('k'), value);
    value[0] = 9;
    expect([srg.inputs, srg.get('k')]).toEqual([
      ['s', 't', 'k'],
      [1, 2, 3],
    ]);
  });

  test.each([
    ['other', 1, 'not-found'],
    [3, 1, 'not-found'],
    ['k', [1, 2], 'invalid-argument'],
    ['s', new Float32Array(3), 'invalid-argument'],
    ['s', { c: 1 }, 'invalid-argument'],
    ['s', { b: [1, -1] }, 'invalid-argument'],
    ['s', { a: '1' }, 'invalid-argument'],
    ['t', 1, 'invalid-argument'],
  ])('refuses %j = %j and changes nothing', (input, value, code) => {
    const srg = new ShaderResourceGroup('pass', { shader });
    expect(codeOf(() => srg.set(input, value))).toBe(code);
    expect(srg.inputs.map((name) => srg.get(name))).toEqual([undefined, undefined, undefined]);
  });

  test('cannot be bindless', () => expect(codeOf(() => new ShaderResourceGroup('bindless'))).toBe('unsupported'));
});
