import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { HeddleError } from 'heddle/graph';
import { replayCapture } from 'heddle/inspector';
import { expect, test, vi } from 'vitest';
import { describeCapture } from '../../src/inspector/describe-capture.js';
import { readCapture } from '../../src/main/capture/read-capture.js';
import { failure } from '../support/errors.js';
import { useGpu } from '../support/gpu.js';
import { edited } from './support.js';

const FILE = new Uint8Array(readFileSync(new URL('./fixtures/version-1.heddle', import.meta.url)));
const NAME = 'bug.heddle';
const RUNS = Number(process.env.HEDDLE_FUZZ_RUNS ?? 100);
const NUMBERS = [-1, 0, 1, 2, 3, 7, 255, 4096, 65_537, 2 ** 31 - 1, 2 ** 32 - 1, 1e300, 0.5];
const VALUES = [
  ...NUMBERS,
  null,
  true,
  '',
  'constructor',
  '__proto__',
  'color',
  'image',
  'r8unorm',
  [],
  {},
  [[]],
  [0, 1],
  undefined,
];

// The null backend validates everything and runs nothing, so a count that became a billion costs no time.
const gpu = useGpu({ backend: 'null' });
const replay = (file, options = {}) =>
  replayCapture(file, { name: NAME, device: gpu.rhi.devices[0].native, ...options });
const messageFor = async (edit) => (await failure(replay(edited(FILE, edit)))).message;
const first = (manifest, kind) => manifest.objects.find((object) => object.kind === kind);

function placesIn(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** Whether it was refused. If so, that must be in one line that names the file. */
async function isRefused(file) {
  try {
    Array.from(describeCapture(readCapture(file, NAME), { commands: true, shaders: true }));
    await replay(file, { maxBytes: 1 << 24 });
    return false;
  } catch (error) {
    expect(error).toBeInstanceOf(HeddleError);
    expect(error.message).toMatch(/^bug\.heddle [^\n]+$/);
    return true;
  } finally {
    gpu.warnings.length = 0;
  }
}

test('a file that is cut short, longer, or changed in any byte is refused', async () => {
  expect(await isRefused(FILE)).toBe(false);
  const place = fc.nat(FILE.length - 1);
  const files = fc.oneof(
    place.map((length) => FILE.subarray(0, length)),
    fc.uint8Array({ minLength: 1 }).map((more) => Uint8Array.of(...FILE, ...more)),
    fc
      .tuple(fc.oneof(fc.nat(23), place), fc.integer({ min: 1, max: 255 }))
      .map(([at, bits]) => FILE.with(at, FILE[at] ^ bits)),
  );
  await fc.assert(fc.asyncProperty(files, isRefused), { seed: 1, numRuns: 2 * RUNS });
});

test.each([
  [
    'a value of its manifest',
    (manifest, _, place, pick) => {
      const places = placesIn(manifest);
      const [owner, key] = places[place % places.length];
      owner[key] = VALUES[pick % VALUES.length];
    },
  ],
  [
    'a word of its commands',
    ({ scopes }, data, place, pick) => {
      const words = scopes.flatMap(
        ({
          lists: [
            {
              commands: [at, bytes],
            },
          ],
        }) => Array.from({ length: bytes / 4 }, (_, word) => at + 4 * word),
      );
      new DataView(data.buffer, data.byteOffset).setUint32(
        words[place % words.length],
        NUMBERS[pick % NUMBERS.length],
        true,
      );
    },
  ],
])(
  'with a checksum that fits a change to %s, it replays or is refused by name',
  async (_, change) => {
    let refusals = 0;
    for (const [place, pick] of fc.sample(fc.noBias(fc.tuple(fc.nat(), fc.nat())), { seed: 2, numRuns: RUNS })) {
      refusals += Number(await isRefused(edited(FILE, (manifest, data) => change(manifest, data, place, pick))));
    }
    expect(refusals).toBeGreaterThan(RUNS / 4);
    expect(refusals).toBeLessThan(RUNS);
  },
  600_000,
);

test('the message says what is wrong', async () => {
  expect((await failure(replay(new TextEncoder().encode('<html>')))).message).toMatch(
    /^bug.heddle is no Heddle capture/,
  );
  const newer = await failure(replay(FILE.with(8, 2)));
  expect([newer.code, newer.message]).toEqual(['unsupported', expect.stringMatching(/version 2.*version 1/)]);
  expect((await failure(replay(FILE.with(99, 0)))).message).toMatch(/checksum/);
  expect(await messageFor((manifest) => delete manifest.scopes[1].id)).toMatch(/damaged: scopes.1.id/);
  expect(await messageFor((manifest) => manifest.objects.pop())).toMatch(/damaged: .*"\w+" refers to .* not there/);
  expect(await messageFor((manifest) => manifest.shaders.fill('alert(1)'))).toMatch(
    /cannot be replayed: pipeline "\w+", line 1/,
  );
});

test('a small file cannot ask for much memory or work', async () => {
  const createTexture = vi.spyOn(gpu.rhi.devices[0].native, 'createTexture');
  const huge = (manifest) => Object.assign(first(manifest, 'image'), { width: 8192, height: 8192, arraySize: 256 });
  expect(await messageFor(huge)).toMatch(/needs \d+ bytes on the GPU, over the limit/);
  expect(createTexture).not.toHaveBeenCalled();
  const repeated = ({ scopes: [{ lists }] }) => lists.push(...new Array(200).fill(lists[0]));
  expect(await messageFor(repeated)).toMatch(/more data than the file holds/);
  const many = ({ scopes }) => scopes.push(...new Array(4096).fill(scopes[0]));
  expect(await messageFor(many)).toMatch(/damaged: scopes: invalid length/);
});

test('a replay gives up on a GPU that does not answer', async () => {
  const { native } = gpu.rhi.devices[0];
  const stall = vi.spyOn(native, 'createComputePipelineAsync').mockReturnValue(new Promise(() => {}));
  const error = await failure(replay(FILE, { timeoutMs: 50 }));
  stall.mockRestore();
  expect([error.code, error.message]).toEqual(['timeout', 'bug.heddle cannot be replayed: it took more than 50 ms']);
});
