import { createBox, createCylinder, createPlane, createSphere, createTorus, Geometry } from 'heddle';
import { describe, expect, test } from 'vitest';
import { codeOf, failure } from '../../support/errors.js';
import { BLUE, CLEAR, flat, GREEN, RED, square, useRenderer } from './support.js';

const stage = useRenderer();
const [red, green, blue] = [RED, GREEN, BLUE].map(flat);
const geometry = square();

test('objects are drawn where they are, nearer ones on top', async () => {
  const scene = stage.scene();
  scene.add({ geometry, material: red, position: [-2, 1, 0] });
  scene.add({ geometry, material: green, position: [2, 0, 1] });
  scene.add({ geometry, material: blue, position: [2, 0, 0], scale: 3 });
  const { at, draws, triangles } = await stage.shoot(scene);
  expect([at(-2, 1), at(2), at(3), at(0, -3)]).toEqual([RED, GREEN, BLUE, CLEAR]);
  expect([draws, triangles]).toEqual([1, 6]);
});

test('a child follows its ancestors through moves, turns, hiding and reparenting', async () => {
  const scene = stage.scene();
  const child = scene.add({ geometry, material: red, position: [1, 0, 0] });
  const arm = scene.add({ scale: 2 });
  const base = scene.add({ position: [0, -1, 0] });
  child.parent = arm;
  arm.parent = base;
  expect((await stage.shoot(scene)).at(2, -1)).toEqual(RED);
  base.setRotationAbout([0, 0, 1], Math.PI / 2);
  expect((await stage.shoot(scene)).at(0, 1)).toEqual(RED);
  expect([...child.worldMatrix.subarray(12, 14)].map((value) => Math.round(value) + 0)).toEqual([0, 1]);
  base.visible = false;
  expect((await stage.shoot(scene)).draws).toBe(0);
  child.parent = undefined;
  expect((await stage.shoot(scene)).at(1)).toEqual(RED);
});

test('objects at scale 1 and −1, and one mirrored later, all show their fronts', async () => {
  const scene = stage.scene();
  scene.add({ geometry, material: red, position: [-2, 0, 0] });
  scene.add({ geometry, material: red, parent: scene.add({ scale: [-1, 1, 1] }) });
  const last = scene.add({ geometry, material: red, position: [2, 0, 0] });
  await stage.shoot(scene);
  last.setScale(1, -1, 1);
  const { at } = await stage.shoot(scene);
  expect([at(-2), at(0), at(2)]).toEqual([RED, RED, RED]);
  last.setRotationAbout([0, 1, 0], Math.PI);
  expect((await stage.shoot(scene)).at(2)).toEqual(CLEAR);
});

test('among bundled objects, one that is added, removed, hidden or recoloured shows in the next frame', async () => {
  const scene = stage.scene();
  const material = flat(RED);
  const [gone, hidden] = [-3, -1, 1].map((x) => scene.add({ geometry, material, position: [x, 0, 0] }));
  const settle = async () => {
    const { at } = await stage.shoot(scene);
    for (let frame = 0; frame < 8; frame++) await stage.renderer.render(scene);
    expect((await stage.renderer.render(scene)).bundleHits).toBe(1);
    return [-3, -1, 1, 3].map((x) => at(x));
  };
  await settle();
  scene.add({ geometry: square(0.9), material: blue, position: [3, 0, 0] });
  expect(await settle()).toEqual([RED, RED, RED, BLUE]);
  gone.remove();
  expect(await settle()).toEqual([CLEAR, RED, RED, BLUE]);
  hidden.visible = false;
  expect(await settle()).toEqual([CLEAR, CLEAR, RED, BLUE]);
  material.setPropertyValue('color', [0, 1, 0]);
  expect(await settle()).toEqual([CLEAR, CLEAR, GREEN, BLUE]);
});

