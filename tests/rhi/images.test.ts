import { ImagePool, ImageUsage, wrapTexture } from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { formatInfo } from '../../src/rhi/images/formats.js';
import { codeOf, failure } from '../support/errors.js';
import { submit, useGpu } from '../support/gpu.js';
import { inRecordingFrame, pattern, probe } from './support.js';

const gpu = useGpu();
const { TEXTURE_BINDING, RENDER_ATTACHMENT, STORAGE_BINDING } = ImageUsage;
const BASE = { width: 8, height: 8, format: 'rgba8unorm' } as const;
const imageOf = (descriptor = {}, usage: number = TEXTURE_BINDING) =>
  new ImagePool(gpu.rhi, { usage }).createImage({ ...BASE, ...descriptor });

describe('an image pool', () => {
  test.each([
    [{ width: 0 }, 'invalid-argument'],
    [{ height: 1.5 }, 'invalid-argument'],
    [{ width: 1 << 20 }, 'limit-exceeded'],
    [{ format: 'rgb8' }, 'invalid-argument'],
    [{ format: 'rgba8float' }, 'invalid-argument'],
    [{ format: 'rg8unorm-srgb' }, 'invalid-argument'],
    [{ format: 'bc4-rgba-unorm' }, 'invalid-argument'],
    [{ format: 'constructor' }, 'invalid-argument'],
    [{ mipLevels: 5 }, 'invalid-argument'],
    [{ arraySize: 2049 }, 'invalid-argument'],
    [{ isCubemap: true, arraySize: 5 }, 'invalid-argument'],
    [{ isCubemap: true, width: 4 }, 'invalid-argument'],
    [{ dimension: '1d' }, 'invalid-argument'],
    [{ dimension: '2d', depth: 2 }, 'invalid-argument'],
    [{ depth: 2, arraySize: 2 }, 'invalid-argument'],
    [{ sampleCount: 2 }, 'invalid-argument'],
    [{ sampleCount: 4 }, 'invalid-argument'],
    [{ format: 'bc1-rgba-unorm', width: 6 }, 'invalid-argument'],
    [{ viewFormats: ['r32float'] }, 'invalid-argument'],
    [{ usage: STORAGE_BINDING }, 'invalid-argument'],
    [{ width: 32, height: 32 }, 'out-of-memory'],
  ])('refuses %j with %s and stays as it was', (descriptor, code) => {
    const pool = new ImagePool(gpu.rhi, { budgetInBytes: 4096 });
    pool.createImage(BASE);
    expect(codeOf(() => pool.createImage({ ...BASE, ...descriptor }))).toBe(code);
    expect([pool.resources.size, pool.memoryUsage.reservedBytes]).toEqual([1, 256]);
  });

  test('counts every mip, slice and sample', () => {
    expect(imageOf({ mipLevels: 4, arraySize: 2 }).pool.memoryUsage.usedBytes).toBe(2 * 4 * (64 + 16 + 4 + 1));
    expect(imageOf({ sampleCount: 4 }, RENDER_ATTACHMENT).byteSize).toBe(1024);
  });

  test('names the image that the GPU has no memory for, then and at every use', async () => {
    const arraySize = gpu.rhi.devices[0].limits.maxTextureArrayLayers;
    const image = imageOf({ name: 'vast', width: 8192, height: 8192, arraySize, format: 'rgba32float' });
    const read = failure(image.read({ width: 1, height: 1 }));
    expect(await failure(image.allocated())).toMatchObject({
      code: 'out-of-memory',
      message: expect.stringContaining('"vast"'),
    });
    expect([(await read).code, codeOf(() => image.native)]).toEqual(['out-of-memory', 'out-of-memory']);
    image.dispose();
  });
});

