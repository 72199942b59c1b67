import { Shader } from 'heddle';
import { describe, expect, test, vi } from 'vitest';
import { codeOf, failure } from '../../support/errors.js';
import { FORMATS, shading, useShading } from '../../support/shading.js';

const rig = useShading();
const make = (declarations, body, more = {}) =>
  new Shader({ name: 'test.wgsl', source: shading(declarations, body), ...more });

describe('variants', () => {
  // `count` straddles two words of the key, and the sampling needs the branch on `lit` to be uniform.
  const OPTIONS = `@option const lit: bool = false; @option(a, b, c) const mode: u32 = mode_b;
    @option(-8, 100) @bit_offset(30) const count: i32 = 7; @option const idle: bool;
    @srg(pass, optional) var image: texture_2d<f32>; @srg(pass) var s: sampler;`;
  const BODY = `var red = 0.0; if lit { red = 100.0 + textureSample(image, s, in.uv).r; }
    return vec4f(red, f32(mode), f32(count + 10), f32(mode == mode_c)) / 255.0;`;

  /** Waits for every pipeline that a first request starts when it does not wait. */
  async function compileAll(stateId) {
    const create = vi.spyOn(rig.gpu.rhi, 'createRenderPipeline');
    expect(rig.shaders.resolve(stateId, { formats: FORMATS })).toBeInstanceOf(Promise);
    await Promise.all(create.mock.results.map(({ value }) => value.ready));
    create.mockRestore();
  }

  test('the root draws what the baked variant will, for every request, while that compiles', async () => {
    const shader = make(OPTIONS, BODY);
    const stateId = rig.shaders.stateOf(shader);
    await compileAll(stateId);

    const roots = new Set();
    for (const [options, expected] of [
      [{ lit: true, mode: 'c', count: 93 }, [100, 2, 103, 1]],
      [{ mode: 0, count: -8 }, [0, 0, 2, 0]],
    ]) {
      const root = rig.shaders.resolve(stateId, { formats: FORMATS, options });
      expect(root).toMatchObject({ isRoot: true, isFullyBaked: false });
      roots.add(root.pipeline);
      const baked = await rig.baked(shader, {}, options);
      expect(baked).toMatchObject({ isRoot: false, isFullyBaked: true });
      expect([await rig.draw(root), await rig.draw(baked)]).toEqual([expected, expected]);
      expect(rig.shaders.resolve(stateId, { formats: FORMATS, options })).toBe(baked);
    }
    expect(roots.size).toBe(1);
  });

  test('a listed variant stands in before the root', async () => {
    const shader = make(OPTIONS, BODY, { variants: [{ stableId: 9, options: { lit: true } }] });
    const stateId = rig.shaders.stateOf(shader, { options: { lit: true } });
    await compileAll(stateId);
    const program = rig.shaders.resolve(stateId, { formats: FORMATS, options: { count: 20 } });
    expect(program).toMatchObject({ isRoot: false, isFullyBaked: false });
    expect(await rig.draw(program)).toEqual([100, 1, 30, 0]);
  });

  test('waiting compiles only the baked variant, and an option that nothing reads or has compiles none', async () => {
    const shader = make(OPTIONS, BODY);
    const create = vi.spyOn(rig.gpu.rhi, 'createRenderPipeline');
    await rig.baked(shader);
    await rig.baked(shader, { options: { idle: true, count: 7 } }, { foreign: 3, mode: 'b' });
    expect(create).toHaveBeenCalledTimes(1);
    create.mockRestore();
  });

  test('a pass sets only the options that the state leaves open', async () => {
    const program = await rig.baked(make(OPTIONS, BODY), { options: { count: 1 } }, { count: 2, lit: true });
    expect(await rig.draw(program)).toEqual([100, 1, 11, 0]);
  });

  test('an option in a constant expression has no root, so its baked variant is awaited', async () => {
    const shader = make('@option(1, 4) const n: u32 = 2;', 'var list: array<f32, n>; return vec4f(list[0] + 1.0);');
    const program = await rig.shaders.resolve(rig.shaders.stateOf(shader), { formats: FORMATS });
    expect(program.isFullyBaked).toBe(true);
  });
});

describe('states', () => {
  const plain = make('', 'return vec4f(0.4);');

  test('equal states share a number, whatever the order of their fields', () => {
    const ids = [
      { renderStates: { cullMode: 'none', blend: 'additive' } },
      { renderStates: { blend: 'additive', cullMode: 'none' }, topology: 'triangle-list' },
      { topology: 'line-list' },
    ].map((state) => rig.shaders.stateOf(plain, state));
    expect(ids).toEqual([0, 0, 1]);
    expect(codeOf(() => rig.shaders.stateOf(plain, { renderStates: { cull: 'none' } }))).toBe('invalid-argument');
  });

  test('mirroring swaps the front face, and a pass can override a state', async () => {
    const stateId = rig.shaders.stateOf(plain);
    const draw = async (mirrored, renderStates) =>
      rig.draw(await rig.shaders.resolve(stateId, { formats: FORMATS, mirrored, renderStates }));
    expect(await draw(false)).toEqual([102, 102, 102, 102]);
    expect(await draw(true)).toEqual([0, 0, 0, 0]);
    expect(await draw(true, { cullMode: 'none', blend: 'additive' })).toEqual([102, 102, 102, 0]);
  });

  test('a depth bias is dropped for lines, which WebGPU would refuse', async () => {
    const stateId = rig.shaders.stateOf(plain, { topology: 'line-list', renderStates: { depthBias: 2 } });
    const program = await rig.shaders.resolve(stateId, { formats: { ...FORMATS, depthFormat: 'depth32float' } });
    expect(program.pipeline.isReady).toBe(true);
  });

  test('a layout that a module gives is used whole, and left to its owner to bind', async () => {
    const entries = [0, 1].map((binding) => ({ binding, visibility: 2, buffer: { type: 'read-only-storage' } }));
    const module = { name: 'objects', source: '@group(1) @binding(1) var<storage> a: vec4f;', layouts: { 1: entries } };
    const program = await rig.baked(make('#include "objects"', 'return a;', { imports: [module] }));
    expect(program.pipeline.layouts[1]).toBe(rig.gpu.rhi.bindGroupLayout(entries));
    expect(program.groups).toEqual([]);
  });

  test('a compile error gives the file and line, then and ever after', async () => {
    const module = {
      name: 'lib/broken.wgsl',
      source:
        'diagnostic(off,\r\nderivative_uniformity);\r\n/*\r\n*/ @srg(pass)\r\nvar a: f32;\r\nfn f() -> f32 { return a + nothing; }',
    };
    const shader = make('@option\nconst o: bool;\n#include "lib/broken.wgsl"', 'return vec4f(f());', {
      imports: [module],
    });
    const error = await failure(rig.baked(shader));
    expect(error.code).toBe('shader-error');
    expect(error.message).toMatch(/^lib\/broken.wgsl:6: .*nothing/);
    expect(await failure(() => rig.baked(shader))).toBe(error);
  });

  test("a disposed shader's pipelines go at the end of the frame", async () => {
    const shader = make('', 'return vec4f();');
    const stateId = rig.shaders.stateOf(shader);
    const { pipeline } = await rig.baked(shader);
    shader.dispose();
    rig.shaders.endFrame();
    expect(codeOf(() => pipeline.nativeOn(0))).toBe('stale-handle');
    expect(codeOf(() => rig.shaders.resolve(stateId, { formats: FORMATS }))).toBe('stale-handle');
    expect(codeOf(() => rig.shaders.stateOf(shader))).toBe('disposed');
  });
});
