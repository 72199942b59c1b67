import { BufferPool, BufferUsage, createRhi, Fence, ImagePool, QueryPool, StreamingImagePool } from 'heddle/graph';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { host } from '#host/rhi/host';
import { codeOf, failure } from '../support/errors.js';
import { useGpu } from '../support/gpu.js';
import { pattern } from './support.js';

const gpu = useGpu();
const bufferOn = (rhi, size = 4) => new BufferPool(rhi, { usage: BufferUsage.STORAGE }).createBuffer({ size });

/** An RHI on a device of the test's own, whose queue `tamper` may change first. */
async function borrowed(tamper: (queue: GPUQueue) => void = () => {}) {
  const device = await (await host.requestAdapter('auto')).requestDevice();
  Object.defineProperty(device, 'queue', { value: device.queue });
  tamper(device.queue);
  onTestFinished(() => device.destroy());
  return createRhi({ device });
}

describe('an RHI', () => {
  test.each([{ devices: 0 }, { devices: 9 }, { backend: 'metal' }, { device: {} }, { device: [] }])(
    'refuses %j',
    async (options) => {
      expect((await failure(createRhi(options))).code).toBe('invalid-argument');
    },
  );

  test('with no optional feature says so, and refuses what needs one', async () => {
    const rhi = await createRhi({ optionalFeatures: false, backend: 'null' });
    const [{ capabilities, limits }] = rhi.devices;
    expect(capabilities).toMatchObject({ rootConstants: 'uniform', timestamps: false, indirectFirstInstance: false });
    expect(limits.maxBufferSize).toBe(256 << 20);
    expect(codeOf(() => new QueryPool(rhi, { type: 'timestamp', count: 1 }))).toBe('unsupported');
    expect(codeOf(() => new ImagePool(rhi).createImage({ width: 4, height: 4, format: 'bc1-rgba-unorm' }))).toBe(
      'unsupported',
    );
    rhi.dispose();
  });

  test("frees what it made on the caller's device, and leaves the device working", async () => {
    const rhi = await borrowed();
    const destroy = vi.spyOn(bufferOn(rhi).native, 'destroy');
    rhi.dispose();
    expect([destroy.mock.calls.length, codeOf(() => bufferOn(rhi))]).toEqual([1, 'disposed']);
    const again = await createRhi({ device: rhi.devices[0].native });
    expect(await bufferOn(again).read()).toEqual(new Uint8Array(4));
  });

  test('passes on, in one line, a WebGPU error that nothing caught', async () => {
    gpu.rhi.devices[0].native.createBuffer({ label: 'useless', size: 4, usage: 0 });
    await gpu.rhi.devices[0].idle();
    expect(gpu.warnings.splice(0)).toEqual([expect.stringMatching(/^WebGPU: .*useless.*$/)]);
  });

  test('keeps the phases of a frame in order', () => {
    const { rhi } = gpu;
    expect(codeOf(() => rhi.beginRecording())).toBe('invalid-operation');
    rhi.beginFrame();
    expect([codeOf(() => rhi.beginFrame()), rhi.phase]).toEqual(['invalid-operation', 'declaring']);
  });

  test('copies shared memory for a device that throws on it, and asks only once', async () => {
    const mayTry = vi.spyOn(host, 'mayTrySharedViews', 'get').mockReturnValue(true);
    let refusals = 0;
    const rhi = await borrowed((queue) => {
      const write = queue.writeBuffer.bind(queue);
      queue.writeBuffer = (buffer, offset, data: Uint8Array) => {
        if (data.buffer instanceof ArrayBuffer) return write(buffer, offset, data);
        throw new TypeError(`refusal ${++refusals}`);
      };
    });
    mayTry.mockRestore();
    const shared = new Uint8Array(new SharedArrayBuffer(8));
    shared.set(pattern(8));
    const buffer = bufferOn(rhi, 8);
    for (const at of [0, 4]) buffer.write(at, shared.subarray(at, at + 4));
    expect([await buffer.read(), refusals]).toEqual([pattern(8), 1]);
  });
});

