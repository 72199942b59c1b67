import { Shader, ShaderResourceGroup, Texture } from 'heddle';
import { describe, expect, test } from 'vitest';
import { IDLE_FRAMES } from '../../../src/render/shaders/srg-binder.js';
import { BufferPool } from '../../../src/rhi/buffers/buffer-pool.js';
import { BufferUsage } from '../../../src/rhi/usage.js';
import { codeOf, failure } from '../../support/errors.js';
import { submit } from '../../support/gpu.js';
import { shading, texels, useShading } from '../../support/shading.js';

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
