import { Material, MaterialType, Shader, Texture } from 'heddle';
import { describe, expect, test, vi } from 'vitest';
import { codeOf, failure } from '../../support/errors.js';
import { shading, texels } from '../../support/shading.js';

const shaderWith = (declarations) =>
  new Shader({ name: 'test', source: shading(declarations, 'return vec4f();'), drawList: 'forward' });
const shader = shaderWith('@option const fancy: bool; @option const fog: bool; @option(0, 3) const layers: u32;');
const typeWith = (more) => new MaterialType({ name: 'test', shaders: [{ shader }], ...more });

describe('properties', () => {
  const type = typeWith({
    properties: {
      on: { type: 'bool' },
      offset: { type: 'int' },
      count: { type: 'uint', connection: { type: 'option', name: 'layers' } },
      'base.factor': { type: 'float', min: 0.5, max: 1 },
      scale: { type: 'vector2', defaultValue: [1, 2] },
      axis: { type: 'vector3' },
      plane: { type: 'vector4' },
      tint: { type: 'color' },
      mode: { type: 'enum', enumValues: ['a', 'b'] },
      map: { type: 'image' },
    },
  });
  const valuesOf = (material) => [...type.properties.keys()].map((id) => material.getPropertyValue(id));
  const DEFAULTS = [false, 0, 0, 0.5, [1, 2], [0, 0, 0], [0, 0, 0, 0], [1, 1, 1, 1], 'a', null];

  test('every type has a default', () => expect(valuesOf(new Material(type, { on: undefined }))).toEqual(DEFAULTS));

  test('setting says whether the value changed, and lists are copied both ways', () => {
    const material = new Material(type);
    const tint = new Float32Array([1, 0, 0]);
    expect([material.setPropertyValue('tint', tint), material.setPropertyValue('tint', [1, 0, 0, 1])]).toEqual([
      true,
      false,
    ]);
    tint[1] = 1;
    material.getPropertyValue('tint')[2] = 1;
    expect(material.getPropertyValue('tint')).toEqual([1, 0, 0, 1]);
  });

  test.each([
    ['on', 1],
    ['offset', 1.5],
    ['offset', 2 ** 31],
    ['count', -1],
    ['count', 4],
    ['base.factor', 2],
    ['base.factor', NaN],
    ['scale', [1, 2, 3]],
    ['axis', [1, 2, 1e39]],
    ['tint', '#ff0000'],
    ['mode', 'c'],
    ['map', 'file.png'],
    ['map', undefined],
  ])('%s refuses %j and nothing changes', (id, value) => {
    const material = new Material(type);
    expect(codeOf(() => material.setPropertyValue(id, value))).toBe('invalid-argument');
    expect(valuesOf(material)).toEqual(DEFAULTS);
  });

  test('an unknown id is named beside the known ones', async () => {
    expect((await failure(() => new Material(type, { colour: 1 }))).message).toMatch(
      /no property "colour"; it has on, /,
    );
  });

  test('a clone has the same values and goes its own way', () => {
    const original = new Material(type, { map: new Texture(texels(0, 0, 0, 0)) });
    original.setPropertyValue('offset', 3);
    const clone = original.clone();
    expect(valuesOf(clone)).toEqual(valuesOf(original));
    clone.setPropertyValue('offset', 4);
    expect(original.getPropertyValue('offset')).toBe(3);
    original.dispose();
    expect(codeOf(() => original.setPropertyValue('offset', 5))).toBe('disposed');
  });
});

