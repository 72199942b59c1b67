import { BufferPool, BufferUsage, Fence, wrapBuffer } from 'heddle/graph';
import { describe, expect, test, vi } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { submit, useGpu } from '../support/gpu.js';
import { inRecordingFrame, pattern, refuseNextAllocation, sameBytes } from './support.js';

const gpu = useGpu();
const poolOf = (options = {}) => new BufferPool(gpu.rhi, { usage: BufferUsage.STORAGE, ...options });
const contents = async (buffer, options?) => [...(await buffer.read(options))];

describe('a buffer pool', () => {
  test.each([
    ['reading on the device heap', { hostAccess: 'read' }],
    ['an unknown heap', { heap: 'video' }],
    ['a map usage', { usage: 1 }],
    ['no usage', { usage: undefined }],
    ['a negative budget', { budgetInBytes: -1 }],
    ['a mask of no device', { deviceMask: 2 }],
  ])('cannot be made with %s', (_, options) => {
    expect(codeOf(() => poolOf(options))).toBe('invalid-argument');
  });

  test.each([
    ['size 0', { size: 0 }, undefined, 'invalid-argument'],
    ['a fractional size', { size: 4.5 }, undefined, 'invalid-argument'],
    ['another usage', { size: 4, usage: BufferUsage.VERTEX }, undefined, 'invalid-argument'],
    ['too much data', { size: 4 }, pattern(5), 'invalid-argument'],
    ['data that is no typed array', { size: 4 }, [1, 2], 'invalid-argument'],
    ['a size over the budget', { size: 49 }, undefined, 'out-of-memory'],
  ])('refuses a buffer with %s and stays as it was', (_, descriptor, data, code) => {
    const pool = poolOf({ budgetInBytes: 64 });
    const first = pool.createBuffer({ size: 16 });
    const before = pool.memoryUsage;
    expect(codeOf(() => pool.createBuffer(descriptor, data))).toBe(code);
    expect([...pool.resources]).toEqual([first]);
    expect(pool.memoryUsage).toEqual(before);
  });

  test("refuses a size over the device's limit", () => {
    expect(codeOf(() => poolOf().createBuffer({ size: 2 ** 45 }))).toBe('limit-exceeded');
  });

  test('counts its memory, and gives it back', () => {
    const pool = poolOf({ budgetInBytes: 16 });
    const [small] = [6, 8].map((size) => pool.createBuffer({ size }));
    expect(pool.memoryUsage).toEqual({ budgetInBytes: 16, usedBytes: 14, reservedBytes: 16, fragmentation: 0.125 });
    small.dispose();
    expect(pool.memoryUsage).toMatchObject({ usedBytes: 8, reservedBytes: 8, fragmentation: 0 });
    expect(pool.createBuffer({ size: 8 }).pool).toBe(pool);
  });

  test('takes its buffers with it, unless one is attached to a frame', () => {
    const pool = poolOf();
    const [first, second] = [4, 4].map((size) => pool.createBuffer({ size }));
    second.frameAttachment = 'lights';
    expect(second.isAttachment).toBe(true);
    expect([codeOf(() => pool.dispose()), codeOf(() => second.dispose())]).toEqual(Array(2).fill('invalid-operation'));
    expect(pool.resources.size).toBe(2);
    second.frameAttachment = undefined;
    pool.dispose();
    pool.dispose();
    expect([first.isDisposed, first.pool, pool.resources.size]).toEqual([true, undefined, 0]);
    expect(codeOf(() => gpu.rhi.handles.get(first.handle, 'buffer'))).toBe('stale-handle');
    expect(codeOf(() => first.write(0, pattern(4)))).toBe('stale-handle');
    expect(codeOf(() => pool.createBuffer({ size: 4 }))).toBe('invalid-operation');
  });
});

