import { Shader, ShaderResourceGroup, Texture } from 'heddle';
import { describe, expect, test, vi } from 'vitest';
import { IDLE_FRAMES } from '../../../src/render/shaders/srg-binder.js';
import { BufferPool } from '../../../src/rhi/buffers/buffer-pool.js';
import { BufferUsage } from '../../../src/rhi/usage.js';
import { codeOf, failure } from '../../support/errors.js';
import { submit } from '../../support/gpu.js';
import { FORMATS, shading, texels, useShading } from '../../support/shading.js';

const rig = useShading();
const make = (declarations, body, more = {}) =>
  new Shader({ name: 'test.wgsl', source: shading(declarations, body), ...more });

function srgOf(values, frequency = 'pass') {
  const srg = new ShaderResourceGroup(frequency);
  for (const [name, value] of Object.entries(values)) srg.set(name, value);
  srg.compile();
  return srg;
}

describe('shader resource groups', () => {
  const tinted = make('@srg(pass) var tint: vec4f;', 'return tint;');
  const sampled = make(
    '@srg(pass) var image: texture_2d<f32>; @srg(pass) var s: sampler;',
    'return textureSample(image, s, in.uv);',
  );

  test('constants of every form reach the shader from several groups', async () => {
    const shader = make(
      `struct Part { pad: f32, value: vec3f } struct View { parts: array<Part, 2>, m: mat3x3f }
       @srg(view) var<uniform> view: View; @srg(pass) var first: u32; @srg(pass) var part: Part; @srg(pass) var unset: f32;
       @srg(scene) var<storage> list: array<f32>; @srg(draw) var last: f32;`,
      'return vec4f(view.parts[1].value.z + unset, view.m[2].y + f32(first), part.value.y + last, list[arrayLength(&list) - 1]) / 255.0;',
    );
    const srgs = [
      srgOf({ view: { parts: [{}, { value: [0, 0, 10] }], m: [0, 0, 0, 0, 0, 0, 0, 20, 0] } }, 'view'),
      srgOf({ first: true, part: { value: new Float32Array([0, 30, 0]) }, unknown: 1 }),
      srgOf({ list: new Float32Array(new SharedArrayBuffer(12)).fill(40, 2) }, 'scene'),
      srgOf({ last: 3 }, 'draw'),
    ];
    const program = await rig.baked(shader);
    expect(program.groups).toEqual([0, 3]);
    expect(await rig.draw(program, srgs)).toEqual([10, 21, 33, 40]);
    srgs[2].set('list', Float32Array.of(50)).compile();
    expect((await rig.draw(program, srgs))[3]).toBe(50);
  });

  test('a change shows after compile, in the same bind group, and an equal value uploads nothing', async () => {
    const program = await rig.baked(tinted);
    const srg = srgOf({ tint: [1, 0, 0, 1] });
    const group = rig.shaders.bindGroup(program, 0, [srg]);
    srg.set('tint', [0, 1, 0, 1]);
    expect(await rig.draw(program, [srg])).toEqual([255, 0, 0, 255]);
    srg.compile();
    expect(await rig.draw(program, [srg])).toEqual([0, 255, 0, 255]);

    const { calls } = rig.gpu.rhi.devices[0];
    srg.set('tint', [0, 1, 0, 1]).set('another', 1).compile();
    expect(rig.shaders.bindGroup(program, 0, [srg])).toBe(group);
    expect(rig.gpu.rhi.devices[0].calls).toBe(calls);
  });

  test('a number that goes back to what it was shows, though another shader uploaded the one between', async () => {
    const GAIN = '@srg(pass) var<uniform> gain: f32;';
    const first = await rig.baked(make(GAIN, 'return vec4f(gain);'));
    const second = await rig.baked(make(`${GAIN} @srg(pass) var more: f32;`, 'return vec4f(gain + more);'));
    const srg = new ShaderResourceGroup('pass');
    for (const [program, gain] of [
      [first, 1],
      [second, 0],
      [first, 1],
    ]) {
      srg.set('gain', gain).compile();
      expect((await rig.draw(program, [srg]))[0]).toBe(255 * gain);
    }
  });

  test('an earlier group takes over a name when it gains it, and gives it back when that is unset', async () => {
    const program = await rig.baked(tinted);
    const srgs = [srgOf({ other: 1 }), srgOf({ tint: [1, 0, 0, 1] }, 'scene')];
    for (const tint of [undefined, [0, 1, 0, 1], undefined]) {
      srgs[0].set('tint', tint).compile();
      expect(await rig.draw(program, srgs)).toEqual(tint ? [0, 255, 0, 255] : [255, 0, 0, 255]);
    }
  });

  test('one name with different types in two shaders is packed for each', async () => {
    const srg = srgOf({ s: { a: 1, b: 0 } });
    for (const members of ['a: f32, b: f32', 'b: f32, a: f32']) {
      const shader = make(`struct S { ${members} } @srg(pass) var<uniform> s: S;`, 'return vec4f(s.a, s.b, 0, 0);');
      expect(await rig.draw(await rig.baked(shader), [srg])).toEqual([255, 0, 0, 0]);
    }
  });

  test('an input with no value is named, unless it is optional or no stage reaches it', async () => {
    const program = await rig.baked(sampled);
    expect((await failure(rig.draw(program))).message).toMatch(/"test.wgsl" has no value for its input "image"/);
    expect((await failure(rig.draw(program, [srgOf({ image: 1 })]))).message).toMatch(/"image" takes an image/);

    const kinds = [
      '2d<f32>',
      '2d_array<u32>',
      '3d<i32>',
      '1d<f32>',
      'cube<f32>',
      'depth_2d_array',
      'depth_cube',
      'multisampled_2d<f32>',
    ];
    const optional = make(
      `${kinds.map((kind, i) => `@srg(pass, optional) var t${i}: texture_${kind};`).join('')}
       @srg(pass, optional) var<storage> list: array<vec4f>; @srg(pass) var unused: texture_2d<f32>;`,
      `${kinds.map((_, i) => `_ = textureDimensions(t${i});`).join('')} return list[0] + textureLoad(t0, vec2i(), 0) + 0.2;`,
    );
    expect(await rig.draw(await rig.baked(optional))).toEqual([51, 51, 51, 51]);
  });

  test('a Texture first seen as a frame records is uploaded for the next, followed through a resize, and freed once idle', async () => {
    const program = await rig.baked(sampled);
    const texture = new Texture(texels(1, 2, 3, 4));
    const srgs = [srgOf({ image: texture, s: { magFilter: 'nearest' } })];
    rig.gpu.rhi.beginFrame();
    rig.gpu.rhi.beginRecording();
    const { handle } = rig.shaders.bindGroup(program, 0, srgs);
    rig.gpu.rhi.endFrame();
    rig.shaders.textures.update();
    expect(await rig.draw(program, srgs)).toEqual([1, 2, 3, 4]);

    texture.update(texels(5, 6, 7, 8, 9, 10, 11, 12));
    rig.shaders.textures.update();
    expect(await rig.draw(program, srgs, { width: 2 })).toEqual([5, 6, 7, 8, 9, 10, 11, 12]);

    const current = rig.shaders.bindGroup(program, 0, srgs);
    for (let frame = 0; frame < 2 * IDLE_FRAMES; frame++) {
      expect(rig.shaders.bindGroup(program, 0, srgs)).toBe(current);
      rig.shaders.endFrame();
    }
    expect(codeOf(() => rig.gpu.rhi.handles.get(handle, 'bind group'))).toBe('stale-handle');
    for (let frame = 0; frame < 2 * IDLE_FRAMES; frame++) rig.shaders.endFrame();
    rig.shaders.textures.update();
    expect(rig.shaders.textures.pool.resources.size).toBe(0);
  });

  test('two images that take turns make two bind groups in all', async () => {
    const program = await rig.baked(sampled);
    const images = [0, 1].map(() => rig.targets.createImage({ width: 1, format: 'rgba8unorm' }));
    const srg = new ShaderResourceGroup('pass');
    const groups = [0, 1, 0, 1].map((turn) => {
      srg.set('image', images[turn]).compile();
      return rig.shaders.bindGroup(program, 0, [srg]);
    });
    expect(new Set(groups).size).toBe(2);
  });

  test('a compute shader writes to a range of a buffer', async () => {
    const source = `@srg(pass) var<storage, read_write> out: array<u32>; @srg(pass) var value: u32;
      @compute @workgroup_size(1) fn main() { out[0] = value; }`;
    const program = await rig.shaders.resolve(rig.shaders.stateOf(new Shader({ name: 'fill', source })));
    const buffer = new BufferPool(rig.gpu.rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size: 260 });
    const group = rig.shaders.bindGroup(program, 0, [srgOf({ out: { buffer, offset: 256 }, value: 77 })]);
    submit(rig.gpu.rhi, (encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(program.pipeline.nativeOn(0));
      pass.setBindGroup(0, group.nativeOn(0));
      pass.dispatchWorkgroups(1);
      pass.end();
    });
    expect((await buffer.read())[256]).toBe(77);
  });
});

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
