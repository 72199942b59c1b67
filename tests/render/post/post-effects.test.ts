import { BloomPass, ToneMappingPass } from 'heddle';
import { describe, expect, it } from 'vitest';
import { BackdropPass } from '../../../src/render/post/backdrop-pass.js';
import { createEdgeResolvePass } from '../../../src/render/post/edge-resolve-pass.js';
import { backgroundColor } from '../../../src/render/post/pipeline-settings.js';
import { colorShader, fill, paint, pipelineOf, present, usePassRunner } from '../../support/passes.js';

const runner = usePassRunner();
const CURVES = ['neutral', 'aces', 'agx', 'none'];

const toneMap = (Input, look, connections = {}) =>
  new ToneMappingPass({ name: 'Map', look, connections: { Input, ...connections } });
const mapped = (light, look, format?) =>
  runner.draw(pipelineOf([fill('Fill', light), toneMap('Fill.Output', look)]), 1, 1, format);
const linear = async (light, look) => (await mapped([...light, 1], look, 'rgba32float')).slice(0, 3);
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

describe('tone mapping', () => {
  // Worked out from the formulas of Khronos PBR Neutral, with F90 = 0.04, Ks = 0.76 and Kd = 0.15.
  it.each([
    // Between 0.08 and 0.8 a colour only loses F90.
    [
      [0.5, 0.25, 0.125],
      [0.46, 0.21, 0.085],
    ],
    // The offset is x - x² / 0.16 for the least channel x.
    [
      [0.5, 0.25, 0.0625],
      [0.4619, 0.2119, 0.0244],
    ],
    // The peak 0.96 becomes 1 - 0.0576 / 0.44.
    [
      [1, 1, 1],
      [0.8691, 0.8691, 0.8691],
    ],
    // The peak 4 becomes 1 - 0.0576 / 3.48 = 0.98345, and g = 1 / (0.15 × 3.01655 + 1) = 0.68847.
    [
      [4, 0, 0],
      [0.9834, 0.3064, 0.3064],
    ],
  ])('takes %j to %j as Khronos PBR Neutral does', async (light, expected) => {
    expect(await linear(light, { curve: 'neutral' })).toEqual(near(expected));
  });

  // From the published fits in double precision, with the matrices as their authors give them.
  it.each([
    ['aces', [0.1875, 0.1875, 0.1875], [0.2242, 0.2242, 0.2242]],
    ['aces', [1, 1, 1], [0.7634, 0.7634, 0.7634]],
    ['aces', [4, 0.5, 0.125], [1, 0.6707, 0.3304]],
    ['aces', [0.03125, 0.25, 1], [0.0673, 0.316, 0.762]],
    ['agx', [0.1875, 0.1875, 0.1875], [0.2215, 0.2216, 0.2216]],
    ['agx', [1, 1, 1], [0.59, 0.5902, 0.5902]],
    ['agx', [4, 0.5, 0.125], [0.9465, 0.4756, 0.2917]],
    ['agx', [0.03125, 0.25, 1], [0.121, 0.3005, 0.6247]],
  ])('follows %s for %j', async (curve, light, expected) => {
    expect(await linear(light, { curve })).toEqual(near(expected));
  });

  it('only clips and encodes with none', async () => {
    // sRGB has 0.18 at 117.6; below 0.0031 it is 12.92 times the value.
    expect(await mapped([0.18, 0.002, 7, 1], { curve: 'none' })).toEqual([118, 7, 255, 255]);
  });

  it('multiplies by the exposure before the curve', async () => {
    expect(await linear([0.25, 0.25, 0.25], { exposure: 4 })).toEqual(near([0.8691, 0.8691, 0.8691]));
  });

  it('leaves data unencoded', async () => {
    expect(await mapped([0.2, 0.4, 1, 1], { curve: 'data' })).toEqual([51, 102, 255, 255]);
  });

  it('does not encode twice for an sRGB format', async () => {
    expect(await mapped([0.18, 0, 1, 1], { curve: 'none' }, 'rgba8unorm-srgb')).toEqual([118, 0, 255, 255]);
  });

  it.each(CURVES)('makes white of infinite light, and black of negative light, with %s', async (curve) => {
    const image = runner.image(1, 1, 'rgba16float');
    image.write(new Uint16Array([0x7c00, 0x7c00, 0x7c00, 0x3c00]));
    const infinite = await runner.draw(
      pipelineOf([toneMap('Parent.Sun', { curve })], { images: [{ name: 'Sun', image }] }),
    );
    expect(Math.min(...infinite)).toBeGreaterThanOrEqual(254);
    expect(await mapped([-1, -1, -1, 1], { curve })).toEqual([0, 0, 0, 255]);
  });
});