describe('a buffer', () => {
  test('holds its initial data and then zeros, and reads back any range', async () => {
    const buffer = poolOf().createBuffer({ size: 10 }, Uint8Array.of(1, 2, 3, 4, 5));
    expect(await contents(buffer)).toEqual([1, 2, 3, 4, 5, 0, 0, 0, 0, 0]);
    buffer.write(8, Uint8Array.of(8, 9));
    expect(await contents(buffer, { byteOffset: 3, byteCount: 6 })).toEqual([4, 5, 0, 0, 0, 8]);
    expect((await failure(buffer.read({ byteOffset: 8, byteCount: 3 }))).code).toBe('invalid-argument');
  });

  test.each([16, 300_000])('takes %i bytes from an odd place in shared memory, in one call', async (size) => {
    const { buffer: shared } = new WebAssembly.Memory({ initial: 8, maximum: 8, shared: true });
    new Uint8Array(shared).set(pattern(size), 3);
    const buffer = poolOf().createBuffer({ size });
    const [device] = gpu.rhi.devices;
    const { calls, uploadedBytes } = device;
    buffer.write(0, new DataView(shared, 3, size));
    expect([device.calls - calls, device.uploadedBytes - uploadedBytes]).toEqual([1, size]);
    expect(sameBytes(await buffer.read(), pattern(size))).toBe(true);
  });

  test.each([
    [16, 4],
    [12, 8],
    [-4, 4],
    [2, 4],
    [0, 3],
  ])('refuses a write at %i of %i bytes', async (offset, count) => {
    const buffer = poolOf().createBuffer({ size: 16 });
    expect(codeOf(() => buffer.write(offset, pattern(count, 1)))).toBe('invalid-argument');
    expect(await contents(buffer)).toEqual(Array(16).fill(0));
  });

  test('gives each of many pending reads the bytes of its own moment, then reads without new staging', async () => {
    const buffer = poolOf().createBuffer({ size: 4 });
    const reads = [1, 2, 3, 4, 5].map((value) => {
      buffer.write(0, Uint32Array.of(value));
      return buffer.read();
    });
    expect((await Promise.all(reads)).map(([first]) => first)).toEqual([1, 2, 3, 4, 5]);
    const create = vi.spyOn(gpu.rhi.devices[0].native, 'createBuffer');
    await buffer.read();
    expect(create).not.toHaveBeenCalled();
    create.mockRestore();
  });

  test('disposed of in mid-frame still serves the work of that frame, and is destroyed after it', async () => {
    const [source, target] = [pattern(4, 9), undefined].map((data) => poolOf().createBuffer({ size: 4 }, data));
    const destroy = vi.spyOn(source.native, 'destroy');
    inRecordingFrame(gpu.rhi, () => {
      submit(gpu.rhi, (encoder) => {
        encoder.copyBufferToBuffer(source.native, 0, target.native, 0, 4);
        source.dispose();
      });
      expect(destroy).not.toHaveBeenCalled();
    });
    expect(destroy).toHaveBeenCalledOnce();
    expect(await target.read()).toEqual(pattern(4, 9));
  });

  test('in a read pool shows what the GPU wrote, and takes nothing from the CPU', async () => {
    const pool = poolOf({ heap: 'host', hostAccess: 'read' });
    expect(codeOf(() => pool.createBuffer({ size: 4 }, pattern(4)))).toBe('invalid-argument');
    const buffer = pool.createBuffer({ size: 4 });
    expect([codeOf(() => buffer.map()), codeOf(() => buffer.write(0, pattern(4)))]).toEqual(
      Array(2).fill('invalid-operation'),
    );
    const source = poolOf().createBuffer({ size: 4 }, pattern(4, 5));
    submit(gpu.rhi, (encoder) => encoder.copyBufferToBuffer(source.native, 0, buffer.native, 0, 4));
    expect(await buffer.read()).toEqual(pattern(4, 5));
  });

  test('caches its views, and makes none that overrun or need another usage', () => {
    const buffer = poolOf().createBuffer({ size: 64 });
    const view = buffer.view({ elementOffset: 1, elementCount: 3, elementSize: 16 });
    expect(view).toMatchObject({ offset: 16, size: 48, isFullView: false, isStale: false });
    expect(buffer.view({ elementSize: 16, elementOffset: 1 })).toBe(view);
    expect(buffer.view().isFullView).toBe(true);
    expect(codeOf(() => buffer.view({ elementOffset: 1, elementCount: 4, elementSize: 16 }))).toBe('invalid-argument');
    expect(codeOf(() => buffer.view({ usage: BufferUsage.UNIFORM }))).toBe('invalid-argument');
    buffer.invalidateViews();
    expect(view.isStale).toBe(true);
    view.nativeOn(0);
    expect(view.isStale).toBe(false);
    buffer.dispose();
    expect([view.isStale, codeOf(() => buffer.view())]).toEqual([true, 'stale-handle']);
  });

  test("can be the caller's own, which outlives the wrapper", async () => {
    const native = gpu.rhi.devices[0].native.createBuffer({ label: 'mine', size: 4, usage: 4 | 8 });
    const wrapped = wrapBuffer(gpu.rhi, native);
    wrapped.write(0, pattern(4, 3));
    wrapped.dispose();
    expect([wrapped.name, await wrapBuffer(gpu.rhi, native).read()]).toEqual(['mine', pattern(4, 3)]);
    const sealed = wrapBuffer(gpu.rhi, gpu.rhi.devices[0].native.createBuffer({ size: 4, usage: 128 }));
    expect((await failure(sealed.read())).message).toContain('COPY_SRC');
    expect(codeOf(() => wrapBuffer(gpu.rhi, {} as GPUBuffer))).toBe('invalid-argument');
  });
});

