import { fail } from '../../shared/errors.js';
import type { Panorama } from './panorama.js';

const MOST_HEADER_BYTES = 65_536;
const MOST_WIDTH = 16_384;
const MOST_PIXELS = 8192 * 4096;

type Refuse = (cause: string) => never;

interface Header {
  width: number;
  height: number;
  bottomUp: boolean;
  /** What the stored values were multiplied by. */
  exposure: number;
  end: number;
}

function readHeader(bytes: Uint8Array, refuse: Refuse): Header {
  // One character a byte, from a copy, since browsers refuse to decode shared memory.
  const text = new TextDecoder('latin1').decode(new Uint8Array(bytes.subarray(0, MOST_HEADER_BYTES)));
  if (!text.startsWith('#?')) refuse('it is not a Radiance .hdr picture, which starts with "#?"');
  const size = /\n\r?\n([^\n]*)\n/.exec(text) ?? refuse(`its header does not end within ${text.length} bytes`);
  let exposure = 1;
  for (const line of text.slice(0, size.index).split('\n')) {
    const [key, value] = line.split('=').map((part) => part.trim());
    if (key === 'FORMAT' && value !== '32-bit_rle_rgbe') refuse('its format is not 32-bit_rle_rgbe; save it as RGBE');
    if (key === 'EXPOSURE') exposure *= Number(value);
  }
  if (!(exposure > 1e-20 && exposure < 1e20)) refuse('its EXPOSURE is not a usable positive number');
  const [, sign, height, width] =
    /^([-+])Y (\d+) \+X (\d+)\s*$/.exec(size[1]) ?? refuse('its size is not given as "-Y height +X width"');
  if (Number(width) * Number(height) === 0) refuse('it has no pixels');
  const end = size.index + size[0].length;
  return { width: Number(width), height: Number(height), bottomUp: sign === '+', exposure, end };
}

/** Fills `row` with RGBE from the bytes at `start`, and returns where the next row starts. */
function readRow(bytes: Uint8Array, start: number, row: Uint8Array, refuse: Refuse): number {
  const width = row.length / 4;
  let at = start;
  if (width >= 8 && bytes[at] === 2 && bytes[at + 1] === 2 && bytes[at + 2] < 128) {
    if (bytes[at + 2] * 256 + bytes[at + 3] !== width) refuse(`the row at byte ${at} has the wrong length`);
    at += 4;
    for (let channel = 0; channel < 4; channel++) {
      for (let column = 0; column < width; ) {
        if (at >= bytes.length) refuse('it is cut short');
        const isRun = bytes[at] > 128;
        const end = column + bytes[at++] - (isRun ? 128 : 0);
        if (end === column || end > width) refuse(`the run at byte ${at - 1} does not fit its row`);
        for (; column < end; column++) row[column * 4 + channel] = bytes[isRun ? at : at++];
        if (isRun) at++;
      }
    }
  } else {
    // In the older encoding, (1, 1, 1, n) repeats the last pixel, and each such in a row is a higher digit of the count.
    for (let column = 0, digit = 1; column < width; at += 4) {
      if (at + 4 > bytes.length) refuse('it is cut short');
      if (bytes[at] === 1 && bytes[at + 1] === 1 && bytes[at + 2] === 1) {
        const end = column + bytes[at + 3] * digit;
        if (column === 0 || !(end <= width)) refuse(`the run at byte ${at} does not fit its row`);
        for (; column < end; column++) row.copyWithin(column * 4, column * 4 - 4, column * 4);
        digit *= 256;
      } else {
        for (let channel = 0; channel < 4; channel++) row[column * 4 + channel] = bytes[at + channel];
        column++;
        digit = 1;
      }
    }
  }
  return at > bytes.length ? refuse('it is cut short') : at;
}

/** Decodes a Radiance RGBE picture. `name` is for errors. */
export function parseRadiance(bytes: Uint8Array, name: string): Panorama {
  const refuse: Refuse = (cause) => fail('invalid-file', `cannot read ${name}: ${cause}`);
  const { width, height, bottomUp, exposure, end } = readHeader(bytes, refuse);
  if (Math.max(width, height) > MOST_WIDTH || width * height > MOST_PIXELS) {
    fail('limit-exceeded', `cannot read ${name}: it is ${width}×${height}; scale it down to 8192×4096 or less`);
  }
  if (bytes.length - end < height * 4) refuse('it is cut short');
  // The cap keeps every value within what `createEnvironment` takes.
  const scales = Float64Array.from({ length: 256 }, (_, e) =>
    e === 0 ? 0 : Math.min(2 ** (e - 136) / exposure, 1e17),
  );
  const pixels = new Float32Array(width * height * 3);
  const row = new Uint8Array(width * 4);
  for (let y = 0, at = end; y < height; y++) {
    at = readRow(bytes, at, row, refuse);
    for (let from = 0, to = (bottomUp ? height - 1 - y : y) * width * 3; from < row.length; from += 4) {
      const scale = scales[row[from + 3]];
      pixels[to++] = row[from] * scale;
      pixels[to++] = row[from + 1] * scale;
      pixels[to++] = row[from + 2] * scale;
    }
  }
  return { width, height, pixels };
}
