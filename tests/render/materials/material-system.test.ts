import { Material, MaterialType, Shader, Texture } from 'heddle';
import { expect, test, vi } from 'vitest';
import { MaterialSystem } from '../../../src/render/materials/material-system.js';
import { codeOf, failure } from '../../support/errors.js';
import { ROW_WGSL, shading, texels, useShading } from '../../support/shading.js';

const rig = useShading();
const shaderOf = (declarations, body) =>
  new Shader({ name: 'test', source: shading(declarations, body), drawList: 'forward' });

const lit = shaderOf(
  '@option const invert: bool; @option const dim: bool;',
  `var color = materialConstants(in.row).tint * sample_map(in.uv);
   if invert { color = 1.0 - color; }
   return select(color, color * 0.2, dim);`,
);
const type = new MaterialType({
  name: 'tinted',
  properties: {
    tint: { type: 'color' },
    map: { type: 'image' },
    invert: { type: 'bool', connection: { type: 'option', name: 'invert' } },
  },
  shaders: [
    { shader: lit },
    { shader: lit, drawList: 'transparent', enabled: false },
    { shader: new Shader({ name: 'depth', source: ROW_WGSL }), drawList: 'shadow' },
  ],
  functors: [
    {
      properties: ['tint'],
      run(context) {
        const isOpaque = context.get('tint')[3] === 1;
        context.enableShader('forward', isOpaque);
        context.enableShader('transparent', !isOpaque);
        context.setRenderStates({ blend: isOpaque ? undefined : 'additive' }, 'transparent');
        context.setSortKey(isOpaque ? 0 : -5);
      },
    },
  ],
});
const acquire = (values) => rig.materials.acquire(new Material(type, values));
const listsOf = ({ bucket }) => bucket.items.map(({ drawList, sortKey }) => `${drawList} ${sortKey}`);

function cost(action) {
  const device = rig.gpu.rhi.devices[0];
  const { calls, uploadedBytes } = device;
  action();
  rig.materials.update();
  return { calls: device.calls - calls, bytes: device.uploadedBytes - uploadedBytes };
}

test('10,000 materials that differ only in values share a bucket and a pipeline, and a change is one small upload', async () => {
  const create = vi.spyOn(rig.gpu.rhi, 'createRenderPipeline');
  const first = acquire({ tint: [0, 0, 1] });
  const { handle } = first.bucket.bindGroup;
  expect(await rig.drawMaterial(first)).toEqual([0, 0, 255, 255]);
  const bindings = Array.from({ length: 10_000 }, (_, i) =>
    acquire({ tint: [(i % 100) / 255, Math.floor(i / 100) / 255, 0] }),
  );
  expect(cost(() => {}).calls).toBe(1);
  expect(new Set(bindings.map(({ bucket }) => bucket))).toEqual(new Set([first.bucket]));
  expect(first.bucket.bindGroup.handle).toBe(handle);
  expect(await rig.drawMaterial(bindings[9876])).toEqual([76, 98, 0, 255]);
  expect(await rig.drawMaterial(first)).toEqual([0, 0, 255, 255]);

  expect(cost(() => {})).toEqual({ calls: 0, bytes: 0 });
  expect(cost(() => bindings[5].material.setPropertyValue('tint', [1, 1, 0]))).toEqual({ calls: 1, bytes: 16 });
  expect(rig.materials.bucketChanges).toBe(0);
  const scattered = bindings.filter((_, i) => i % 101 === 0);
  expect(cost(() => scattered.map(({ material }) => material.setPropertyValue('tint', [1, 0, 1]))).calls).toBe(8);
  for (const index of [0, 3, 50, 99]) expect(await rig.drawMaterial(scattered[index])).toEqual([255, 0, 255, 255]);
  expect(await rig.drawMaterial(bindings[5])).toEqual([255, 255, 0, 255]);
  expect(create).toHaveBeenCalledTimes(1);
  create.mockRestore();
});

test('making a material transparent moves it to another bucket, and back', async () => {
  const [binding, other] = [acquire({}), acquire({})];
  binding.material.setPropertyValue('tint', [1, 0, 0, 0.5]);
  expect(binding.bucket).toBe(other.bucket);
  expect(await rig.drawMaterial(binding)).toEqual([255, 0, 0, 0]);
  expect(rig.materials.bucketChanges).toBe(1);
  expect([listsOf(binding), listsOf(other)]).toEqual([
    ['transparent -5', 'shadow -5'],
    ['forward 0', 'shadow 0'],
  ]);
  expect([binding.bucket.id, binding.bucket.bindGroup]).toEqual([1, other.bucket.bindGroup]);

  binding.material.setPropertyValue('tint', [1, 0, 0]);
  rig.materials.update();
  expect(binding.bucket).toBe(other.bucket);
  expect(acquire({ invert: true }).bucket.id).toBe(1);
});

test('a pass sets system options but not owned ones, and a material overrides the pass', async () => {
  const binding = acquire({ tint: [1, 0, 0] });
  const options = { dim: true, invert: true };
  expect(await rig.drawMaterial(binding, { options })).toEqual([51, 0, 0, 51]);
  binding.material.setSystemShaderOption('dim', false);
  binding.material.setPropertyValue('invert', true);
  expect(await rig.drawMaterial(binding, { options })).toEqual([0, 255, 255, 0]);
});