describe('maps', () => {
  test('of disjoint ranges nest, and each is published and emptied by its unmap', async () => {
    const buffer = poolOf().createBuffer({ size: 12 }, new Uint8Array(12).fill(9));
    const first = buffer.map(0, 4).fill(1);
    const last = buffer.map(8, 4).fill(3);
    expect(codeOf(() => buffer.map(4, 8))).toBe('invalid-argument');
    buffer.unmap(first);
    expect([first.length, last.length]).toEqual([0, 4]);
    expect(await contents(buffer)).toEqual([1, 1, 1, 1, 9, 9, 9, 9, 9, 9, 9, 9]);
    buffer.unmap();
    expect(codeOf(() => buffer.unmap())).toBe('invalid-operation');
    expect(await contents(buffer)).toEqual([1, 1, 1, 1, 9, 9, 9, 9, 3, 3, 3, 3]);
  });

  test('of no bytes, or past the end, are refused', () => {
    const buffer = poolOf().createBuffer({ size: 8 });
    expect([codeOf(() => buffer.map(0, 0)), codeOf(() => buffer.map(4, 8))]).toEqual(Array(2).fill('invalid-argument'));
    expect(codeOf(() => buffer.unmap())).toBe('invalid-operation');
  });

  test('of the device heap stay out of frames, and those of the host heap need not', async () => {
    const [device, host] = ['device', 'host'].map((heap) => poolOf({ heap }).createBuffer({ name: heap, size: 4 }));
    device.map();
    expect(await failure(() => gpu.rhi.beginFrame())).toMatchObject({
      code: 'invalid-operation',
      message: expect.stringContaining('"device"'),
    });
    device.unmap();
    inRecordingFrame(gpu.rhi, () => {
      expect(codeOf(() => device.map())).toBe('invalid-operation');
      host.map().fill(7);
      host.unmap();
    });
    expect(await contents(host)).toEqual([7, 7, 7, 7]);
  });
});

describe('orphaning', () => {
  test('gives new memory under the same handle, while work already encoded keeps the old', async () => {
    const pool = poolOf({ heap: 'host', budgetInBytes: 4 });
    const buffer = pool.createBuffer({ size: 4 }, pattern(4, 1));
    const target = poolOf().createBuffer({ size: 4 });
    inRecordingFrame(gpu.rhi, () =>
      submit(gpu.rhi, (encoder) => {
        encoder.copyBufferToBuffer(buffer.native, 0, target.native, 0, 4);
        buffer.orphan();
        buffer.write(0, pattern(4, 2));
      }),
    );
    expect([await target.read(), await buffer.read()]).toEqual([pattern(4, 1), pattern(4, 2)]);
    expect([gpu.rhi.handles.get(buffer.handle, 'buffer') === buffer, buffer.version]).toEqual([true, 1]);
    expect(pool.memoryUsage.reservedBytes).toBe(4);
  });

  test('is refused on the device heap and while mapped', () => {
    const mapped = poolOf({ heap: 'host' }).createBuffer({ size: 4 });
    mapped.map();
    for (const buffer of [poolOf().createBuffer({ size: 4 }), mapped]) {
      expect([codeOf(() => buffer.orphan()), buffer.version]).toEqual(['invalid-operation', 0]);
    }
  });

  test('keeps the old memory if the GPU has no more', async () => {
    const buffer = poolOf({ heap: 'host' }).createBuffer({ size: 4 }, pattern(4, 1));
    refuseNextAllocation(gpu.rhi);
    buffer.orphan();
    expect((await failure(buffer.allocated())).code).toBe('out-of-memory');
    expect(await buffer.read()).toEqual(pattern(4, 1));
  });
});

describe('streaming into a buffer', () => {
  const size = 9 << 20;

  test('goes a piece at a time, and the buffer is unusable until the fence signals', async () => {
    const data = new Uint8Array(new Uint32Array(size / 4).map((_, i) => i).buffer);
    const buffer = poolOf().createBuffer({ size: size + 4 });
    const fence = new Fence(gpu.rhi, { state: 'signaled' });
    const { uploadedBytes } = gpu.rhi.devices[0];
    buffer.stream(4, data, fence);
    expect(gpu.rhi.devices[0].uploadedBytes - uploadedBytes).toBeLessThan(size);
    expect([fence.state, (await failure(buffer.read())).code]).toEqual(['reset', 'invalid-operation']);
    await fence.waitOnCpu();
    expect(sameBytes(await buffer.read({ byteOffset: 4 }), data)).toBe(true);
  });

  test('refuses an overrun, and fails the fence if the buffer goes first', async () => {
    const buffer = poolOf().createBuffer({ size });
    const fence = new Fence(gpu.rhi, { state: 'signaled' });
    expect([codeOf(() => buffer.stream(size, pattern(4), fence)), fence.state]).toEqual([
      'invalid-argument',
      'signaled',
    ]);
    buffer.stream(0, new Uint8Array(size), fence);
    buffer.dispose();
    expect((await failure(fence.waitOnCpu())).code).toBe('stale-handle');
  });
});
