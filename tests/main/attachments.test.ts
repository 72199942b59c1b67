import { dumpFrameGraph } from 'heddle/graph';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { play } from './fixtures/jobs.js';
import {
  clears,
  copy,
  copyImage,
  drawOnce,
  GREEN,
  importAll,
  pixelOf,
  RED,
  SMALL,
  useBench,
  wordsOf,
  ZERO,
} from './support.js';

const bench = useBench();
const mip = (baseMipLevel: number) => ({ view: { baseMipLevel, mipLevelCount: 1 } });
const slotOf = (id: string) => dumpFrameGraph(bench.runtime).attachments.find((found) => found.id === id).slot;

describe('transients', () => {
  test('a chain of 20 effects holds 2 images, and steady frames create nothing', async () => {
    const [out, brighten] = [bench.image(), bench.effect('texel + 3.0 / 255.0')];
    const chain = () =>
      bench.frame((graph) => {
        importAll(graph, { 20: out });
        graph.addScope('start', clears(graph.attachments.createTransientImage('0', SMALL), ZERO));
        for (let at = 1; at <= 20; at++) {
          if (at < 20) graph.attachments.createTransientImage(`${at}`, SMALL);
          graph.addScope(`effect ${at}`, brighten(`${at - 1}`, `${at}`));
        }
      });
    expect((await chain()).transientBytes).toBe(2 * 64);
    expect(bench.runtime.transientStatistics.reservedBytes).toBe(2 * 64);
    expect(await pixelOf(out)).toEqual([60, 60, 60, 60]);

    await chain();
    const { native } = bench.rhi.devices[0];
    const makers = ['createTexture', 'createBuffer', 'createBindGroup', 'createRenderBundleEncoder', 'pushErrorScope'];
    const spies = [
      ...makers.map((name) => vi.spyOn(native, name)),
      vi.spyOn(Object.getPrototypeOf(out.native), 'createView'),
    ];
    for (let frame = 0; frame < 50; frame++) await chain();
    const calls = spies.map(({ mock }) => mock.calls.length);
    vi.restoreAllMocks();
    expect(calls).toEqual(spies.map(() => 0));

    bench.runtime.configure({ aliasing: false });
    expect((await chain()).transientBytes).toBe(20 * 64);
    expect(await pixelOf(out)).toEqual([60, 60, 60, 60]);
  });

  test('each level of a mip chain is read to write the next, and the image is not reused early', async () => {
    const [out, brighten] = [bench.image({ width: 1, height: 1 }), bench.effect('texel + 0.2')];
    const shape = { ...SMALL, width: 8, height: 8, mipLevels: 4 };
    await bench.frame((graph) => {
      importAll(graph, { out });
      for (const id of ['chain', 'rival']) graph.attachments.createTransientImage(id, shape);
      graph.addScope('level 0', clears('chain', [0, 0.2, 0, 0]));
      for (const level of [1, 2, 3]) {
        graph.addScope(`level ${level}`, brighten('chain', 'chain', mip(level - 1), mip(level)));
        graph.addScope(`rival ${level}`, (scope) => [clears('rival', [1, 1, 1, 1], mip(level))(scope), scope.keep()]);
      }
      graph.addScope('output', copyImage('chain', 'out', { mipLevel: 3 }));
    });
    expect(await pixelOf(out)).toEqual([153, 204, 153, 153]);
  });

  test('a buffer reads as zero where it shares memory with one that was filled', async () => {
    const [out, fill, add] = [
      bench.buffer(8),
      bench.kernel('words[0] = 9u; words[1] = 9u;'),
      bench.kernel('words[0] += 1u;'),
    ];
    await bench.frame((graph) => {
      importAll(graph, { out });
      for (const id of ['dirty', 'clean']) graph.attachments.createTransientBuffer(id, { size: 8 });
      graph.addScope('fill', (scope) => [fill.scope('dirty')(scope), scope.keep()]);
      graph.addScope('add', add.scope('clean'));
      graph.addScope('output', copy('clean', 'out'));
    });
    expect(slotOf('clean')).toBe(slotOf('dirty'));
    expect(await wordsOf(out)).toEqual([1, 0]);
  });

  test.each([
    ['a layer of a storage image', { ...SMALL, arraySize: 2, mipLevels: 2 }, { mipLevel: 1, origin: [1, 1, 1] }],
    ['a format that no pass can clear', { width: 600, height: 600, format: 'rgba8snorm' }, { origin: [599, 599] }],
    ['a volume', { ...SMALL, depth: 3 }, { origin: [3, 3, 2] }],
  ])('so does %s', async (_, shape, where) => {
    const [ones, before, after] = [1, 2, 3].map(() => bench.image({ format: shape.format, usage: 0 }));
    ones.write(new Uint8Array(64).fill(1));
    await bench.frame((graph) => {
      importAll(graph, { ones, before, after });
      for (const id of ['dirty', 'clean']) graph.attachments.createTransientImage(id, shape);
      graph.addScope('fill', (scope) => {
        scope.useCopyAttachment('ones');
        scope.useCopyAttachment('dirty', { access: 'write' });
        scope.record(play, (resources) => ({
          each: [
            [
              'copyTextureToTexture',
              { texture: ones.handle },
              { texture: resources.image('dirty').handle, ...where },
              [1, 1],
            ],
          ],
        }));
      });
      graph.addScope('before', copyImage('dirty', 'before', where));
      graph.addScope('writes nothing', (scope) => scope.useShaderAttachment('clean', { access: 'write' }));
      graph.addScope('after', copyImage('clean', 'after', where));
    });
    expect(slotOf('clean')).toBe(slotOf('dirty'));
    expect([await pixelOf(before), await pixelOf(after)]).toEqual([[1, 1, 1, 1], ZERO]);
  });

  test('a bad size is a named error, the next frame works, and the pool does not grow', async () => {
    const out = bench.image();
    const draw = (width: number, height: number) =>
      bench.frame((graph) => {
        importAll(graph, { out });
        graph.addScope(
          'fill',
          clears(graph.attachments.createTransientImage('sized', { ...SMALL, width, height }), [0, 1, 0, 1]),
        );
        graph.addScope('output', copyImage('sized', 'out'));
      });
    for (const [size, code] of [
      [0, 'invalid-argument'],
      [2.5, 'invalid-argument'],
      [1 << 20, 'limit-exceeded'],
    ] as const) {
      expect(await failure(draw(size, size))).toMatchObject({ code, message: expect.stringContaining('"sized"') });
    }
    await draw(1, 4096);
    for (let size = 20; size > 0; size--) await draw(size, 1);
    expect(await pixelOf(out)).toEqual(GREEN);
    expect(bench.runtime.transientStatistics.reservedBytes).toBeLessThanOrEqual(4 * (1 + 2 + 3 + 4));
  });

  test('a transient can be drawn to through an sRGB view, and a volume slice by slice', async () => {
    const [encoded, slice] = [bench.image(), bench.image()];
    await bench.frame((graph) => {
      importAll(graph, { encoded, slice });
      graph.attachments.createTransientImage('flat', SMALL);
      graph.attachments.createTransientImage('volume', { ...SMALL, depth: 2 });
      graph.addScope('encode', clears('flat', [0.5, 0, 0, 1], { view: { format: 'rgba8unorm-srgb' } }));
      graph.addScope('front', clears('volume', [1, 0, 0, 1]));
      graph.addScope('back', clears('volume', [0, 1, 0, 1], { depthSlice: 1 }));
      graph.addScope('copy flat', copyImage('flat', 'encoded'));
      graph.addScope('copy slice', copyImage('volume', 'slice', { origin: [0, 0, 1] }));
    });
    expect([await pixelOf(encoded), await pixelOf(slice)]).toEqual([[188, 0, 0, 255], GREEN]);
  });
});

