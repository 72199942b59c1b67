import { EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { describe, expect, test } from 'vitest';
import { compress } from '../support/compress-gltf.js';
import { failure } from '../support/errors.js';
import { closeTo, GltfBuilder, read, solidKtx2, TRIANGLE, useFolders } from '../support/gltf-builder.js';

const folder = useFolders();
const geometryOf = async (source) => (await read(source)).geometries[0];
const line = (count) => Array.from({ length: count }, (_, i) => [i, 0, 0]).flat();
/** The x of each corner that is drawn. */
const corners = ({ positions, indices }) =>
  [...(indices ?? Array(positions.length / 3).keys())].map((index) => positions[index * 3]);

describe('accessors', () => {
  const sparse = (builder) => ({
    count: 1,
    indices: { bufferView: builder.view(Uint8Array.of(1)), componentType: 5121 },
    values: { bufferView: builder.view(Float32Array.of(7, 8, 9)) },
  });

  test('sparse values override a base that starts within its view', async () => {
    const builder = new GltfBuilder([5, 5, 5, ...TRIANGLE]);
    Object.assign(builder.json.accessors[0], { byteOffset: 12, count: 3, sparse: sparse(builder) });
    expect([...(await geometryOf(builder)).positions]).toEqual([0, 0, 0, 7, 8, 9, 0, 1, 0]);
  });

  test('an accessor with no view is zeros, plus its sparse values', async () => {
    const builder = new GltfBuilder();
    delete builder.json.accessors[0].bufferView;
    expect([...(await geometryOf(builder)).positions]).toEqual(Array(9).fill(0));
    builder.json.accessors[0].sparse = sparse(builder);
    expect([...(await geometryOf(builder)).positions]).toEqual([0, 0, 0, 7, 8, 9, 0, 0, 0]);
  });

  test('a stride skips what lies between elements, and a stride of 0 is tight', async () => {
    const builder = new GltfBuilder([1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0]);
    builder.json.accessors[0].count = 3;
    builder.json.bufferViews[0].byteStride = 16;
    expect([...(await geometryOf(builder)).positions]).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    builder.json.bufferViews[0].byteStride = 0;
    expect([...(await geometryOf(builder)).positions]).toEqual([1, 2, 3, 0, 4, 5, 6, 0, 7]);
  });

  test.each([
    [Int8Array, 127],
    [Uint8Array, 255],
    [Int16Array, 32767],
    [Uint16Array, 65535],
  ])('%o reads the same as floats, normalised or not', async (Type, one) => {
    const scaled = Type.from(TRIANGLE, (value) => value * one);
    const builder = new GltfBuilder(Type.from(TRIANGLE))
      .attribute('NORMAL', scaled, 'VEC3', { normalized: true })
      .attribute('COLOR_0', scaled, 'VEC3');
    const { positions, normals, colors } = await geometryOf(builder);
    expect([[...positions], [...normals]]).toEqual([TRIANGLE, TRIANGLE]);
    expect([...colors]).toEqual([0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, 1]);
  });

  test('the lowest signed value is -1, like the one above it', async () => {
    const builder = new GltfBuilder().attribute('NORMAL', new Int8Array(9).fill(-128), 'VEC3', { normalized: true });
    expect([...(await geometryOf(builder)).normals]).toEqual(Array(9).fill(-1));
  });

  test('a normal that is not a number becomes zero, with a warning', async () => {
    const { geometries, warnings } = await read(new GltfBuilder().attribute('NORMAL', TRIANGLE.with(3, NaN), 'VEC3'));
    expect(geometries[0].normals[3]).toBe(0);
    expect(warnings).toEqual(['glTF data: NORMAL of mesh 0 holds NaN, which is read as 0']);
  });
});

describe('primitives', () => {
  test.each([
    [0, 'point-list', [0, 1, 2, 3, 4]],
    [1, 'line-list', [0, 1, 2, 3]],
    [2, 'line-list', [0, 1, 1, 2, 2, 3, 3, 4, 4, 0]],
    [3, 'line-list', [0, 1, 1, 2, 2, 3, 3, 4]],
    [4, 'triangle-list', [0, 1, 2]],
    [5, 'triangle-list', [0, 1, 2, 1, 3, 2, 2, 3, 4]],
    [6, 'triangle-list', [1, 2, 0, 2, 3, 0, 3, 4, 0]],
  ])('mode %i becomes a %s, with indices of any width or none', async (mode, topology, list) => {
    for (const Type of [undefined, Uint8Array, Uint16Array, Uint32Array]) {
      const builder = new GltfBuilder(line(5));
      Object.assign(builder.primitive, { mode, indices: Type && builder.accessor(Type.of(4, 3, 2, 1, 0), 'SCALAR') });
      const { geometries, materials } = await read(builder);
      expect(geometries[0].topology).toBe(topology);
      expect(corners(geometries[0])).toEqual(list.map((index) => (Type ? 4 - index : index)));
      expect(materials[0].values.unlit).toBe(mode < 4);
    }
  });

  test('a primitive keeps only the vertices that it uses of a shared array', async () => {
    const builder = new GltfBuilder(line(100));
    builder.primitive.indices = builder.accessor(Uint8Array.of(90, 50, 70), 'SCALAR');
    const geometry = await geometryOf(builder);
    expect([geometry.positions.length, corners(geometry)]).toEqual([9, [90, 50, 70]]);
  });

  test('meshes made of the same accessors share one geometry', async () => {
    const builder = new GltfBuilder().with({ scenes: [{ nodes: [0, 1] }], nodes: [{ mesh: 0 }, { mesh: 1 }] });
    builder.json.meshes.push({ primitives: [{ ...builder.primitive, material: 0 }] });
    const { geometries, nodes } = await read(builder.with({ materials: [{}] }));
    expect(geometries).toHaveLength(1);
    expect(nodes.map(({ meshes }) => meshes)).toEqual([[{ geometry: 0, material: 0 }], [{ geometry: 0, material: 1 }]]);
  });

  test('a primitive with too few vertices is left out, with a warning', async () => {
    const { nodes, warnings } = await read(new GltfBuilder(line(2)));
    expect([nodes[0].meshes, warnings]).toEqual([[], ['glTF data: mesh 0 has nothing to draw']]);
  });

  test('a normal map gets tangents, and a mirror seam splits its vertices', async () => {
    const builder = new GltfBuilder([0, 0, 0, 0, 1, 0, 1, 0, 0, -1, 0, 0])
      .attribute('NORMAL', [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1], 'VEC3')
      .attribute('TEXCOORD_0', [0, 1, 0, 0, 1, 1, 1, 1], 'VEC2');
    builder.primitive.indices = builder.accessor(Uint8Array.of(0, 2, 1, 0, 1, 3), 'SCALAR');
    expect((await geometryOf(builder)).tangents).toBeUndefined();
    const geometry = await geometryOf(builder.material({ normalTexture: builder.texture(solidKtx2(4, [0, 0, 0, 0])) }));
    expect(corners(geometry)).toEqual([0, 1, 0, 0, 0, -1]);
    // Up in the image is +Y on both sides, so normal × tangent × w must be +Y.
    const [right, left] = [
      [1, 0, 0, 1],
      [-1, 0, 0, -1],
    ];
    expect([...geometry.tangents]).toEqual(closeTo([right, right, right, left, left, left].flat()));
  });
});

describe('compression', () => {
  function compressed(Extension) {
    const builder = new GltfBuilder();
    builder.primitive.indices = builder.accessor(Uint16Array.of(0, 1, 2), 'SCALAR');
    return compress(builder, Extension);
  }
  const replace = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

  test.each([
    ['Draco', KHRDracoMeshCompression],
    ['meshopt', EXTMeshoptCompression],
  ])('%s gives back the triangle, and names damage', async (_, Extension) => {
    const bytes = await compressed(Extension);
    expect(bytes.includes(Extension.EXTENSION_NAME)).toBe(true);
    expect(corners(await geometryOf(bytes)).sort()).toEqual(closeTo([0, 0, 1]));
    const error = await failure(read(bytes.fill(255, 28 + bytes.readUInt32LE(12))));
    expect([error.code, error.message]).toEqual(['invalid-file', expect.stringContaining('vertex data is damaged')]);
  });

  test('meshopt is also read under its Khronos name', async () => {
    const bytes = replace(await compressed(EXTMeshoptCompression), 'EXT_meshopt', 'KHR_meshopt');
    expect(corners(await geometryOf(bytes)).sort()).toEqual([0, 0, 1]);
  });

  test('a decoder is looked for where the caller says, and only by a file that needs it', async () => {
    const decoders = folder();
    const error = await failure(read(await compressed(KHRDracoMeshCompression), { decoders }));
    expect([error.code, error.message]).toEqual(['missing-dependency', expect.stringContaining(`${decoders}/draco_`)]);
    expect((await read(new GltfBuilder(), { decoders })).geometries).toHaveLength(1);
  });
});
