/** For each texel along one axis of the coarser level: the weights of the three finer ones from twice its index. */
function weightsFor(size: number): Float32Array {
  const half = size >> 1 || 1;
  const ratio = size / half;
  return Float32Array.from({ length: 3 * half }, (_, index) => {
    const texel = Math.floor(index / 3);
    const finer = 2 * texel + (index % 3);
    return Math.max(Math.min((texel + 1) * ratio, finer + 1) - Math.max(texel * ratio, finer), 0) / ratio;
  });
}

const STEPS = 65_535;
const toLinear = (value: number): number => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
const toSrgb = (value: number): number => (value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055);

let tables: { decode: Float32Array; encode: Uint8Array } | undefined;

function halve(finer: Uint8Array, width: number, height: number, srgb: boolean): Uint8Array {
  tables ??= {
    decode: Float32Array.from({ length: 256 }, (_, value) => toLinear(value / 255) * STEPS),
    encode: Uint8Array.from({ length: STEPS + 1 }, (_, value) => Math.round(toSrgb(value / STEPS) * 255)),
  };
  const { encode } = tables;
  const decode = srgb ? tables.decode : Float32Array.from({ length: 256 }, (_, value) => value);
  const [across, down] = [weightsFor(width), weightsFor(height)];
  const [columns, rows] = [Math.min(2 + (width & 1), width), Math.min(2 + (height & 1), height)];
  // Clamping rounds a half to the even side, as GPUs do, so that levels do not drift brighter.
  const coarser = new Uint8ClampedArray((across.length / 3) * (down.length / 3) * 4);
  for (let y = 0, to = 0; y < down.length / 3; y++) {
    for (let x = 0; x < across.length / 3; x++, to += 4) {
      let red = 0;
      let green = 0;
      let blue = 0;
      let alpha = 0;
      for (let row = 0; row < rows; row++) {
        for (let column = 0, from = 4 * ((2 * y + row) * width + 2 * x); column < columns; column++, from += 4) {
          const weight = down[3 * y + row] * across[3 * x + column];
          red += weight * decode[finer[from]];
          green += weight * decode[finer[from + 1]];
          blue += weight * decode[finer[from + 2]];
          alpha += weight * finer[from + 3];
        }
      }
      coarser[to] = srgb ? encode[(red + 0.5) | 0] : red;
      coarser[to + 1] = srgb ? encode[(green + 0.5) | 0] : green;
      coarser[to + 2] = srgb ? encode[(blue + 0.5) | 0] : blue;
      coarser[to + 3] = alpha;
    }
  }
  return new Uint8Array(coarser.buffer);
}

/** Every level of an RGBA8 image, from the finest, by the box filter of src/rhi/images/downsample.wgsl. */
export function mipChain(pixels: Uint8Array, width: number, height: number, srgb: boolean): Uint8Array[] {
  const levels = [pixels];
  for (let level = 0; width >> level > 1 || height >> level > 1; level++) {
    levels.push(halve(levels[level], width >> level || 1, height >> level || 1, srgb));
  }
  return levels;
}
