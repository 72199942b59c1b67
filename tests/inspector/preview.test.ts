import { ImageUsage } from 'heddle/graph';
import { expect, test } from 'vitest';
import { Previewer } from '../../src/inspector/preview/previewer.js';
import { shadeTexels } from '../../src/inspector/preview/shade-texels.js';
import { importAll, pixelOf, SMALL, useBench } from '../main/support.js';

const bench = useBench({ checkGpuErrors: true });

async function preview(attachment, declare, place = {}) {
  using previewer = new Previewer(bench.runtime);
  const [result] = await Promise.all([
    previewer.take({ attachment, mipLevel: 0, layer: 0, ...place }),
    bench.frame(declare),
  ]);
  return result;
}

const firstTexel = ({ texels }) => Array.from(texels.values.slice(0, 4), (value) => Number(value.toFixed(2)));

test('a transient is seen before another takes its memory, and the frame draws the same', async () => {
  const [target, add] = [bench.image(), bench.effect('texel + vec4f(0.2, 0.0, 0.0, 0.0)')];
  const declare = (graph) => {
    importAll(graph, { target });
    for (const id of 'abc') graph.attachments.createTransientImage(id, SMALL);
    graph.addScope('a', (scope) => scope.useColorAttachment('a', { clear: [0, 0, 1, 1] }));
    for (const [from, to] of ['ab', 'bc', ['c', 'target']]) graph.addScope(to, add(from, to));
  };
  expect(firstTexel(await preview('a', declare))).toEqual([0, 0, 1, 1]);
  expect(firstTexel(await preview('c', declare))).toEqual([0.4, 0, 1, 1]);
  expect(await pixelOf(target)).toEqual([153, 0, 255, 255]);
  expect(bench.runtime.runner.lastFrame.plan.slotOf).toEqual([-1, 0, 1, 0]);
  expect(bench.runtime.runner.probes).toEqual([]);
});

test.each([
  [{ format: 'rgba16float', sampleCount: 4 }, { clear: [3, 0, 0, 1] }, {}, 3],
  [{ format: 'depth32float', sampleCount: 4 }, { clear: 0.25 }, {}, 0.25],
  [{ format: 'depth24plus-stencil8' }, { clear: 0.5 }, {}, 0.5],
  [{ format: 'stencil8' }, { stencilClear: 9 }, {}, 9],
  [{ format: 'r32sint' }, { clear: [-7, 0, 0, 0] }, {}, -7],
  [
    { mipLevels: 2, arraySize: 3 },
    { clear: [1, 0, 0, 1], view: { baseMipLevel: 1, baseArrayLayer: 2 } },
    { mipLevel: 1, layer: 9 },
    1,
  ],
  [{ depth: 3 }, { clear: [1, 0, 0, 1], depthSlice: 1 }, { layer: 1 }, 1],
])('an image that the frame would discard is seen: %j', async (shape, options, place, red) => {
  const declare = (graph) => {
    graph.attachments.createTransientImage('image', { ...SMALL, ...shape });
    graph.addScope('clear', (scope) => {
      scope.keep();
      scope.useAttachment('image', /depth|stencil/.test(shape.format) ? 'depthStencil' : 'color', options);
    });
  };
  expect(firstTexel(await preview('image', declare, place))[0]).toBe(red);
});

test('a buffer shows its first bytes, and a large image is thinned out', async () => {
  const [words, wide] = [bench.buffer(new Array(400).fill(5)), bench.image({ width: 2048, height: 8 })];
  const declare = (graph) => {
    importAll(graph, { words, wide });
    graph.addScope('add', bench.kernel('words[1] += 2;').scope('words'));
    graph.addScope('clear', (scope) => scope.useColorAttachment('wide'));
  };
  const { bytes } = await preview('words', declare);
  expect([bytes.length, bytes[0], bytes[4]]).toEqual([1024, 5, 7]);
  expect((await preview('wide', declare)).texels).toMatchObject({ width: 512, height: 2 });
});

test('what cannot be seen says why, and the frame goes on', async () => {
  const own = bench.rhi.devices[0].native.createTexture({
    ...SMALL,
    size: [4, 4],
    usage: ImageUsage.RENDER_ATTACHMENT,
  });
  const declare = (graph) => {
    graph.attachments.importImage('own', own);
    graph.addScope('clear', (scope) => scope.useColorAttachment('own'));
  };
  expect((await preview('own', declare)).problem).toMatch(/COPY_SRC/);
  expect((await preview('gone', declare)).problem).toMatch(/no scope/);
});

test('depth is stretched over its range, light is encoded, and what is no number is magenta', () => {
  const shade = (format, reds, channels = 'rgb') => {
    const values = Float32Array.from(reds.flatMap((red) => [red, 0, 0, 1]));
    const { pixels } = shadeTexels({ width: reds.length, height: 1, format, values }, channels, false);
    return reds.map((_, at) => String(pixels.slice(4 * at, 4 * at + 3)));
  };
  expect(shade('depth32float', [0, 0.001, 0.002])).toEqual(['0,0,0', '38,38,38', '255,255,255']);
  expect(shade('rgba16float', [0.5, Number.NaN])).toEqual(['188,0,0', '255,0,255']);
  expect(shade('rgba8unorm', [0.2], 'r')).toEqual(['51,51,51']);
});
