import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadGltf } from 'heddle';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { GltfBuilder, read, solidKtx2, TRIANGLE } from '../support/gltf-builder.js';

const changed = (change) => {
  const builder = new GltfBuilder();
  change(builder.json, builder);
  return builder;
};
const withFields = (fields) => new GltfBuilder().with(fields);
const chain = (length) => Array.from({ length }, (_, i) => ({ children: i + 1 < length ? [i + 1] : [] }));

describe('files that are refused', () => {
  test.each([
    ['invalid-file', 'the file is empty', Buffer.alloc(0)],
    ['invalid-file', 'not a glTF file: it is neither', Buffer.from('solid cube')],
    ['invalid-file', 'Git LFS pointer', Buffer.from('version https://git-lfs.github.com/spec/v1')],
    ['invalid-file', 'it is HTML', Buffer.from('<!doctype html>')],
    ['invalid-file', 'it is gzipped', gzipSync(new GltfBuilder().glb())],
    ['invalid-file', 'has no asset.version', Buffer.from('{"name":"a package"}')],
    ['invalid-file', 'JSON is truncated', new GltfBuilder().gltf().subarray(0, 50)],
    ['invalid-file', 'the data URI of buffer 0', new GltfBuilder().gltf('data:;base64,!!')],
    ['invalid-file', 'buffer 0 is truncated: it has 3 bytes', new GltfBuilder().gltf('data:;base64,AAAA')],
    ['unsupported', 'glTF version "1.0"', withFields({ asset: { version: '1.0' } })],
    ['unsupported', 'needs glTF version "2.1"', withFields({ asset: { version: '2.1', minVersion: '2.1' } })],
    ['unsupported', 'extension "ACME_fur"', withFields({ extensionsRequired: ['ACME_fur'] })],
    ['invalid-file', 'node 0 "a\\n\\u001b" refers to mesh 4', withFields({ nodes: [{ name: 'a\n\x1b', mesh: 4 }] })],
    ['invalid-file', 'nodes[0].mesh is -1, but must be a whole number', withFields({ nodes: [{ mesh: -1 }] })],
    [
      'invalid-file',
      'nodes[0].scale[1] is null, but must be a finite',
      withFields({ nodes: [{ scale: [1, NaN, 1] }] }),
    ],
    ['invalid-file', 'nodes[0].translation[0] is 1e+39', withFields({ nodes: [{ translation: [1e39, 0, 0] }] })],
    ['invalid-file', 'matrix is a list of 1, but must be a list of 16', withFields({ nodes: [{ matrix: [1] }] })],
    ['invalid-file', 'node 0 is its own ancestor', withFields({ nodes: [{ children: [1] }, { children: [0] }] })],
    ['invalid-file', 'node 2 has two parents', withFields({ nodes: [{ children: [2] }, { children: [2] }, {}] })],
    ['invalid-file', 'the scene refers to node 3', withFields({ scenes: [{ nodes: [3] }] })],
    ['invalid-file', 'accessors[0].count is missing', changed((json) => delete json.accessors[0].count)],
    ['invalid-file', 'accessor 0 ends at byte 48', changed((json) => json.accessors[0].count++)],
    ['invalid-file', 'POSITION of mesh 0 holds NaN', new GltfBuilder(TRIANGLE.with(4, NaN))],
    ['invalid-file', 'NORMAL of mesh 0 has 1 elements for 3', new GltfBuilder().attribute('NORMAL', [0, 0, 1], 'VEC3')],
    ['invalid-file', 'NORMAL of mesh 0 needs elements of 3', new GltfBuilder().attribute('NORMAL', TRIANGLE, 'SCALAR')],
    [
      'invalid-file',
      'the index 3, but only 3 vertices',
      changed((_, builder) =>
        Object.assign(builder.primitive, { indices: builder.accessor(Uint8Array.of(0, 1, 3), 'SCALAR') }),
      ),
    ],
    [
      'limit-exceeded',
      'limits.decodedBytes',
      withFields({ accessors: [{ count: 2 ** 40, type: 'VEC3', componentType: 5126 }] }),
    ],
    [
      'limit-exceeded',
      'its JSON passes the limit of 2000000 objects',
      Buffer.from(`{"nodes":[${'{},'.repeat(2e6)}{}]}`),
    ],
    ['limit-exceeded', 'limits.materials', withFields({ materials: Array(100_001).fill({}) })],
    ['limit-exceeded', 'node 1024 passes the limit of 1024 levels', withFields({ nodes: chain(20_000) })],
  ])('%s: %s', async (code, message, source) => {
    const error = await failure(read(source, { name: 'bad.glb' }));
    expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
    expect(error.message).toMatch(/^bad\.glb: [^\n]+$/);
  });

  test('a GLB that is cut off anywhere is called truncated', async () => {
    const bytes = new GltfBuilder().glb();
    for (let length = 4; length < bytes.length; length++) {
      expect((await failure(read(bytes.subarray(0, length)))).message).toContain('truncated');
    }
  });

  test('a few bytes that ask for millions of instances are refused', async () => {
    const builder = changed((json) => {
      json.accessors.push({ count: 3e6, type: 'SCALAR', componentType: 5121 });
      json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes: { _ID: 1 } } };
    });
    expect((await failure(read(builder))).message).toMatch(/3000000 instances.*limits\.objects/);
  });

  test('limits can be set, and a misspelt one is named', async () => {
    expect((await read(withFields({ nodes: chain(2000) }), { limits: { depth: 2000 } })).nodes).toHaveLength(2000);
    expect((await failure(read(new GltfBuilder(), { limits: { fileBytes: 100 } }))).code).toBe('limit-exceeded');
    expect((await failure(read(new GltfBuilder(), { limits: { deep: 1 } }))).message).toContain('limits.deep');
  });

  test('any one wrong field loads or is refused on purpose, and never trips the loader', async () => {
    const builder = new GltfBuilder()
      .attribute('NORMAL', TRIANGLE, 'VEC3')
      .attribute('TEXCOORD_0', [0, 0, 1, 0, 0, 1], 'VEC2')
      .attribute('JOINTS_0', new Uint8Array(12), 'VEC4')
      .attribute('WEIGHTS_0', new Float32Array(12), 'VEC4');
    Object.assign(builder.primitive, {
      indices: builder.accessor(Uint8Array.of(0, 1, 2), 'SCALAR'),
      targets: [{ POSITION: 0 }],
      mode: 4,
    });
    builder.material({ normalTexture: builder.texture(solidKtx2(4, [0, 0, 0, 0])) }).with({
      nodes: [{ mesh: 0, skin: 0, camera: 0, children: [1] }, { rotation: [0, 0, 0, 1] }],
      skins: [{ joints: [1] }],
      cameras: [{ type: 'perspective', perspective: { yfov: 1, znear: 1 } }],
      animations: [
        {
          samplers: [{ input: builder.accessor([0, 1, 2], 'SCALAR'), output: 0 }],
          channels: [{ sampler: 0, target: { node: 1, path: 'scale' } }],
        },
      ],
    });
    expect((await read(builder)).warnings).toEqual([]);
    const fields = (parent) =>
      Object.entries(parent).flatMap(([key, value]) => [
        [parent, key],
        ...(typeof value === 'object' ? fields(value) : []),
      ]);
    const wrong = fc.constantFrom(undefined, null, -1, 0, 1, 2, 0.5, 1e15, 'x', [], {}, [7], true);
    const property = fc.asyncProperty(fc.constantFrom(...fields(builder.json)), wrong, async ([parent, key], value) => {
      const right = parent[key];
      parent[key] = value;
      const bytes = builder.glb();
      parent[key] = right;
      // A failure that the loader did not foresee has the original error as its cause.
      expect(
        await read(bytes).then(
          () => undefined,
          ({ cause }) => cause,
        ),
      ).toBeUndefined();
    });
    await fc.assert(property, { numRuns: 1000 });
  });
});