describe('the layout of an image', () => {
  test('numbers subresources by slice and then mip, and clamps the ends of a range', () => {
    const image = imageOf({ width: 8, height: 2, mipLevels: 4, arraySize: 3 });
    expect([image.subresourceCount, image.subresourceIndex(1, 2)]).toEqual([12, 9]);
    const { subresources, totalBytes } = image.subresourceLayouts({
      baseMipLevel: 1,
      mipLevelCount: 99,
      baseArrayLayer: 2,
    });
    expect(subresources.map((s) => [s.index, s.width, s.height, s.bytesPerImage, s.byteOffset])).toEqual([
      [9, 4, 1, 16, 0],
      [10, 2, 1, 8, 16],
      [11, 1, 1, 4, 24],
    ]);
    expect(totalBytes).toBe(28);
  });

  test.each([
    ['bc1-rgba-unorm', 8],
    ['bc4-r-unorm', 8],
    ['bc6h-rgb-float', 16],
    ['bc7-rgba-unorm-srgb', 16],
    ['etc2-rgb8a1unorm', 8],
    ['etc2-rgba8unorm', 16],
    ['eac-rg11snorm', 16],
    ['astc-6x6-unorm', 16],
  ])('counts whole blocks of %s, as the GPU does', async (format, blockBytes) => {
    const { blockWidth, feature } = formatInfo(format as GPUTextureFormat);
    const make = () => imageOf({ format, width: 3 * blockWidth, height: 3 * blockWidth, mipLevels: 2 });
    if (!gpu.rhi.devices[0].features.has(feature)) return expect(codeOf(make)).toBe('unsupported');
    const image = make();
    expect(image.subresourceLayouts().subresources[1]).toMatchObject({ rowCount: 2, bytesPerRow: 2 * blockBytes });
    image.write(pattern(4 * blockBytes), { mipLevel: 1 });
    expect(await image.read({ mipLevel: 1 })).toEqual(pattern(4 * blockBytes));
  });

  test('has aspects by format, and a hash by shape', () => {
    const aspects = ['r8unorm', 'depth32float', 'stencil8', 'depth24plus-stencil8'].map(
      (format) => imageOf({ format }).aspects,
    );
    expect(aspects).toEqual([['color'], ['depth'], ['stencil'], ['depth', 'stencil']]);
    expect(imageOf({ name: 'other', mipLevels: 1 }).hash).toBe(imageOf().hash);
    expect(imageOf({ mipLevels: 2 }).hash).not.toBe(imageOf().hash);
    expect(imageOf()).toMatchObject({ isStreamable: false, residentMipLevel: 0 });
  });
});

describe('writing and reading an image', () => {
  test.each([
    [{ width: 67, height: 3 }, 804],
    [{ width: 64, height: 2 }, 512],
    [{ width: 3, height: 3, format: 'r8uint' }, 9],
    [{ width: 5, height: 1, dimension: '1d', format: 'rg16uint' }, 20],
    [{ width: 3, height: 2, depth: 4 }, 96],
    [{ width: 3, height: 2, format: 'depth16unorm' }, 12],
  ])('gives tight rows for %j, from shared memory too', async (descriptor, size) => {
    const shared = new Uint8Array(new SharedArrayBuffer(size));
    shared.set(pattern(size));
    const image = imageOf(descriptor);
    image.write(shared);
    expect(await image.read()).toEqual(pattern(size));
  });

  test('touches only the region, mip and slice that it names', async () => {
    const image = imageOf({ format: 'r8uint', mipLevels: 2, arraySize: 2 });
    image.write(Uint8Array.of(1, 2, 99, 3, 4), { mipLevel: 1, arrayLayer: 1, x: 1, y: 2, width: 2, bytesPerRow: 3 });
    const both = [...(await image.read({ mipLevel: 1, arrayLayerCount: 2 }))];
    expect(both).toEqual([...Array(24).fill(0), 0, 1, 2, 0, 0, 3, 4, 0]);
  });

  test.each([
    { mipLevel: 1 },
    { arrayLayer: 1 },
    { x: 8 },
    { x: 4, width: 5 },
    { bytesPerRow: 8 },
    { bytesPerRow: 64 },
    { aspect: 'depth-only' },
  ])('refuses %j and writes nothing', async (options) => {
    const image = imageOf();
    expect(codeOf(() => image.write(pattern(256, 1), options))).toBe('invalid-argument');
    expect(await image.read()).toEqual(new Uint8Array(256));
  });

  test('is refused while a frame records', () => {
    const image = imageOf({ mipLevels: 2 });
    const codes = inRecordingFrame(gpu.rhi, () => [
      codeOf(() => image.write(pattern(256))),
      codeOf(() => image.generateMips()),
    ]);
    expect(codes).toEqual(['invalid-operation', 'invalid-operation']);
  });

  test('reaches the depth and stencil that WebGPU can copy, and says so of the rest', async () => {
    const [depth, packed] = ['depth32float', 'depth24plus-stencil8'].map((format) =>
      imageOf({ width: 2, height: 1, format }, RENDER_ATTACHMENT),
    );
    const attachment = {
      view: depth.view().native,
      depthClearValue: 0.25,
      depthLoadOp: 'clear',
      depthStoreOp: 'store',
    } as const;
    submit(gpu.rhi, (encoder) =>
      encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment: attachment }).end(),
    );
    expect([...new Float32Array((await depth.read()).buffer)]).toEqual([0.25, 0.25]);
    packed.write(Uint8Array.of(5, 6), { aspect: 'stencil-only' });
    expect([...(await packed.read({ aspect: 'stencil-only' }))]).toEqual([5, 6]);
    expect((await failure(packed.read())).code).toBe('invalid-argument');
    expect((await failure(packed.read({ aspect: 'depth-only' }))).code).toBe('unsupported');
    expect((await failure(imageOf({ sampleCount: 4 }, RENDER_ATTACHMENT).read())).code).toBe('invalid-argument');
  });

  test("works on the caller's own texture, which outlives the wrapper", async () => {
    const native = gpu.rhi.devices[0].native.createTexture({ size: [2, 1, 3], format: 'r8uint', usage: 3 });
    const wrapped = wrapTexture(gpu.rhi, native);
    wrapped.write(Uint8Array.of(1, 2), { arrayLayer: 2 });
    wrapped.dispose();
    expect([...(await wrapTexture(gpu.rhi, native).read({ arrayLayer: 2 }))]).toEqual([1, 2]);
  });
});

