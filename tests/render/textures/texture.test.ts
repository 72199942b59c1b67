import { Material, MaterialType, Shader, Texture } from 'heddle';
import { describe, expect, test, vi } from 'vitest';
import { TextureSystem } from '../../../src/render/textures/texture-system.js';
import { codeOf, failure } from '../../support/errors.js';
import { useGpu } from '../../support/gpu.js';
import { shading, texels, useShading } from '../../support/shading.js';

describe('in a material', () => {
  const rig = useShading();
  const shader = new Shader({ name: 'map', source: shading('', 'return sample_map(in.uv);'), drawList: 'forward' });
  const type = new MaterialType({
    name: 'map',
    properties: { map: { type: 'image', fallback: [1, 0, 1] } },
    shaders: [{ shader }],
  });
  const bind = (map) => rig.materials.acquire(new Material(type, { map }));
  const FALLBACK = [255, 0, 255, 255];

  test('an update shows, at any size, with no change of bucket or handle', async () => {
    const texture = new Texture(texels(1, 2, 3, 4));
    const binding = bind(texture);
    const { handle } = binding.bucket.bindGroup;
    expect(await rig.drawMaterial(binding)).toEqual([1, 2, 3, 4]);
    const [image] = rig.shaders.textures.pool.resources;
    texture.update(texels(5, 6, 7, 8));
    expect(await rig.drawMaterial(binding)).toEqual([5, 6, 7, 8]);
    expect([...rig.shaders.textures.pool.resources]).toEqual([image]);

    texture.update(texels(10, 0, 0, 0, 30, 0, 0, 0));
    expect(await rig.drawMaterial(binding, { width: 2 })).toEqual([10, 0, 0, 0, 30, 0, 0, 0]);
    expect([image.isDisposed, rig.materials.bucketChanges, binding.bucket.bindGroup.handle]).toEqual([true, 0, handle]);
  });

  test('mipmaps are generated in linear light, taken as given, or left out', async () => {
    const stripes = Uint8Array.of(255, 255, 255, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255);
    const [red] = await rig.drawMaterial(bind(new Texture({ width: 4, height: 1, pixels: stripes })));
    expect(Math.abs(red - 64)).toBeLessThanOrEqual(1);
    const levels = [stripes, new Uint8Array(8), Uint8Array.of(9, 9, 9, 9)];
    expect(await rig.drawMaterial(bind(new Texture({ ...texels(...stripes), pixels: levels })))).toEqual([9, 9, 9, 9]);
    expect(await rig.drawMaterial(bind(new Texture(texels(...stripes), { mipmaps: false })))).toEqual([0, 0, 0, 255]);
  });

  test('a disposed texture is freed, and its material shows the fallback', async () => {
    const texture = new Texture(texels(1, 2, 3, 4));
    const binding = bind(texture);
    const [image] = rig.shaders.textures.pool.resources;
    texture.dispose();
    expect(await rig.drawMaterial(binding)).toEqual(FALLBACK);
    expect(image.isDisposed).toBe(true);
    expect(codeOf(() => texture.update())).toBe('disposed');
    expect(codeOf(() => bind(texture))).toBe('invalid-argument');
  });

  test('the fallback shows while a loader runs, unless the frame waits', async () => {
    let finish = (_) => {};
    const loader = vi.fn(() => new Promise((resolve) => (finish = resolve)));
    const binding = bind(new Texture(loader));
    expect(rig.materials.update()).toBeUndefined();
    expect(await rig.draw(await rig.programOf(binding), [], { binding })).toEqual(FALLBACK);
    const drawn = rig.drawMaterial(binding);
    finish(texels(1, 2, 3, 4));
    expect(await drawn).toEqual([1, 2, 3, 4]);
    expect(loader.mock.calls).toEqual([[rig.gpu.rhi.devices[0].features]]);
  });

  test('a loader replaces an image, but not one that was given after it began', async () => {
    const texture = new Texture(texels(1, 1, 1, 1));
    const binding = bind(texture);
    texture.update(async () => texels(2, 2, 2, 2));
    expect(await rig.drawMaterial(binding)).toEqual([2, 2, 2, 2]);
    texture.update(async () => texels(3, 3, 3, 3));
    rig.materials.update();
    texture.update(texels(4, 4, 4, 4));
    expect(await rig.drawMaterial(binding)).toEqual([4, 4, 4, 4]);
    expect(await rig.drawMaterial(binding)).toEqual([4, 4, 4, 4]);
  });

  test.each([
    ['a loader that fails', () => Promise.reject(new Error('bad bytes')), 'invalid-file'],
    [
      'a format that the device lacks',
      { width: 4, height: 4, format: 'bc1-rgba-unorm', pixels: new Uint8Array(8) },
      'unsupported',
    ],
    ['a size past the limit', { width: 8193, height: 1 }, 'limit-exceeded'],
  ])('%s fails one frame that waits, by name, and otherwise warns', async (_, source, code) => {
    const binding = bind(new Texture(source, { name: 'wood' }));
    expect(await failure(rig.drawMaterial(binding))).toMatchObject({
      code,
      message: expect.stringContaining('"wood"'),
    });
    expect(await rig.drawMaterial(binding)).toEqual(FALLBACK);

    await rig.shaders.textures.acquire(new Texture(source, { name: 'stone' })).loading;
    rig.materials.update();
    expect(rig.gpu.warnings.splice(0)).toEqual([expect.stringContaining('"stone"')]);
  });

  test('a format that cannot be filtered is a warning, not a WebGPU error', async () => {
    const binding = bind(new Texture({ width: 1, height: 1, format: 'rgba32float', pixels: new Float32Array(4) }));
    expect(await rig.drawMaterial(binding)).toEqual(FALLBACK);
    expect(rig.gpu.warnings.splice(0)).toEqual([expect.stringContaining('"map" cannot filter')]);
  });

  test('images that frames draw into are listed as outputs, through a resize, until released', async () => {
    const texture = new Texture({ width: 1, height: 1, format: 'rgba8unorm' });
    const image = rig.targets.createImage({ width: 1, format: 'rgba8unorm' });
    const [target, borrowed, plain] = [texture, new Texture(image), new Texture(texels(0, 0, 0, 0))].map(bind);
    const mirror = rig.shaders.textures.acquire(texture);
    texture.update({ width: 2, height: 1, format: 'rgba8unorm' });
    rig.materials.update();
    mirror.image.write(Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8));
    expect(await rig.drawMaterial(target, { width: 2 })).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    const handles = ({ outputs }) => outputs.map(({ handle }) => handle);
    expect([target.bucket, borrowed.bucket, plain.bucket].map(handles)).toEqual([
      [mirror.image.handle],
      [image.handle],
      [],
    ]);

    rig.materials.release(borrowed);
    rig.materials.update();
    expect([handles(rig.materials), image.isDisposed]).toEqual([[mirror.image.handle], false]);
  });

  test("a region uploads only its rows, leaves the caller's array alone, and reaches a later renderer", async () => {
    const pixels = new Uint8Array(9);
    const texture = new Texture({ width: 3, height: 3, format: 'r8unorm', pixels }, { mipmaps: false });
    const mirror = rig.shaders.textures.acquire(texture);
    const device = rig.gpu.rhi.devices[0];
    const { uploadedBytes } = device;
    texture.write(Uint8Array.of(7, 8), { x: 1, y: 1, width: 2, height: 1 });
    rig.shaders.textures.update();
    expect(device.uploadedBytes - uploadedBytes).toBe(3);
    const later = new TextureSystem(rig.gpu.rhi);
    for (const { image } of [mirror, later.acquire(texture)])
      expect([...(await image.read())]).toEqual([0, 0, 0, 0, 7, 8, 0, 0, 0]);
    expect(pixels).toEqual(new Uint8Array(9));
    expect(codeOf(() => texture.write(Uint8Array.of(7, 8), { x: 2, y: 1, width: 2, height: 1 }))).toBe(
      'invalid-argument',
    );
    later.dispose();
  });
});

