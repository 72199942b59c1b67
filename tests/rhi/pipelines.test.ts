import {
  BufferPool,
  BufferUsage,
  ImagePool,
  ImageUsage,
  RenderAttachmentConfiguration,
  RenderAttachmentLayoutBuilder,
  ShaderStage,
} from 'heddle/graph';
import { describe, expect, test } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { COVER_WGSL, submit, useGpu } from '../support/gpu.js';
import { colorPass, dispatch } from './support.js';

const gpu = useGpu({ devices: 2 });
const plain = useGpu({ optionalFeatures: false });
const { COMPUTE, FRAGMENT } = ShaderStage;
const DOUBLE = `
  override factor = 2u;
  @group(0) @binding(0) var<storage, read_write> value: u32;
  @compute @workgroup_size(1) fn main() { value *= factor; }`;
const storageLayout = () => gpu.rhi.bindGroupLayout([{ binding: 0, visibility: COMPUTE, buffer: { type: 'storage' } }]);
const doubler = (extra = {}) => gpu.rhi.createComputePipeline({ code: DOUBLE, layouts: [storageLayout()], ...extra });
const storage = (size = 4, options = {}) =>
  new BufferPool(gpu.rhi, { usage: BufferUsage.STORAGE, ...options }).createBuffer({ size });
const groupOf = (resource) => gpu.rhi.createBindGroup(storageLayout(), [{ binding: 0, resource }]);
const targetOn = (rhi) =>
  new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT }).createImage({ width: 1, format: 'rgba8unorm' });

describe('pipelines', () => {
  test('compile in the background, and on the spot if they are needed sooner', async () => {
    const buffer = storage();
    buffer.write(0, Uint32Array.of(7));
    const pipeline = doubler({ compute: { constants: { factor: 3 } } });
    expect(pipeline.isReady).toBe(false);
    dispatch(gpu.rhi, pipeline, groupOf(buffer));
    const native = pipeline.nativeOn(0);
    await pipeline.ready;
    expect([pipeline.isReady, pipeline.nativeOn(0) === native, (await buffer.read())[0]]).toEqual([true, true, 21]);
  });

  test('share a compilation while any of them lives', async () => {
    const [first, second, other] = [{ name: 'a' }, { name: 'b' }, { compute: { constants: { factor: 5 } } }].map(
      doubler,
    );
    await Promise.all([first.ready, other.ready]);
    const native = first.nativeOn(0);
    first.dispose();
    first.dispose();
    const third = doubler();
    expect([second, third, other].map((pipeline) => pipeline.nativeOn(0) === native)).toEqual([true, true, false]);
    expect(codeOf(() => first.nativeOn(0))).toBe('stale-handle');
    second.dispose();
    third.dispose();
    expect(doubler().nativeOn(0) === native).toBe(false);
  });

  test('with bad code fail with its line, then and at every use', async () => {
    const pipeline = doubler({ name: 'broken', code: '\n@compute @workgroup_size(1)\nfn main() { nothing(); }' });
    const error = await failure(pipeline.ready);
    expect(error).toMatchObject({ code: 'shader-error', cause: [{ line: 3, column: 13 }] });
    expect(error.message).toMatch(/^pipeline "broken", line 3:13: .*nothing.*$/);
    expect([pipeline.isReady, codeOf(() => pipeline.nativeOn(0))]).toEqual([false, 'shader-error']);
  });

  test('that do not fit their layouts fail by name, in one line', async () => {
    const error = await failure(doubler({ name: 'bare', layouts: [] }).ready);
    expect([error.code, error.message]).toEqual(['shader-error', expect.stringMatching(/^pipeline "bare": .+$/)]);
  });

  test('refuse bad descriptors at once', () => {
    const foreign = plain.rhi.bindGroupLayout([]);
    for (const extra of [
      { rootConstantBytes: 68 },
      { rootConstantBytes: 6 },
      { code: undefined },
      { layouts: [foreign] },
    ]) {
      expect(codeOf(() => doubler(extra))).toBe('invalid-argument');
    }
    const crowded = { code: '', layouts: Array(4).fill(foreign), rootConstantBytes: 4 };
    expect(codeOf(() => plain.rhi.createComputePipeline(crowded))).toBe('limit-exceeded');
  });

  test('name the bind group that a stream left out', async () => {
    const pipeline = doubler({ layouts: [storageLayout(), gpu.rhi.bindGroupLayout([]), storageLayout()] });
    expect((await failure(() => pipeline.checkUse(0b001))).message).toContain('bind group 2');
    expect([codeOf(() => pipeline.checkUse(0b101)), codeOf(() => pipeline.checkUse(-1))]).toEqual([
      undefined,
      undefined,
    ]);
  });

  test('take their formats from a subpass, and are cached by it', async () => {
    const code = `${COVER_WGSL} @fragment fn red() -> @location(0) vec4f { return vec4f(1, 0, 0, 1); }`;
    const make = (format: GPUTextureFormat, extra = {}) => {
      const builder = new RenderAttachmentLayoutBuilder();
      builder.addSubpass().renderTargetAttachment({ format });
      return gpu.rhi.createRenderPipeline({
        code,
        attachments: new RenderAttachmentConfiguration(builder.end()),
        ...extra,
      });
    };
    const [pipeline, same, other] = [make('rgba8unorm'), make('rgba8unorm'), make('rgba16float')];
    expect([same, other].map((made) => made.nativeOn(0) === pipeline.nativeOn(0))).toEqual([true, false]);
    for (const extra of [
      { fragment: { targets: [{ format: 'r8unorm' }] } },
      { depthStencil: { depthCompare: 'less' } },
    ]) {
      expect(codeOf(() => make('rgba8unorm', extra))).toBe('invalid-argument');
    }
    const image = targetOn(gpu.rhi);
    submit(gpu.rhi, (encoder) => {
      const pass = colorPass(encoder, image);
      pass.setPipeline(pipeline.nativeOn(0) as GPURenderPipeline);
      pass.draw(3);
      pass.end();
    });
    expect([...(await image.read())]).toEqual([255, 0, 0, 255]);
  });

  test.each([
    ['the best device', gpu],
    ['a device with no optional feature', plain],
  ])('draw the same from root constants on %s', async (_, { rhi }) => {
    const code = `requires immediate_address_space; ${COVER_WGSL}
      var<immediate> tint: vec4f;
      @fragment fn paint() -> @location(0) vec4f { return tint; }`;
    const pipeline = rhi.createRenderPipeline({
      code,
      rootConstantBytes: 16,
      fragment: { targets: [{ format: 'rgba8unorm' }] },
    });
    await pipeline.ready;
    const tint = Float32Array.of(0.2, 0.4, 0.6, 1);
    const isUniform = rhi.devices[0].capabilities.rootConstants === 'uniform';
    expect([isUniform || rhi === gpu.rhi, pipeline.rootConstantsGroup]).toEqual([true, isUniform ? 0 : -1]);
    const resource = new BufferPool(rhi, { usage: BufferUsage.UNIFORM }).createBuffer({ size: 16 }, tint);
    const image = targetOn(rhi);
    submit(rhi, (encoder) => {
      const pass = colorPass(encoder, image);
      pass.setPipeline(pipeline.nativeOn(0) as GPURenderPipeline);
      if (isUniform)
        pass.setBindGroup(0, rhi.createBindGroup(rhi.constantsLayout, [{ binding: 0, resource }]).nativeOn(0), [0]);
      else pass.setImmediates(0, tint);
      pass.draw(3);
      pass.end();
    });
    expect([...(await image.read())]).toEqual([51, 102, 153, 255]);
  });
});