describe('files that are forgiven', () => {
  const text = new GltfBuilder().gltf().toString();
  const glb = () => new GltfBuilder().glb();

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['zeros after the JSON', Buffer.from(`${text}\0\0`)],
    ['bytes after the GLB', Buffer.concat([glb(), Buffer.alloc(33, 7)])],
    ['a GLB at an odd offset', new Uint8Array([0, ...glb()]).subarray(1)],
    ['an ArrayBuffer', new Uint8Array(glb()).buffer],
    ['version 2.1', withFields({ asset: { version: '2.1' }, lights: [{}] })],
    [
      'nulls for absent fields',
      withFields({ nodes: [{ mesh: 0, name: null, children: null, matrix: null }], skins: null }),
    ],
    ['deeply nested extras', Buffer.from(`{"extras":${'['.repeat(1e5)}${']'.repeat(1e5)},${text.slice(1)}`)],
  ])('%s', async (_, source) => {
    const { geometries, warnings } = await read(source);
    expect([[...geometries[0].positions], warnings]).toEqual([TRIANGLE, []]);
  });

  test('an optional extension that we lack is one warning', async () => {
    const { warnings } = await read(withFields({ extensionsUsed: ['ACME_fur', 'KHR_materials_unlit', 'ACME_fur'] }));
    expect(warnings).toEqual(['glTF data: the extension "ACME_fur" is not supported, and is ignored']);
  });
});

test.each([
  [() => {}, 'takes no callback'],
  [{ onProgess() {} }, "has no option 'onProgess'"],
  [{ allow: 'textures' }, 'allow must be an array'],
  [{ brokenImages: 'skip' }, "brokenImages must be 'fail' or 'warn'"],
  [{ limits: { depth: '5' } }, 'limits.depth is 5'],
])('the options %j are the fault of the caller, and not of the file', async (options, message) => {
  const error = await failure(loadGltf(new GltfBuilder().glb(), options));
  expect([error.code, error.message]).toEqual(['invalid-argument', expect.stringContaining(message)]);
});