describe('coverage', () => {
  it.each(CURVES)('gives the encoded colour of the whole surface times alpha, with %s', async (curve) => {
    const whole = await mapped([0.75, 0.25, 0.125, 1], { curve });
    const quarter = await mapped([0.1875, 0.0625, 0.03125, 0.25], { curve });
    for (const [channel, value] of quarter.entries()) expect(Math.abs(value - whole[channel] / 4)).toBeLessThan(0.7);
    expect(await mapped([0, 0, 0, 0], { curve })).toEqual([0, 0, 0, 0]);
  });

  it('keeps light that covers nothing, as a valid premultiplied colour', async () => {
    expect(await mapped([0.4, 0, 0, 0], { curve: 'none' })).toEqual([102, 0, 0, 102]);
  });

  it('blends over the background in linear light', async () => {
    expect(await mapped([0.25, 0, 0, 0.25], { curve: 'none', background: [0, 0, 1, 1] })).toEqual([137, 0, 225, 255]);
  });

  it.each([...CURVES, 'data'])('shows a background colour exactly, whatever the exposure, with %s', async (curve) => {
    const shown = (color) => mapped([0, 0, 0, 0], { curve, exposure: 3, background: backgroundColor(color) });
    expect(await shown('#ff8001')).toEqual([255, 128, 1, 255]);
    expect(await shown('#1e64fa33')).toEqual([6, 20, 50, 51]);
  });

  it('gives back each of the 256 greys as a background', async () => {
    const map = toneMap('Fill.Output');
    const pipeline = pipelineOf([fill('Fill', [0, 0, 0, 0]), map]);
    for (let grey = 0; grey < 256; grey += 3) {
      const bytes = [grey, grey + 1, grey + 2].map((byte) => byte % 256);
      map.look = { background: backgroundColor(`#${Buffer.from(bytes).toString('hex')}`) };
      expect(await runner.draw(pipeline)).toEqual([...bytes, 255]);
    }
  });
});

describe('the resolve of HDR samples', () => {
  /** Five pixels, in which 0 to 4 of the samples are `inside`. */
  const edge = (inside, outside, ...after) => {
    const shader = colorShader(`select(vec4f(${outside}), vec4f(${inside}), sample < u32(input.position.x))`);
    const resolve = createEdgeResolvePass({ name: 'Resolve', connections: { Input: 'Edge.Output' } });
    return runner.draw(
      pipelineOf([paint('Edge', shader, { image: { sampleCount: 4 } }), resolve, ...after]),
      5,
      1,
      'rgba32float',
    );
  };
  const channel = (pixels, index) => pixels.filter((_, at) => at % 4 === index);

  it('is the plain average of light below white', async () => {
    expect(channel(await edge([1, 0, 0, 1], [0.5, 0, 0, 1], present('Resolve.Output')), 0)).toEqual([
      0.5, 0.625, 0.75, 0.875, 1,
    ]);
  });

  it('keeps all the light inside a bright surface', async () => {
    expect(channel(await edge([64, 0, 0, 1], [0, 0, 0, 1], present('Resolve.Output')), 0)[4]).toBe(64);
  });

  it('shows a surface 100 times white by its coverage, over black and over nothing', async () => {
    const ramp = [0, 0.25, 0.5, 0.75, 1];
    const overBlack = await edge([100, 100, 100, 1], [0, 0, 0, 1], toneMap('Resolve.Output', { curve: 'none' }));
    expect(channel(overBlack, 0)).toEqual(near(ramp));
    const overNothing = await edge([100, 100, 100, 1], [0, 0, 0, 0], toneMap('Resolve.Output'));
    expect(channel(overNothing, 3)).toEqual(near(ramp));
    for (const [at, red] of channel(overNothing, 0).entries()) expect(Math.abs(red - ramp[at])).toBeLessThan(0.1);
  });
});

