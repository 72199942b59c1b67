import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseRadiance } from '../../../src/render/lighting/radiance-file.js';
import { failure } from '../../support/errors.js';

const file = (size: string, body: number[], header = 'FORMAT=32-bit_rle_rgbe\n') =>
  Uint8Array.from([...Buffer.from(`#?RADIANCE\n${header}\n${size}\n`), ...body]);
const pixelsOf = (bytes: Uint8Array) => [...parseRadiance(bytes, 'sky.hdr').pixels];
/** Eight pixels: red counts up, green and blue are runs, and the exponent makes a step 1/256. */
const PACKED_ROW = [2, 2, 0, 8, 8, 0, 1, 2, 3, 4, 5, 6, 7, 136, 64, 132, 0, 132, 128, 136, 128];

describe('the .hdr parser', () => {
  it('reads plain pixels as mantissa × 2^(exponent − 136), and exponent 0 as black', () => {
    expect(pixelsOf(file('-Y 1 +X 2', [128, 64, 32, 131, 9, 9, 9, 0]))).toEqual([4, 2, 1, 0, 0, 0]);
  });

  it('reads rows that are packed by channel', () => {
    const expected = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((x) => [x / 256, 0.25, x < 4 ? 0 : 0.5]);
    expect(pixelsOf(file('-Y 2 +X 8', [...PACKED_ROW, ...PACKED_ROW]))).toEqual([...expected, ...expected]);
  });

  it('reads the older runs, whose counts have several digits', () => {
    expect(pixelsOf(file('-Y 1 +X 259', [128, 128, 128, 129, 1, 1, 1, 2, 1, 1, 1, 1]))).toEqual(Array(777).fill(1));
  });

  it('turns a bottom-up picture over, and undoes its exposure', () => {
    const bytes = file('+Y 2 +X 1', [128, 0, 0, 129, 0, 128, 0, 129], 'EXPOSURE=2\nEXPOSURE= 2\n');
    expect(pixelsOf(bytes)).toEqual([0, 0.25, 0, 0.25, 0, 0]);
  });

  it.each([
    ['another kind of file', Buffer.from('\x89PNG'), 'invalid-file', /not a Radiance/],
    ['an endless header', Buffer.from(`#?RADIANCE\n${'#\n'.repeat(1e5)}`), 'invalid-file', /header does not end/],
    ['XYZ colours', file('-Y 1 +X 1', [0, 0, 0, 0], 'FORMAT=32-bit_rle_xyze\n'), 'invalid-file', /RGBE/],
    ['a turned picture', file('+X 1 -Y 1', [0, 0, 0, 0]), 'invalid-file', /size/],
    ['no pixels', file('-Y 0 +X 4', []), 'invalid-file', /no pixels/],
    ['a huge size', file('-Y 90000 +X 90000', []), 'limit-exceeded', /90000×90000/],
    ['a cut row', file('-Y 1 +X 8', PACKED_ROW.slice(0, -1)), 'invalid-file', /cut short/],
    ['a run past its row', file('-Y 1 +X 8', [2, 2, 0, 8, 137, 1]), 'invalid-file', /does not fit/],
    ['a run of nothing', file('-Y 1 +X 8', [2, 2, 0, 8, 0, 0]), 'invalid-file', /does not fit/],
  ])('refuses %s, naming the file and the cause', async (_, bytes, code, cause) => {
    const error = await failure(() => parseRadiance(bytes, 'sky.hdr'));
    expect(error.code).toBe(code);
    expect(error.message).toMatch(cause);
    expect(error.message).toContain('sky.hdr');
  });

  it('gives finite pixels or a named error for any damaged byte', () => {
    const whole = file('-Y 2 +X 8', [...PACKED_ROW, ...PACKED_ROW]);
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, value) => {
        try {
          return pixelsOf(whole.with(at, value)).every(Number.isFinite);
        } catch (error) {
          return error.code === 'invalid-file';
        }
      }),
      { numRuns: 1000 },
    );
  });
});