test('edits made while a frame is prepared are seen by getters at once, and by the next frame', async () => {
  const scene = stage.scene();
  const moved = scene.add({ geometry, material: red, position: [-3, 0, 0] });
  const removed = scene.add({ geometry, material: green, position: [-1, 0, 0] });
  const first = stage.shoot(scene);
  moved.setPosition(1, 0, 0);
  removed.remove();
  const added = Array.from({ length: 200 }, () =>
    scene.add({ geometry, material: blue, position: [2, 0, 0], parent: moved }),
  );
  scene.camera.position = [0, 0, 9];
  expect([moved.position, added[199].position, removed.isRemoved, scene.objectCount]).toEqual([
    [1, 0, 0],
    [2, 0, 0],
    true,
    201,
  ]);
  const row = ({ at }) => [-3, -1, 1, 3].map((x) => at(x));
  expect(row(await first)).toEqual([RED, GREEN, CLEAR, CLEAR]);
  expect(row(await stage.shoot(scene))).toEqual([CLEAR, CLEAR, RED, BLUE]);
});

test('calls that were not awaited take turns, and read N shows frame N', async () => {
  const scenes = [red, green, blue].map((material) => stage.scene().add({ geometry, material, scale: 8 }).scene);
  const reads = scenes.map((scene) => [stage.renderer.render(scene), stage.renderer.readPixels()][1]);
  expect((await Promise.all(reads)).map(({ data }) => [...data.subarray(0, 4)])).toEqual([RED, GREEN, BLUE]);
});

test('a copy has the descendants of its source, and shares their geometry', async () => {
  const scene = stage.scene();
  const source = scene.add({ name: 'group' });
  scene.add({ name: 'leaf', geometry, material: red, parent: source, position: [0, 2, 0] });
  const copy = scene.add(source, { position: [2, 0, 0] });
  copy.find('leaf').material = green;
  const { at } = await stage.shoot(scene);
  expect([at(0, 2), at(2, 2), copy.find('leaf').geometry]).toEqual([RED, GREEN, geometry]);
});

test('a camera draws only its layers', async () => {
  const scene = stage.scene();
  scene.add({ geometry, material: red, position: [-1, 0, 0] });
  scene.add({ geometry, material: green, position: [1, 0, 0], layers: 1 << 23 });
  scene.camera.layers = 1 << 23;
  const { at } = await stage.shoot(scene);
  expect([at(-1), at(1)]).toEqual([CLEAR, GREEN]);
});

test('the level of detail follows the distance to the camera', async () => {
  const scene = stage.scene();
  const levels = [
    { geometry, material: red, distance: 5 },
    { geometry, material: green, distance: 12 },
  ];
  const object = scene.add({ levels });
  const seen = [];
  for (const z of [6, 5, -1, -2]) {
    object.setPosition(0, 0, z);
    const { at, triangles } = await stage.shoot(scene);
    seen.push([at(0), triangles]);
  }
  expect(seen).toEqual([
    [RED, 2],
    [GREEN, 2],
    [GREEN, 2],
    [CLEAR, 0],
  ]);
});

test('changed vertices show in the next frame, and move the bounds that culling uses', async () => {
  const scene = stage.scene();
  const changing = square();
  scene.add({ geometry: changing, material: red, position: [50, 0, 0] });
  expect((await stage.shoot(scene)).triangles).toBe(0);
  changing.update({ positions: [-52, -2, 0, -48, -2, 0, -50, 2, 0], indices: undefined });
  expect((await stage.shoot(scene)).at(0)).toEqual(RED);
  changing.dispose();
  expect((await stage.shoot(scene)).draws).toBe(0);
});

test('merged geometries of different sizes, indexed or not, draw as they do when popular', async () => {
  const scene = stage.scene();
  const fan = (count, isIndexed) => {
    const corner = (step) => [Math.cos((step / count) * 6), Math.sin((step / count) * 6), 0];
    const positions = Array.from({ length: count }, (_, step) => [
      0,
      0,
      0,
      ...corner(step),
      ...corner(step + 1),
    ]).flat();
    return new Geometry({
      positions,
      indices: isIndexed ? positions.slice(0, 3 * count).map((_, index) => index) : undefined,
    });
  };
  const fans = [fan(33, true), fan(35, false), fan(36, true)];
  for (const [index, geometry] of fans.entries())
    scene.add({ geometry, material: red, position: [2.5 * index - 2.5, 0, 0] });
  const merged = await stage.shoot(scene);
  for (const geometry of fans)
    for (let copy = 0; copy < 40; copy++) scene.add({ geometry, material: red, visible: false });
  const apart = await stage.shoot(scene);
  expect([merged.draws, apart.draws, apart.triangles]).toEqual([1, 3, 104]);
  expect(merged.at(2.2)).toEqual(RED);
  expect(apart.data).toEqual(merged.data);
});