describe('render targets', () => {
  test('dontCare loads zero, and the default loads what was there', async () => {
    const out = bench.image();
    await bench.scope({ out }, clears('out', [1, 0, 0, 1]));
    await bench.scope({ out }, (scope) => scope.useColorAttachment('out'));
    expect(await pixelOf(out)).toEqual(RED);
    await bench.scope({ out }, (scope) => scope.useColorAttachment('out', { loadOp: 'dontCare' }));
    expect(await pixelOf(out)).toEqual(ZERO);
  });

  test.each([true, false])('two 4× scopes on one target are both resolved (merging: %s)', async (mergePasses) => {
    bench.runtime.configure({ mergePasses });
    const [out, show] = [bench.image(), bench.effect('texel')];
    const halves = (color: string, x: number, mask: number) =>
      drawOnce(bench.paint(color, { multisample: { count: 4, mask } }), [['setScissorRect', x, 0, 2, 4]]);
    const { passes } = await bench.frame((graph) => {
      importAll(graph, { out });
      graph.attachments.createTransientImage('multi', { ...SMALL, sampleCount: 4 });
      graph.attachments.createTransientImage('resolved', SMALL);
      graph.addScope('left', (scope) => {
        scope.useColorAttachment('multi');
        scope.record(play, halves('vec4f(1, 0, 0, 1)', 0, 15));
      });
      graph.addScope('right', (scope) => {
        scope.useColorAttachment('multi');
        scope.useResolveAttachment('resolved', { source: 'multi' });
        scope.record(play, halves('vec4f(0, 0.8, 0, 0.8)', 2, 1));
      });
      graph.addScope('show', show('resolved', 'out'));
    });
    expect([passes, await pixelOf(out, 0), await pixelOf(out, 3)]).toEqual([mergePasses ? 2 : 3, RED, [0, 51, 0, 51]]);
  });

  test('depth and stencil carry over to a scope that only reads them', async () => {
    const format = 'depth24plus-stencil8';
    const tested = (depthCompare: string) =>
      bench.paint('vec4f(0, 1, 0, 1)', {
        depthStencil: {
          format,
          depthWriteEnabled: false,
          depthCompare,
          stencilWriteMask: 0,
          stencilFront: { compare: 'equal' },
        },
      });
    for (const [compare, reference, expected] of [
      ['less', 7, GREEN],
      ['less', 6, ZERO],
      ['greater', 7, ZERO],
    ] as const) {
      const out = bench.image();
      await bench.frame((graph) => {
        importAll(graph, { out });
        graph.attachments.createTransientImage('depth', { ...SMALL, format });
        graph.addScope('prepare', (scope) =>
          scope.useDepthStencilAttachment('depth', { clear: 0.75, stencilClear: 7 }),
        );
        graph.addScope('test', (scope) => {
          scope.useColorAttachment('out');
          scope.useDepthStencilAttachment('depth', { access: 'read' });
          scope.record(play, drawOnce(tested(compare), [['setStencilReference', reference]]));
        });
      });
      expect(await pixelOf(out)).toEqual(expected);
    }
  });
});