test('every kind of property and a constant from a functor reach the shader', async () => {
  const shader = shaderOf(
    '',
    `let m = materialConstants(in.row);
     return vec4f(f32(m.on) + f32(m.i + 10) + m.v2.y, f32(m.u) + m.v3.z, m.v4.w + m.twice[1].y + m.group_f,
       f32(m.mode == mode_b) + f32(has_map) * 2.0 + sampleLevel_map(in.uv, 0).g * 100.0) / 255.0;`,
  );
  const types = { on: 'bool', i: 'int', u: 'uint', v2: 'vector2', v3: 'vector3', v4: 'vector4', 'group.f': 'float' };
  const properties = Object.fromEntries(Object.entries(types).map(([id, type]) => [id, { type }]));
  const all = new MaterialType({
    name: 'all',
    properties: {
      ...properties,
      mode: { type: 'enum', enumValues: ['a', 'b'] },
      map: { type: 'image', fallback: [0, 0.5, 0] },
    },
    constants: { twice: 'mat2x2f' },
    shaders: [{ shader }],
    functors: [{ properties: ['u'], run: (c) => c.setConstant('twice', [0, 0, 0, c.get('u') * 2]) }],
  });
  const values = { on: true, i: -3, u: 20, v2: [0, 2], v3: [0, 0, 3], v4: [0, 0, 0, 4], 'group.f': 5, mode: 'b' };
  expect(await rig.drawMaterial(rig.materials.acquire(new Material(all, values)))).toEqual([10, 23, 49, 51]);
});

test('materials with different textures share pipelines, and a shader that reads none shares one with the untextured', async () => {
  const bindings = [null, texels(9, 0, 0, 9), texels(0, 7, 0, 7)].map((source) =>
    acquire({ map: source && new Texture(source) }),
  );
  const states = (item) => bindings.map(({ bucket }) => bucket.items[item].stateId('triangle-list'));
  expect([states(0), states(1)]).toEqual([
    [0, 1, 1],
    [2, 2, 2],
  ]);
  expect(await rig.drawMaterial(bindings[1])).toEqual([9, 0, 0, 9]);
  expect(await rig.drawMaterial(bindings[2])).toEqual([0, 7, 0, 7]);
});

test('equal textures and samplers share bindings, and too many textures are named', async () => {
  const ids = Array.from({ length: 17 }, (_, i) => `t${i}`);
  const many = new MaterialType({
    name: 'many',
    properties: Object.fromEntries(ids.map((id) => [id, { type: 'image' }])),
    shaders: [{ shader: shaderOf('', `return ${ids.map((id) => `sample_${id}(in.uv)`).join(' + ')};`) }],
  });
  const textures = ids.map(() => new Texture(texels(1, 2, 3, 4)));
  const binding = rig.materials.acquire(new Material(many, Object.fromEntries(ids.map((id, i) => [id, textures[i]]))));
  const error = await failure(rig.drawMaterial(binding));
  expect(error.code).toBe('limit-exceeded');
  expect(error.message).toMatch(/"many", with the images t0, .* 17 sampled textures in its fragment stage.* allows 16/);

  binding.material.setPropertyValue('t16', textures[0]);
  expect(await rig.drawMaterial(binding)).toEqual([17, 34, 51, 68]);
  expect((await rig.programOf(binding)).pipeline.layouts[2].entries.filter(({ sampler }) => sampler)).toHaveLength(1);
});

test.each([
  ['releasing the last user', (binding) => rig.materials.release(binding), 0],
  ['disposing of the material', (binding) => binding.material.dispose(), 1],
])('%s frees its textures and bind group', (_, end, rowBuffers) => {
  const binding = acquire({ map: new Texture(texels(1, 2, 3, 4)) });
  const { handle } = binding.bucket.bindGroup;
  rig.materials.release(rig.materials.acquire(binding.material));
  rig.materials.update();
  expect(rig.shaders.textures.pool.resources.size).toBe(1);
  end(binding);
  rig.materials.update();
  expect([rig.shaders.textures.pool.resources.size, rig.materials.pool.resources.size]).toEqual([0, rowBuffers]);
  expect(codeOf(() => rig.gpu.rhi.handles.get(handle, 'bind group'))).toBe('stale-handle');
});

test('a disposed material draws nothing and cannot be acquired', () => {
  const binding = acquire({});
  const before = rig.materials.bucketChanges;
  binding.material.dispose();
  rig.materials.update();
  expect([binding.bucket.items, rig.materials.bucketChanges]).toEqual([[], before + 1]);
  expect(codeOf(() => rig.materials.acquire(binding.material))).toBe('disposed');
});

test('rows are used again, and a released material is no longer watched', () => {
  acquire({});
  const rows = new Set();
  for (let round = 0; round < 100; round++) {
    const binding = acquire({});
    rows.add(binding.row);
    rig.materials.release(binding);
    rig.materials.update();
    expect(binding.material.observers).toEqual([]);
  }
  expect(rows).toEqual(new Set([1]));
});

test('two renderers each see a change to one material', () => {
  const second = new MaterialSystem(rig.shaders);
  const material = new Material(type);
  const bindings = [rig.materials, second].map((system) => system.acquire(material));
  material.setPropertyValue('tint', [1, 1, 1, 0]);
  for (const system of [rig.materials, second]) system.update();
  expect(bindings.map((binding) => listsOf(binding)[0])).toEqual(['transparent -5', 'transparent -5']);
  second.dispose();
});
