import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { failure } from '../support/errors.js';
import { closeTo, GltfBuilder, read, TRIANGLE } from '../support/gltf-builder.js';

const thrice = (values) => [...values, ...values, ...values];
const tree = (nodes, more = {}) => new GltfBuilder().with({ nodes, ...more });

describe('nodes', () => {
  const twoScenes = () =>
    tree([{ name: 'leaf' }, { name: 'other' }, { name: 'root', children: [0] }], {
      scene: 1,
      scenes: [
        { name: 'A', nodes: [1] },
        { name: 'B', nodes: [2, 2] },
      ],
    });
  const names = async (...input) => (await read(...input)).nodes.map(({ name, parent }) => `${name} ${parent}`);

  test("the file's scene is loaded with parents first, or the one that is asked for", async () => {
    expect(await names(twoScenes())).toEqual(['root -1', 'leaf 0']);
    expect(await names(twoScenes(), { scene: 'A' })).toEqual(['other -1']);
    expect(await names(twoScenes(), { scene: 0 })).toEqual(['other -1']);
    expect(await names(twoScenes().with({ scenes: [], scene: undefined }))).toEqual(['other -1', 'root -1', 'leaf 1']);
  });

  test('an unknown scene lists those there are', async () => {
    const { message } = await failure(read(twoScenes(), { scene: 'C' }));
    expect(message).toBe('glTF data: there is no scene "C"; it has scene 0 "A", scene 1 "B"');
  });

  test('a matrix that mirrors or flattens comes apart into a transform that equals it', async () => {
    const compose = ({ position, rotation, scale }) =>
      mat4.scale(mat4.setTranslation(mat4.fromQuat(rotation), position), scale);
    const size = fc.constantFrom(-2, -1, 0.5, 3);
    const turns = fc
      .array(fc.integer({ min: -3, max: 3 }), { minLength: 4, maxLength: 4 })
      .filter((q) => q.some(Boolean));
    const property = fc.asyncProperty(turns, fc.tuple(size, fc.constantFrom(0, 1, -1), size), async (turn, scale) => {
      const rotation = turn.map((value) => value / Math.hypot(...turn));
      const matrix = [...compose({ position: [1, 2, 3], rotation, scale })];
      expect([...compose((await read(tree([{ matrix }]))).nodes[0])]).toEqual(closeTo(matrix));
    });
    await fc.assert(property);
  });

  test('cameras, lights and visibility hang on their nodes', async () => {
    const extensions = { KHR_lights_punctual: { light: 0 }, KHR_node_visibility: { visible: false } };
    const builder = tree([{ camera: 1, children: [1], extensions }, { camera: 0 }], {
      cameras: [
        { type: 'orthographic', orthographic: { xmag: 1, ymag: 2, znear: 0, zfar: 9 } },
        { name: 'eye', type: 'perspective', perspective: { yfov: Math.PI / 2, znear: 0.5 } },
      ],
      extensions: {
        KHR_lights_punctual: { lights: [{ type: 'spot', intensity: 5, range: 3, spot: { innerConeAngle: 0.1 } }] },
      },
    });
    const [first, second] = (await read(builder)).nodes;
    expect(first.camera).toEqual({ name: 'eye', index: 1, type: 'perspective', fov: 90, near: 0.5 });
    expect(first.light).toMatchObject({
      type: 'spot',
      intensity: 5,
      range: 3,
      innerConeAngle: 0.1,
      outerConeAngle: Math.PI / 4,
    });
    expect(second.camera).toMatchObject({ type: 'orthographic', height: 4, near: 0, far: 9 });
    expect([first.visible, second.visible]).toEqual([false, true]);
  });

  test('instances fill in the attributes that they lack', async () => {
    const builder = new GltfBuilder();
    const attributes = { TRANSLATION: builder.accessor(TRIANGLE, 'VEC3') };
    const { instances } = (
      await read(builder.with({ nodes: [{ mesh: 0, extensions: { EXT_mesh_gpu_instancing: { attributes } } }] }))
    ).nodes[0];
    expect(Object.values(instances).map((values) => [...values])).toEqual([
      TRIANGLE,
      thrice([0, 0, 0, 1]),
      thrice([1, 1, 1]),
    ]);
  });
});