describe('bloom', () => {
  const spot = (light) =>
    paint(
      'Spot',
      colorShader(
        'vec4f(select(vec3f(0), light, all(abs(input.uv - 0.5) < vec2f(0.125))), 1)',
        '@srg(pass) var light: vec3f;',
      ),
      { constants: { light } },
    );
  const bloomOf = (source) => new BloomPass({ name: 'Bloom', connections: { Input: `${source}.Output` } });
  const slot = { view: { mipLevelCount: 1 } };
  const glow = (light) =>
    runner.draw(pipelineOf([spot(light), bloomOf('Spot'), present('Bloom.Output', { slot })]), 64, 64, 'rgba32float');

  it('takes nothing from light up to the threshold', async () => {
    expect((await glow([1, 1, 1])).filter((value, at) => at % 4 < 3 && value !== 0)).toEqual([]);
  });

  it('spreads light evenly around its source, in its colour, and fainter with distance', async () => {
    const pixels = await glow([8, 4, 0]);
    const at = (x, y) => pixels.slice((y * 64 + x) * 4, (y * 64 + x) * 4 + 3);
    const [red] = at(44, 32);
    expect(red).toBeGreaterThan(0.1);
    for (const other of [at(44, 32), at(19, 32), at(32, 44), at(32, 19)])
      expect(other).toEqual(near([red, red / 2, 0], 2));
    const row = [32, 38, 44, 50, 56].map((x) => at(x, 32)[0]);
    for (let step = 1; step < row.length; step++) expect(row[step]).toBeLessThan(row[step - 1]);
  });

  it('adds the given share of the light above the threshold, at any size', async () => {
    const pipeline = pipelineOf([
      fill('Fill', [3, 0, 0, 1]),
      bloomOf('Fill'),
      toneMap('Fill.Output', { curve: 'none', exposure: 0.1, bloomStrength: 0.5 }, { Bloom: 'Bloom.Output' }),
    ]);
    // The excess is 2, of which the soft start keeps 2 / 2.5. That makes a glow of 0.08, of which 8 / 9 is not too faint.
    for (const [width, height] of [
      [70, 50],
      [1, 1],
      [1, 40],
      [33, 17],
    ]) {
      expect((await runner.draw(pipeline, width, height, 'rgba32float'))[0]).toBeCloseTo(0.3 + (0.08 * 8) / 9, 3);
    }
  });

  it('leaves the background as it is far from a highlight', async () => {
    const highlight = paint('Spot', colorShader('vec4f(20, 20, 20, 1) * f32(distance(input.uv, vec2f(0.5)) < 0.04)'));
    const map = toneMap('Spot.Output', { background: [0, 0, 0, 1] }, { Bloom: 'Bloom.Output' });
    const pixels = await runner.draw(pipelineOf([highlight, bloomOf('Spot'), map]), 64, 64);
    const redAt = (x) => pixels[4 * (32 * 64 + x)];
    expect(redAt(38)).toBeGreaterThan(30);
    expect(redAt(63)).toBe(0);
  });

  it('has one more level for each doubling of the picture', async () => {
    const pipeline = pipelineOf([spot([8, 8, 8]), bloomOf('Spot'), present('Bloom.Output', { slot })]);
    const counts = [];
    for (const size of [32, 64, 16]) counts.push((await runner.run([[pipeline, runner.image(size, size)]])).scopes - 2);
    expect(counts).toEqual([3, 5, 1]);
  });
});

describe('the backdrop for transmission', () => {
  it('holds the scene over the background, down to one texel, through changes of size and samples', async () => {
    const left = paint('Left', colorShader('vec4f(2, 0, 0, 1) * f32(input.uv.x < 0.5)'), {
      image: { sampleCount: 'pipeline' },
    });
    const backdrop = new BackdropPass({ name: 'Backdrop', connections: { Input: 'Left.Output' } });
    backdrop.background = [0, 0, 1, 1];
    const last = present('Backdrop.Output');
    const pipeline = pipelineOf([left, backdrop, last]);
    const levelOf = (baseMipLevel, size) => {
      last.setSlot({
        name: 'Input',
        type: 'input',
        usage: 'shader',
        shaderInputName: 'source',
        view: { baseMipLevel, mipLevelCount: 1 },
      });
      return runner.draw(pipeline, size, size, 'rgba32float');
    };
    pipeline.samples = 4;
    expect((await levelOf(3, 8)).slice(0, 4)).toEqual(near([1, 0, 0.5, 1], 2));
    pipeline.samples = 1;
    expect((await levelOf(0, 2)).slice(0, 8)).toEqual([2, 0, 0, 1, 0, 0, 1, 1]);
  });
});