describe('functors', () => {
  const properties = { a: { type: 'float' }, b: { type: 'float' } };

  test('one runs at compile, once, and only if a property that it declares has changed', () => {
    const seen = [];
    const type = typeWith({ properties, functors: [{ properties: ['a'], run: (c) => seen.push(c.get('a')) }] });
    const material = new Material(type, { b: 1 });
    material.setPropertyValue('a', 1);
    material.setPropertyValue('a', 2);
    expect(seen).toEqual([0]);
    material.compile();
    material.compile();
    expect(seen).toEqual([0, 2]);
  });

  test("one can set an editor's metadata for one material", () => {
    const run = (c) => c.setMetadata('b', { visibility: c.get('a') > 0 ? 'enabled' : 'hidden' });
    const type = typeWith({ properties, functors: [{ properties: ['a'], run }] });
    const visibilities = [1, 0].map((a) => new Material(type, { a }).metadata.get('b').visibility);
    expect(visibilities).toEqual(['enabled', 'hidden']);
  });

  test('one that throws changes nothing, and runs again at the next compile', () => {
    const run = vi.fn((c) => {
      c.enableShader('forward', c.get('a') === 0);
      if (c.get('a') === 1) throw new Error('no');
    });
    const material = new Material(typeWith({ properties, functors: [{ properties: ['a'], run }] }));
    const { compiled } = material;
    material.setPropertyValue('a', 1);
    expect(() => material.compile()).toThrow('no');
    expect(() => material.compile()).toThrow('no');
    expect(material.compiled).toBe(compiled);
  });

  test.each([
    [(c) => c.get('b'), /reads "b"/],
    [(c) => c.setConstant('c', 1), /sets "c"/],
    [(c) => c.setOption('fog', true), /sets the option "fog"/],
    [(c) => c.enableShader('shadow', true), /tag "shadow"/],
    [(c) => c.setRenderStates({ blend: 'over' }), /blend takes/],
    [(c) => c.setSortKey(0.5), /sort key/],
  ])('misuse %# is named', (run, message) => {
    expect(() => typeWith({ properties, functors: [{ properties: ['a'], run }] })).toThrow(message);
  });
});

test('a system option counts the shaders that have it, and an owned one is refused', () => {
  const type = typeWith({
    properties: { on: { type: 'bool', connection: { type: 'option', name: 'fancy' } } },
    functors: [{ properties: [], options: ['layers'], run() {} }],
    shaders: [{ shader }, { shader, drawList: 'transparent' }, { shader: shaderWith(''), drawList: 'shadow' }],
  });
  const material = new Material(type);
  expect([material.setSystemShaderOption('fog', true), material.setSystemShaderOption('absent', 1)]).toEqual([2, 0]);
  expect(codeOf(() => material.setSystemShaderOption('fancy', true))).toBe('invalid-operation');
  expect(codeOf(() => material.setSystemShaderOption('layers', 1))).toBe('invalid-operation');
  expect(codeOf(() => material.setSystemShaderOption('fog', 3))).toBe('invalid-argument');
});

test.each([
  [{ properties: { a: { type: 'matrix' } } }, /has the type "matrix"/],
  [{ properties: { a: { type: 'float', defaultValue: true } } }, /"a" takes a finite number/],
  [{ properties: { 'a.b': { type: 'float' }, a_b: { type: 'image' } } }, /two shader inputs named "a_b"/],
  [{ properties: { 'a: f32 } //': { type: 'float' } } }, /cannot name a shader input/],
  [{ constants: { a: 'f32 } fn' } }, /cannot lay out/],
  [{ properties: { a: { type: 'bool', connection: { type: 'option', name: 'x' } } } }, /no shader with the option "x"/],
  [{ functors: [{ properties: ['x'], run() {} }] }, /no property "x"/],
  [{ shaders: [{ shader }, { shader }] }, /two shaders tagged "forward"/],
  [{ shaders: [{ shader, drawList: '' }] }, /needs a drawList/],
  [{ shaders: Array.from({ length: 17 }, (_, i) => ({ shader, tag: `${i}` })) }, /number of shaders/],
  [{ shaders: [{ shader: shaderWith('@srg(material) var t: texture_2d<f32>;') }] }, /make "t"/],
])('bad material type %# is refused', (descriptor, message) => expect(() => typeWith(descriptor)).toThrow(message));