test("a write leaves the caller's pixels alone, even those in a Node Buffer", () => {
  const pixels = Buffer.alloc(4);
  new Texture({ width: 1, height: 1, pixels }).write(Uint8Array.of(1, 2, 3, 4), { x: 0, y: 0, width: 1, height: 1 });
  expect([...pixels]).toEqual([0, 0, 0, 0]);
});

describe('with optional features', () => {
  const gpu = useGpu();

  test('compressed levels are uploaded down to those smaller than a block', async ({ skip }) => {
    if (!gpu.rhi.devices[0].features.has('texture-compression-bc')) skip();
    const pixels = [32, 8, 8, 8].map((size, level) => new Uint8Array(size).fill(level + 1));
    const { image } = new TextureSystem(gpu.rhi).acquire(
      new Texture({ width: 8, height: 8, format: 'bc1-rgba-unorm', pixels }),
    );
    for (const mipLevel of pixels.keys()) expect(await image.read({ mipLevel })).toEqual(pixels[mipLevel]);
  });
});

test.each([
  [undefined],
  ['wood.png'],
  [{ width: 0, height: 1, pixels: new Uint8Array(0) }],
  [{ width: 2, height: 2, pixels: new Uint8Array(15) }],
  [{ width: 1, height: 1, pixels: [1, 2, 3, 4] }],
  [{ width: 1, height: 1, data: new Uint8Array(4) }],
  [{ width: 1, height: 1, format: 'rgb8', pixels: new Uint8Array(3) }],
  [{ image: null }],
])('bad source %# is refused', (source) => expect(codeOf(() => new Texture(source))).toBe('invalid-argument'));
