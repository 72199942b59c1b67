import {
  BloomPass,
  createMaterial,
  createMaterialLoader,
  createSurfaceType,
  linearColor,
  loadEnvironment,
  loadTexture,
  Material,
  MaterialAsset,
  MaterialType,
  Pass,
  Shader,
  standardMaterialType,
  Texture,
  ToneMappingPass,
} from 'heddle';
import { expect, it } from 'vitest';
import { codeOf, failure } from '../support/errors.js';

const pixel = { width: 1, height: 1, pixels: new Uint8Array(4) };
const typeWith = (gain) => new MaterialType({ name: 't', properties: { gain }, shaders: [] });

it.each([
  [/no option 'flipY'/, () => new Texture(pixel, { flipY: true })],
  [/no option 'colorSpace'/, () => new Texture({ ...pixel, colorSpace: 'linear' })],
  [/no option 'wrapS'/, () => new Texture(pixel, { sampler: { wrapS: 'repeat' } })],
  [/magFilter .* "point"/, () => new Texture(pixel, { sampler: { magFilter: 'point' } })],
  [/filters to be linear/, () => new Texture(pixel, { sampler: { minFilter: 'nearest', maxAnisotropy: 4 } })],
  [/no option 'srgb'/, () => loadTexture('a.png', { srgb: true })],
  [/no option 'blur'/, () => loadEnvironment('a.hdr', { blur: 1 })],
  [/no option 'folder'/, () => createMaterialLoader({ folder: '.' })],
  [/no option 'code'/, () => new Shader({ name: 's', code: '' })],
  [/cullMode is "both"/, () => new Shader({ name: 's', source: '', renderStates: { cullMode: 'both' } })],
  [/no option 'default'/, () => typeWith({ type: 'float', default: 1 })],
  [/"ShaderOption"/, () => typeWith({ type: 'bool', connection: { type: 'ShaderOption', name: 'o' } })],
  [/no option 'vertex'/, () => createSurfaceType({ name: 's', vertex: '' })],
  [/takes a MaterialType/, () => new Material({ baseColor: [1, 0, 0] })],
  [/takes an object of options/, () => createMaterial([1, 0, 0])],
  [/no option 'clearValue'/, () => new Pass({ name: 'P', slots: [{ name: 'S', type: 'output', clearValue: 0 }] })],
  [/no option 'samples'/, () => new Pass({ name: 'P', images: [{ name: 'I', samples: 4 }] })],
  [/threshold .* is 0/, () => new BloomPass({ name: 'B', threshold: 0 })],
  [/no option 'toneMapping'/, () => new ToneMappingPass({ name: 'T', look: { toneMapping: 'agx' } })],
  [/runsWhen/, () => new Pass({ name: 'P', runsWhen: true })],
])('what would be ignored is refused: %s', async (message, make) => {
  expect(await failure(make)).toMatchObject({ code: 'invalid-argument', message: expect.stringMatching(message) });
});

it('assigning to a material, or to a value that materials share, throws', () => {
  const type = standardMaterialType();
  const asset = new MaterialAsset({ type, values: { baseColor: [1, 0, 0] } });
  expect(() => Object.assign(createMaterial(), { roughness: 1 })).toThrow(TypeError);
  expect(() => type.properties.get('baseColor').defaultValue.fill(0)).toThrow(TypeError);
  expect(() => asset.values.baseColor.fill(0)).toThrow(TypeError);
});

it('a hex colour is decoded from sRGB, and anything else is refused', () => {
  expect(linearColor('#Ff8008')).toEqual([1, expect.closeTo(0.21586, 5), expect.closeTo(0.002428, 6)]);
  expect(linearColor(0xff8008)).toEqual(linearColor('#ff8008'));
  for (const bad of ['red', '#f80', '#ff800080', -1, 0.5, 2 ** 24, undefined])
    expect(codeOf(() => linearColor(bad))).toBe('invalid-argument');
});
