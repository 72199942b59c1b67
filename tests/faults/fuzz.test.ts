import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { createMaterialLoader, HeddleError, ParentPass, PassLibrary, RenderPipeline, Shader } from 'heddle';
import { expect, test } from 'vitest';
import { RangeAllocator } from '../../src/shared/range-allocator.js';
import { GltfBuilder, read, solidKtx2, useFolders } from '../support/gltf-builder.js';

const folderOf = useFolders();
const example = (name: string) => readFileSync(new URL(`../../examples/custom-pass/${name}`, import.meta.url), 'utf8');
const PASS_FILES = Object.fromEntries(
  ['pass', 'shader', 'wgsl'].map((type) => [`vignette.${type}`, example(`vignette.${type}`)]),
);
const RUNS = Number(process.env.FUZZ_RUNS ?? 120);

/** Up to three cuts, each filled with bytes from elsewhere in the file or with one of the words. */
function mutantsOf(original: Buffer, words: string[]): fc.Arbitrary<Buffer> {
  const place = fc.nat(original.length - 1).map((at) => (at * 7919) % original.length);
  const filling = fc.oneof(
    fc.constantFrom(...words).map((word) => Buffer.from(word, 'latin1')),
    fc.tuple(place, fc.nat(40)).map(([at, length]) => original.subarray(at, at + length)),
  );
  return fc
    .array(fc.tuple(place, fc.option(fc.nat(12), { freq: 2 }), filling), { minLength: 1, maxLength: 3 })
    .map((cuts) =>
      cuts.reduce(
        (bytes, [at, cut, fill]) =>
          Buffer.concat([bytes.subarray(0, at), fill, bytes.subarray(at + (cut ?? fill.length))]),
        original,
      ),
    );
}

/** Each input must load or be refused by name, and some must do each, or the test would show little. */
async function fuzz<Input>(inputs: fc.Arbitrary<Input>, load: (input: Input) => unknown): Promise<void> {
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await load(input);
      outcomes.add('loaded');
    } catch (error) {
      if (!(error instanceof HeddleError)) throw error;
      outcomes.add('refused');
    }
  });
  await fc.assert(property, { seed: 8, numRuns: RUNS });
  expect([...outcomes].sort()).toEqual(['loaded', 'refused']);
}

const JSON_WORDS = ['', ' ', '"', '{', '[', '}', ',', '\\u', '\0', '/*', '1e999', '-1', 'null', '\xff', '0', '9'];

test('any value put anywhere in a pass file gives a pass or a named error', async () => {
  const root = folderOf(PASS_FILES);
  const file = JSON.parse(PASS_FILES['vignette.pass'].replace(/\/\/.*/, ''));
  const template = file.ClassData.PassTemplate;
  template.Slots[1].LoadStoreAction = { LoadAction: 'Clear', ClearValue: { Value: [0, 0, 0, 1] } };
  template.ImageAttachments[0].SizeSource.Multipliers = { WidthMultiplier: 1 };
  template.ImageAttachments[0].ImageDescriptor = { MipLevels: 1, ArraySize: 1 };
  template.BufferAttachments = [{ Name: 'Words', BufferDescriptor: { m_byteCount: 16 } }];
  const fields = (parent) =>
    Object.entries(parent).flatMap(([key, value]) => [
      [parent, key],
      ...(typeof value === 'object' ? fields(value) : []),
    ]);
  const values = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.constantFrom(
      undefined,
      '',
      '..',
      'This',
      'Parent',
      'Input',
      '__proto__',
      'constructor',
      'ParentPass',
      1e300,
      -1,
    ),
  );
  await fuzz(fc.tuple(fc.constantFrom(...fields(file)), values), async ([[parent, key], value]) => {
    const right = parent[key];
    parent[key] = value;
    writeFileSync(join(root, 'vignette.pass'), JSON.stringify(file));
    parent[key] = right;
    const library = new PassLibrary();
    const [{ name }] = await library.load(join(root, 'vignette.pass'));
    const children = [library.createPass({ name: 'P', template: name })];
    new RenderPipeline({ name: 'fuzz', root: new ParentPass({ name: 'Root', children }) }).validate();
  });
});