describe('generated mips', () => {
  test('weigh every texel of an odd size equally, in each slice', async () => {
    const image = imageOf({ width: 5, height: 1, format: 'r32float', mipLevels: 3, arraySize: 2 });
    image.write(Float32Array.of(10, 20, 30, 40, 100), { arrayLayer: 1 });
    image.generateMips();
    const level = async (mipLevel) => [
      ...new Float32Array((await image.read({ mipLevel, arrayLayerCount: 2 })).buffer),
    ];
    expect((await level(1)).map(Math.round)).toEqual([0, 0, 18, 62]);
    expect((await level(2)).map(Math.round)).toEqual([0, 40]);
  });

  test('average sRGB in linear light', async () => {
    const image = imageOf({ width: 2, height: 1, format: 'rgba8unorm-srgb', mipLevels: 2 });
    image.write(Uint8Array.of(0, 0, 0, 255, 255, 255, 255, 255));
    image.generateMips();
    expect(Math.abs((await image.read({ mipLevel: 1 }))[0] - 188)).toBeLessThanOrEqual(1);
  });

  test('are unsupported where nothing can be drawn', () => {
    expect(codeOf(() => imageOf({ format: 'r8uint', mipLevels: 2 }).generateMips())).toBe('unsupported');
  });
});

describe('image views', () => {
  test('are cached by meaning', () => {
    const image = imageOf({ mipLevels: 3, isCubemap: true });
    expect(image.view({ mipLevelCount: 9, dimension: 'cube' })).toBe(image.view());
    expect([image.view().isFullView, image.view({ baseMipLevel: 1 }).isFullView]).toEqual([true, false]);
    expect(image.view({ baseArrayLayer: 2, dimension: '2d' }).descriptor.arrayLayerCount).toBe(1);
    expect(image.view().native).toBe(image.view().native);
    expect(imageOf({ arraySize: 6 }).view().descriptor.dimension).toBe('2d-array');
    expect(imageOf({ format: 'depth24plus-stencil8' }).view({ aspect: 'depth-only' }).isFullView).toBe(false);
  });

  test.each([
    { baseMipLevel: 1 },
    { baseArrayLayer: 1 },
    { mipLevelCount: 0 },
    { dimension: 'cube' },
    { dimension: '3d' },
    { format: 'rgba8unorm-srgb' },
    { aspect: 'depth-only' },
    { usage: STORAGE_BINDING },
  ])('cannot be %j of a plain image', (descriptor) => {
    expect(codeOf(() => imageOf().view(descriptor))).toBe('invalid-argument');
  });

  test('show a shader the mips, slice and format that they name', async () => {
    const image = imageOf(
      { mipLevels: 4, arraySize: 2, viewFormats: ['rgba8unorm-srgb'] },
      TEXTURE_BINDING | STORAGE_BINDING,
    );
    image.write(new Uint8Array(64).fill(188), { mipLevel: 1, arrayLayer: 1 });
    const view = image.view({ baseMipLevel: 1, mipLevelCount: 2, baseArrayLayer: 1, format: 'rgba8unorm-srgb' });
    expect(await probe(gpu.rhi, view)()).toEqual({ width: 4, levels: 2, texel: [128, 128, 128, 188] });
  });

  test('go stale when invalidated, and are rebuilt at their next use', () => {
    const image = imageOf();
    const view = image.view();
    const { native } = view;
    image.invalidateViews();
    expect([image.version, view.isStale]).toEqual([1, true]);
    expect([view.native === native, view.isStale]).toEqual([false, false]);
    image.dispose();
    expect([view.isStale, codeOf(() => view.native), codeOf(() => image.view())]).toEqual([
      true,
      'stale-handle',
      'stale-handle',
    ]);
  });
});