test.each([createBox, createPlane, createSphere, createCylinder, createTorus])(
  '%o winds each triangle the way its normals point',
  (create) => {
    const { positions, normals, indices } = create().data;
    for (let at = 0; at < indices.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((corner) => positions.subarray(3 * indices[at + corner]));
      const [u, v] = [b, c].map((point) => [0, 1, 2].map((axis) => point[axis] - a[axis]));
      const normal = normals.subarray(3 * indices[at]);
      const facing = [0, 1, 2].reduce(
        (sum, i) => sum + normal[i] * (u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]),
        0,
      );
      if (facing < -1e-9) throw new Error(`triangle ${at / 3} is inside out`);
    }
    expect(indices.length).toBeGreaterThan(0);
  },
);

describe('bad input', () => {
  test.each([
    [{ position: [0, Number.NaN, 0] }],
    [{ rotation: [0, 0, 0, 0] }],
    [{ scale: [1, 1] }],
    [{ layers: 1 << 24 }],
    [{ material: red }],
    [
      {
        levels: [
          { geometry, distance: 5 },
          { geometry, distance: 4 },
        ],
        material: red,
      },
    ],
    [Promise.resolve()],
  ])('bad options %# add nothing', (options) => {
    const scene = stage.scene();
    expect([codeOf(() => scene.add(options)), scene.objectCount]).toEqual(['invalid-argument', 0]);
  });

  test.each([
    [{ positions: [0, 0] }],
    [{ positions: [0, 0, Number.NaN] }],
    [{ positions: [0, 0, 0], indices: [0, 0, 1] }],
    [{ positions: [0, 0, 0], uvs: [0] }],
    [{ positions: [0, 0, 0], topology: 'quads' }],
  ])('the geometry %j is refused', (data) => {
    expect(codeOf(() => new Geometry(data))).toBe('invalid-argument');
  });

  test('cycles, foreign parents, too deep a chain and removed objects are refused', () => {
    const scene = stage.scene();
    const top = scene.add();
    let bottom = top;
    for (let depth = 0; depth < 2048; depth++) bottom = scene.add({ parent: bottom });
    expect(codeOf(() => scene.add({ parent: bottom }))).toBe('limit-exceeded');
    const pair = scene.add({ parent: scene.add() });
    expect(codeOf(() => Object.assign(pair.parent, { parent: pair }))).toBe('invalid-argument');
    expect(codeOf(() => stage.scene().add({ parent: top }))).toBe('invalid-argument');
    expect(codeOf(() => top.setPosition(Infinity, 0, 0))).toBe('invalid-argument');
    top.remove();
    expect([codeOf(() => bottom.setPosition(0, 0, 0)), scene.objectCount]).toEqual(['disposed', 2]);
  });

  test.each([
    [0, 0],
    [1.5, 2],
    [1, 100_000],
  ])('a size of %d by %d is refused, and the next frame works', async (width, height) => {
    expect(['invalid-argument', 'limit-exceeded']).toContain(codeOf(() => stage.renderer.resize(width, height)));
    expect((await stage.shoot(stage.scene())).data).toHaveLength(32 * 32 * 4);
  });

  test('a bad time or camera rejects the frame, and the next one works', async () => {
    const scene = stage.scene();
    expect((await failure(stage.renderer.render(scene, { time: Number.NaN }))).code).toBe('invalid-argument');
    scene.camera.fov = 180;
    expect((await failure(stage.renderer.render(scene))).message).toContain('fov');
    scene.camera.fov = 40;
    scene.add({ geometry, material: red });
    expect((await stage.shoot(scene)).at(0)).toEqual(RED);
  });
});
