import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ALBEDO_TABLE_SIZE, albedoTable } from '../../../src/render/lighting/albedo-table.js';
import { createEnvironment } from '../../../src/render/lighting/environment.js';
import { packSharedExponent } from '../../../src/render/lighting/shared-exponent.js';
import { codeOf } from '../../support/errors.js';

const unpack = (texel: number) => [0, 9, 18].map((shift) => ((texel >>> shift) & 511) * 2 ** ((texel >>> 27) - 24));

/** Each texel of a level with the height of its direction and its solid angle. */
function texelsOf(level: Uint32Array) {
  const side = Math.sqrt(level.length / 6);
  return Array.from(level, (texel, at) => {
    const face = Math.floor(at / side ** 2);
    const [u, v] = [at % side, Math.floor(at / side) % side].map((index) => (2 * index + 1) / side - 1);
    const length = Math.hypot(1, u, v);
    const x = [1, -1, u, u, u, -u][face] / length;
    return { value: unpack(texel)[0], x, area: 4 / side ** 2 / length ** 3 };
  });
}

describe('prefiltering', () => {
  it('leaves even light as it is at every roughness', () => {
    const { levels } = createEnvironment({ width: 1, height: 1, pixels: Float32Array.of(2, 1, 0.5) });
    for (const level of levels) expect([...new Set(level)].map(unpack)).toEqual([[2, 1, 0.5]]);
  });

  describe('of a sun of one texel', () => {
    const [width, height] = [512, 256];
    const pixels = new Float32Array(width * height * 3);
    pixels[(128 * width + 256) * 3] = 40_000;
    const lux = 40_000 * ((2 * Math.PI) / width) * (Math.PI / height);
    const { levels } = createEnvironment({ width, height, pixels });

    it('keeps its light in every blurred level', () => {
      for (const level of levels.slice(1)) {
        const sum = texelsOf(level).reduce((total, { value, area }) => total + value * area, 0);
        expect(Math.abs(sum / lux - 1)).toBeLessThan(0.04);
      }
    });

    it("gives Lambert's cosine at roughness 1, with no speckles", () => {
      for (const { value, x } of texelsOf(levels.at(-1))) {
        // The sun is first gathered into a texel whose middle is 4° from it.
        expect(Math.abs(value / (lux / Math.PI) - Math.max(x, 0))).toBeLessThan(0.08);
      }
    });
  });

  it('refuses a panorama of the wrong length, or with a NaN or negative radiance', () => {
    for (const pixels of [
      [1, 1],
      [1, Number.NaN, 1],
      [1, -1, 1],
      [1, Infinity, 1],
    ]) {
      expect(codeOf(() => createEnvironment({ width: 1, height: 1, pixels: Float32Array.from(pixels) }))).toBe(
        'invalid-argument',
      );
    }
  });
});

it('packs any colour to within half a step of its brightest channel', () => {
  const channel = fc.double({ min: 0, max: 65_000, noNaN: true });
  fc.assert(
    fc.property(channel, channel, channel, (...color) =>
      unpack(packSharedExponent(...color)).every(
        (value, at) => Math.abs(value - color[at]) <= Math.max(...color) / 510 + 2 ** -25,
      ),
    ),
    {
      examples: [
        [0.9995, 0, 0],
        [511.6, 511.4, 1],
      ],
    },
  );
});

it('has an albedo table that agrees with a plain sum of the GGX lobe over the hemisphere', () => {
  const half = (bits: number) => (bits >> 10 ? 1024 + (bits & 1023) : 2 * bits) * 2 ** ((bits >> 10) - 25);
  for (const [column, row] of [
    [23, 23],
    [12, 23],
    [8, 12],
    [18, 12],
    [16, 8],
  ]) {
    const nv = (column / (ALBEDO_TABLE_SIZE - 1)) ** 2;
    const a2 = (row / (ALBEDO_TABLE_SIZE - 1)) ** 4;
    const lambda = (cosine: number) => (Math.sqrt(1 + a2 * (1 / cosine ** 2 - 1)) - 1) / 2;
    let sum = 0;
    for (let step = 0; step < 300 ** 2; step++) {
      const [nl, turn] = [((step % 300) + 0.5) / 300, (Math.PI * (Math.floor(step / 300) + 0.5)) / 300];
      const vl = Math.sqrt((1 - nv ** 2) * (1 - nl ** 2)) * Math.cos(turn) + nv * nl;
      const distribution = a2 / (Math.PI * (((nl + nv) ** 2 / (2 + 2 * vl)) * (a2 - 1) + 1) ** 2);
      sum += (distribution / (1 + lambda(nv) + lambda(nl)) / (4 * nv)) * ((2 * Math.PI) / 300 ** 2);
    }
    const at = (row * ALBEDO_TABLE_SIZE + column) * 4;
    expect(Math.abs(half(albedoTable()[at]) + half(albedoTable()[at + 1]) - sum)).toBeLessThan(0.015);
  }
});