describe('skins and morphs', () => {
  function skinned(...sets) {
    const joints = Array.from({ length: 8 }, (_, i) => i + 2);
    const builder = tree([{ mesh: 0, skin: 0 }, { mesh: 0, children: joints }, ...joints.map(() => ({}))], {
      skins: [{ joints }],
    });
    for (const [i, [indices, weights]] of sets.entries()) {
      builder
        .attribute(`JOINTS_${i}`, Uint8Array.from(thrice(indices)), 'VEC4')
        .attribute(`WEIGHTS_${i}`, thrice(weights), 'VEC4');
    }
    return builder;
  }

  test('more than four influences are cut to the strongest and renormalised, with one warning', async () => {
    const {
      geometries: [{ joints, weights }],
      warnings,
    } = await read(
      skinned(
        [
          [0, 1, 2, 3],
          [0.1, 0.2, 0.05, 0.15],
        ],
        [
          [4, 5, 6, 7],
          [0.35, 0.05, 0.05, 0.05],
        ],
      ),
    );
    expect([...joints]).toEqual(thrice([4, 1, 3, 0]));
    expect([...weights]).toEqual(closeTo(thrice([0.4375, 0.25, 0.1875, 0.125])));
    expect(warnings).toEqual([expect.stringContaining('more than four joints')]);
  });

  test('a joint out of range is refused, unless it has no weight', async () => {
    const { geometries, warnings } = await read(
      skinned([
        [1, 99, 0, 0],
        [2, 0, 0, 0],
      ]),
    );
    expect([[...geometries[0].joints], [...geometries[0].weights], warnings]).toEqual([
      thrice([1, 0, 0, 0]),
      thrice([1, 0, 0, 0]),
      [],
    ]);
    const { message } = await failure(
      read(
        skinned([
          [1, 8, 0, 0],
          [0.5, 0.5, 0, 0],
        ]),
      ),
    );
    expect(message).toContain('the mesh of node 0 uses joint 8, but skin 0 has only 8');
  });

  test('joints outside the scene come along, without their meshes', async () => {
    const { nodes, skins } = await read(
      skinned([
        [0, 0, 0, 0],
        [0, 0, 0, 0],
      ]),
    );
    expect(nodes.map(({ meshes }) => meshes?.length ?? 0)).toEqual([1, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    expect([nodes[0].skin, skins[0].joints]).toEqual([0, [2, 3, 4, 5, 6, 7, 8, 9]]);
    expect([...skins[0].inverseBindMatrices.subarray(112)]).toEqual([...mat4.identity()]);
  });

  test("a node's morph weights override its mesh's, and the rest are zero", async () => {
    const builder = tree([{ mesh: 0, weights: [0.75] }]);
    builder.primitive.targets = [{ POSITION: 0 }, { POSITION: 0 }, {}];
    builder.json.meshes[0].weights = [0.5, 0.25];
    const { nodes, geometries } = await read(builder);
    expect(nodes[0].morphWeights).toEqual([0.75, 0.25, 0]);
    expect([...geometries[0].morphTargets[1].positions]).toEqual(TRIANGLE);
  });
});

describe('animations', () => {
  function animated(times, values, { path = 'translation', type = 'VEC3', interpolation } = {}) {
    const builder = tree([{ name: 'moved' }, { children: [0] }], { scenes: [{ nodes: [1] }] });
    const sampler = { input: builder.accessor(times, 'SCALAR'), output: builder.accessor(values, type), interpolation };
    return read(
      builder.with({ animations: [{ samplers: [sampler], channels: [{ sampler: 0, target: { node: 0, path } }] }] }),
    );
  }

  test("a channel becomes a track on the model's node, with integer rotations normalised", async () => {
    const { motions } = await animated([1], Int16Array.from(thrice([0, 0, 0, 32767])), {
      path: 'rotation',
      type: 'VEC4',
      interpolation: 'CUBICSPLINE',
    });
    const track = {
      node: 1,
      path: 'rotation',
      interpolation: 'cubic-spline',
      times: Float32Array.of(1),
      values: Float32Array.from(thrice([0, 0, 0, 1])),
    };
    expect(motions).toEqual([{ name: 'animation 0', tracks: [track] }]);
  });

  test('keyframes out of order are sorted, with a warning', async () => {
    const {
      motions: [
        {
          tracks: [{ times, values }],
        },
      ],
      warnings,
    } = await animated([2, 1], [2, 2, 2, 1, 1, 1]);
    expect([[...times], [...values], warnings.length]).toEqual([[1, 2], [1, 1, 1, 2, 2, 2], 1]);
  });

  test.each([
    ['no keyframes', [], [], {}],
    ['not a finite number', [NaN], [0, 0, 0], {}],
    ['not a finite number', [0], [0, Infinity, 0], {}],
    ['a rotation of length 0', [0], [0, 0, 0, 0], { path: 'rotation', type: 'VEC4' }],
  ])('a channel with %s is left out, with a warning', async (fault, ...input) => {
    const { motions, warnings } = await animated(...input);
    expect([motions[0].tracks, warnings]).toEqual([[], [expect.stringContaining(fault)]]);
  });

  test('values that do not match their keyframes are refused', async () => {
    expect((await failure(animated([0, 1], [0, 0, 0]))).message).toContain('has 1 values, but its 2 keyframes need 2');
  });
});