describe('frames in flight', () => {
  /** An RHI whose queue reports finished work only when told to, after `promptReports` at once. */
  async function paced(promptReports: number) {
    const reports: (() => void)[] = [];
    let asked = 0;
    const rhi = await borrowed((queue) => {
      queue.onSubmittedWorkDone = () =>
        new Promise((resolve) =>
          asked++ < promptReports ? resolve(undefined) : reports.push(() => resolve(undefined)),
        );
    });
    const frame = () => {
      const wait = rhi.beginFrame();
      rhi.endFrame();
      return wait;
    };
    return { rhi, reports, frame };
  }

  test('are at most three', async () => {
    const { rhi, reports, frame } = await paced(2);
    expect([frame(), frame(), frame()]).toEqual([undefined, undefined, undefined]);
    const wait = rhi.beginFrame();
    expect(wait).toBeInstanceOf(Promise);
    reports[0]();
    await wait;
    expect(rhi.framesInFlight).toBe(2);
  });

  test('hold nothing back where reports come late, until three are overdue', async () => {
    const { frame } = await paced(0);
    const now = vi.spyOn(performance, 'now');
    onTestFinished(() => now.mockRestore());
    const heldBack = [0, 16, 32, 48, 64, 80, 96, 112, 200].map((time) => {
      now.mockReturnValue(time);
      return frame() !== undefined;
    });
    expect(heldBack).toEqual([...Array(8).fill(false), true]);
  });
});

describe('a fence', () => {
  test('is signalled by the CPU or by the GPU, and can be reset', async () => {
    const fence = new Fence(gpu.rhi);
    const waits = [fence.waitOnCpu(), fence.waitOnCpu({ timeoutMs: Number.POSITIVE_INFINITY })];
    fence.signalOnCpu();
    await Promise.all(waits);
    fence.reset();
    fence.signalOnGpu(gpu.rhi.devices[0]);
    expect(fence.state).toBe('reset');
    await fence.waitOnCpu();
    expect(fence.state).toBe('signaled');
  });

  test('starts in the state that it is given, which must be one of the two', () => {
    expect(new Fence(gpu.rhi, { state: 'signaled' }).state).toBe('signaled');
    expect(codeOf(() => new Fence(gpu.rhi, { state: 'signalled' as never }))).toBe('invalid-argument');
  });

  test('ignores a signal from before its reset, and a wait then times out by name', async () => {
    const fence = new Fence(gpu.rhi, { name: 'upload' });
    fence.signalOnGpu(gpu.rhi.devices[0]);
    fence.reset();
    await gpu.rhi.devices[0].idle();
    expect(await failure(fence.waitOnCpu({ timeoutMs: 1 }))).toMatchObject({
      code: 'timeout',
      message: expect.stringContaining('"upload"'),
    });
  });

  test('ends its waits when disposed of, and is of no use after', async () => {
    const fence = new Fence(gpu.rhi);
    const wait = failure(fence.waitOnCpu());
    fence.dispose();
    expect([(await wait).code, codeOf(() => fence.reset())]).toEqual(['disposed', 'invalid-operation']);
  });
});

test.each([
  ['device-lost', (rhi) => rhi.devices[0].native.destroy()],
  ['disposed', (rhi) => rhi.dispose()],
])('every pending promise, and every later one, rejects with %s', async (code, end) => {
  const rhi = await createRhi({ onWarning: (message) => gpu.warnings.push(message) });
  const [buffer, streamed] = [bufferOn(rhi), bufferOn(rhi)];
  const mips = new StreamingImagePool(rhi);
  const image = mips.createImage({ width: 2, mipLevels: 2, format: 'r8unorm' }, [pattern(1)]);
  const fence = new Fence(rhi);
  streamed.stream(0, pattern(4), fence);
  const pending = [
    buffer.read(),
    image.read(),
    mips.expandImage(image, [pattern(2)]),
    fence.waitOnCpu(),
    new Fence(rhi).waitOnCpu(),
    new QueryPool(rhi, { type: 'occlusion', count: 1 }).getResults([0]),
    rhi.createComputePipeline({ code: '@compute @workgroup_size(1) fn main() {}' }).ready,
    rhi.devices[0].idle(),
  ].map(failure);
  end(rhi);
  expect((await Promise.all(pending)).map((error) => error.code)).toEqual(pending.map(() => code));
  expect([(await rhi.devices[0].lost).code, codeOf(() => rhi.beginFrame())]).toEqual([code, code]);
  expect((await failure(rhi.devices[0].idle())).code).toBe(code);
  rhi.dispose();
});