test('a damaged pass file loads or is refused by name', async () => {
  const root = folderOf(PASS_FILES);
  await fuzz(mutantsOf(Buffer.from(PASS_FILES['vignette.pass']), JSON_WORDS), (bytes) => {
    writeFileSync(join(root, 'vignette.pass'), bytes);
    return new PassLibrary().load(join(root, 'vignette.pass'));
  });
});

test('a damaged material loads or is refused by name', async () => {
  const path = join(folderOf(), 'a.material');
  const propertyValues = { roughness: 0.125, baseColor: [0.125, 0.25, 0.375] };
  const text = JSON.stringify({ materialType: 'heddle/StandardPBR', propertyValues }, undefined, 8);
  await fuzz(mutantsOf(Buffer.from(text), JSON_WORDS), async (bytes) => {
    writeFileSync(path, bytes);
    await (await createMaterialLoader()).loadMaterial(path);
  });
});

test('damaged WGSL is reflected or refused by name', async () => {
  const source = `
    struct Inner { a: array<vec3f, 2>, @align(16) b: f32 }
    struct Outer { inner: Inner, @size(32) m: mat2x2f }
    alias Words = array<u32>;
    const COUNT = 4;
    @option(0, 3) const level: u32 = 1;
    @srg(pass) var<uniform> outer: Outer;
    @srg(pass) var<storage, read_write> words: Words;
    @srg(draw) var tints: array<vec4f, COUNT>;
    var<immediate> root: vec4f;
    @compute @workgroup_size(COUNT) fn run() { words[level] = u32(outer.inner.b + tints[0].x + root.x); }`;
  const words = [
    '',
    '<',
    '>',
    '(',
    '{',
    '}',
    '@',
    ';',
    '/*',
    '#include "',
    'Outer',
    'Words',
    'COUNT',
    '1e99',
    '4294967296',
  ];
  await fuzz(mutantsOf(Buffer.from(source), words), (bytes) => {
    const shader = new Shader({ name: 'fuzz', source: bytes.toString() });
    for (const resource of shader.resources) if (resource.entry.buffer) resource.layout();
  });
});

test('a damaged GLB loads or is refused, and never trips the loader', async () => {
  const builder = new GltfBuilder().attribute('TEXCOORD_0', [0, 0, 1, 0, 0, 1], 'VEC2');
  builder.primitive.indices = builder.accessor(Uint8Array.of(0, 1, 2), 'SCALAR');
  builder.material({ normalTexture: builder.texture(solidKtx2(4, [0, 0, 0, 0])) });
  await fuzz(mutantsOf(builder.glb(), [...JSON_WORDS, '\xff\xff\xff\x7f', '\0\0\xc0\x7f']), (bytes) =>
    // A failure that the loader did not foresee has the original error as its cause.
    read(bytes).catch((error) =>
      Promise.reject(error.cause instanceof TypeError || error.cause instanceof RangeError ? error.cause : error),
    ),
  );
});

test('a range allocator never hands out the same units twice, and joins all that is freed', () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 40 })), { size: 'medium' }),
    (moves) => {
      const allocator = new RangeAllocator();
      const owners = new Uint8Array(256);
      const live: [number, number][] = [];
      allocator.free(0, owners.length);
      for (const [frees, size] of moves) {
        if (frees && live.length > 0) {
          const [[start, length]] = live.splice(size % live.length, 1);
          owners.fill(0, start, start + length);
          allocator.free(start, length);
          continue;
        }
        const start = allocator.allocate(size);
        if (start < 0) continue;
        expect([...owners.subarray(start, start + size)]).toEqual(Array(size).fill(0));
        owners.fill(1, start, start + size);
        live.push([start, size]);
      }
      for (const range of live) allocator.free(...range);
      expect(allocator.allocate(owners.length)).toBe(0);
    },
  );
  fc.assert(property, { seed: 8 });
});