describe('bind groups', () => {
  test('have layouts and samplers that are cached whatever the order of fields', () => {
    const { rhi } = gpu;
    const entries = [0, 1].map((binding) => ({ binding, visibility: FRAGMENT, sampler: {} }));
    expect(rhi.bindGroupLayout(entries) === rhi.bindGroupLayout([...entries].reverse())).toBe(true);
    const sampler = rhi.sampler({ magFilter: 'linear', minFilter: 'linear' });
    expect(
      [rhi.sampler({ minFilter: 'linear', magFilter: 'linear' }), rhi.sampler()].map((s) => s === sampler),
    ).toEqual([true, false]);
    expect(codeOf(() => rhi.bindGroupLayout([entries[0], entries[0]]))).toBe('invalid-argument');
  });

  test('are rebuilt when a member gets new memory, and only then', async () => {
    const buffer = storage(260, { heap: 'host' });
    const group = groupOf({ buffer, offset: 256 });
    const native = group.nativeOn(0);
    expect(group.nativeOn(0) === native).toBe(true);
    buffer.orphan();
    buffer.write(256, Uint32Array.of(4));
    dispatch(gpu.rhi, doubler(), group);
    expect((await buffer.read())[256]).toBe(8);
    buffer.dispose();
    expect(codeOf(() => group.nativeOn(0))).toBe('stale-handle');
  });

  test('refuse what does not fit before it reaches the device', () => {
    for (const resource of [
      undefined,
      gpu.rhi.sampler(),
      targetOn(gpu.rhi),
      storage().native,
      storage(4, { usage: BufferUsage.UNIFORM }),
      { buffer: storage(), size: 8 },
      { buffer: storage(8), offset: 4 },
      new BufferPool(plain.rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size: 4 }),
    ]) {
      expect(codeOf(() => groupOf(resource))).toBe('invalid-argument');
    }
    const sampled = gpu.rhi.bindGroupLayout([{ binding: 0, visibility: FRAGMENT, texture: {} }]);
    expect(codeOf(() => gpu.rhi.createBindGroup(sampled, [{ binding: 0, resource: targetOn(gpu.rhi) }]))).toBe(
      'invalid-argument',
    );
  });
});

describe('on two devices', () => {
  test('an upload reaches both, and work on one leaves the other alone', async () => {
    const buffer = storage();
    buffer.write(0, Uint32Array.of(5));
    dispatch(gpu.rhi, doubler(), groupOf(buffer), 1);
    expect([(await buffer.read())[0], (await buffer.read({ device: 1 }))[0]]).toEqual([5, 10]);
  });

  test('masks keep resources and pipelines off a device', async () => {
    const buffer = storage(4, { deviceMask: 0b10 });
    buffer.write(0, Uint32Array.of(6));
    expect([buffer.deviceMask, (await buffer.read())[0]]).toEqual([0b10, 6]);
    for (const action of [
      () => buffer.read({ device: 0 }),
      () => groupOf(buffer).nativeOn(0),
      () => doubler({ deviceMask: 0b01 }).nativeOn(1),
      () => (buffer.pool as BufferPool).createBuffer({ size: 4, deviceMask: 0b01 }),
    ]) {
      expect((await failure(action)).code).toBe('invalid-argument');
    }
  });
});
