import { createRenderer, HeddleError } from 'heddle';
import type { Buffer } from 'heddle/graph';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Device } from '../../src/rhi/device.js';
import { Heap } from '../../src/shared/heap.js';
import { useBench } from '../main/support.js';
import { BLUE, flat, GREEN, plainPipeline, RED, square, useRenderer } from '../render/scene/support.js';
import { refuseNextAllocation } from '../rhi/support.js';
import { failure } from '../support/errors.js';

afterEach(() => vi.restoreAllMocks());

/** Tries once more after `out-of-memory`, and lets any other failure through. */
async function again(action, failures: unknown[]) {
  try {
    return await action();
  } catch (error) {
    if (error.code !== 'out-of-memory') throw error;
    failures.push(error);
    return action();
  }
}

describe('a renderer draws the right picture after any one allocation fails', () => {
  const stage = useRenderer({ workers: 0, checkGpuErrors: false });
  const [geometry, materials] = [square(), [RED, GREEN, BLUE].map(flat)];

  /** Builds and draws a scene in two rounds, so that its arrays grow. */
  async function play(failures: unknown[]) {
    const scene = await again(() => stage.scene(), failures);
    scene.environment = 'none';
    scene.addLight({ type: 'point', position: [0, 0, 2] });
    let data: Uint8Array;
    for (const count of [2, 300]) {
      let parent = await again(() => scene.add(), failures);
      for (let at = 0; at < count; at++) {
        const options = { parent, material: materials[at % 3], position: [(at % 7) - 3, (at % 5) - 2, at / 100] };
        const look = at === 1 ? { levels: [{ geometry }] } : { geometry };
        const object = await again(() => scene.add({ ...options, ...look }), failures);
        if (at === 200) parent = object;
      }
      ({ data } = await again(() => stage.shoot(scene), failures));
    }
    const { objectCount } = scene;
    scene.dispose();
    return { objectCount, data: data.join() };
  }

  test('on the heap', async () => {
    const expected = await play([]);
    const { allocateBytes } = Heap.prototype;
    const failures = [];
    let left = 0;
    vi.spyOn(Heap.prototype, 'allocateBytes').mockImplementation(function (size) {
      if (left-- === 0) throw new HeddleError('out-of-memory', 'the heap is full');
      return allocateBytes.call(this, size);
    });
    for (let nth = 0; left <= 0; nth++) {
      left = nth;
      expect(await play(failures), `allocation ${nth}`).toEqual(expected);
    }
    expect(failures.length).toBeGreaterThan(40);
  });

  test('on the GPU', async () => {
    const expected = await play([]);
    const { errorsOf } = Device.prototype;
    const failures = [];
    let left = 0;
    vi.spyOn(Device.prototype, 'errorsOf').mockImplementation(function (what, action) {
      if (/^cannot create (buffer|image)/.test(what) && left-- === 0) refuseNextAllocation(stage.renderer.runtime.rhi);
      return errorsOf.call(this, what, action);
    });
    for (let nth = 0; left <= 0; nth++) {
      left = nth;
      expect(await play(failures), `allocation ${nth}`).toEqual(expected);
    }
    expect(failures.length).toBeGreaterThan(8);
  });
});

test.each(['between frames', 'during a frame'])(
  'a scene that fills the heap %s can be disposed of, and the next one draws',
  async (when) => {
    const renderer = await createRenderer({ width: 2, height: 2, workers: 0, heapLimit: 2 ** 20 });
    onTestFinished(() => renderer.dispose());
    const look = { geometry: square(9), material: flat(RED) };
    const create = () => {
      const scene = renderer.createScene({ pipeline: plainPipeline() });
      scene.environment = 'none';
      scene.camera.position = [0, 0, 1];
      return scene;
    };
    const full = create();
    const frame = when === 'during a frame' && renderer.render(full);
    const error = await failure(() => {
      for (let count = 0; count < 10_000; count++) full.add(look);
      return frame;
    });
    expect(error).toMatchObject({ code: 'out-of-memory', message: expect.stringMatching(/heapLimit/) });
    full.dispose();
    const next = create();
    next.add(look);
    await renderer.render(next);
    expect([...(await renderer.readPixels()).data.subarray(0, 4)]).toEqual(RED);
  },
);

describe('a frame graph', () => {
  const bench = useBench();

  test('asks again for a history that the GPU refused, and says that it was reset', async () => {
    let isReset: boolean;
    let current: Buffer;
    const frame = () =>
      bench.frame((graph) => {
        const history = graph.attachments.createHistoryBuffer('sum', { size: 4 });
        ({ isReset } = history);
        graph.addScope('clear', (scope) => {
          scope.useCopyAttachment(history.current, { access: 'write' });
          scope.recordOnMainThread(({ resources }) => {
            current = resources.buffer(history.current);
          });
        });
      });
    refuseNextAllocation(bench.rhi);
    await frame();
    expect((await failure(current.allocated())).code).toBe('out-of-memory');
    await frame();
    expect(isReset).toBe(true);
    await frame();
    expect(isReset).toBe(false);
  });
});
