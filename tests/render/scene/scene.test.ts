import fc from 'fast-check';
import { Camera, createBox, createSphere, DebugLines, Model } from 'heddle';
import { describe, expect, test } from 'vitest';
import { Flag } from '../../../src/render/scene/jobs/columns.js';
import { codeOf, failure } from '../../support/errors.js';
import { arrange } from './jobs.js';
import { BLUE, CLEAR, flat, GREEN, plainPipeline, RED, square, useRenderer } from './support.js';

const stage = useRenderer({ worker: new URL('./worker.ts', import.meta.url), mainThreadTakesJobs: false });
const [red, green, blue] = [RED, GREEN, BLUE].map(flat);
const geometry = square();
const rounded = (numbers) => numbers.map((value) => Math.round(value * 1000) / 1000 + 0);

describe("a user's job", () => {
  test('moves objects through the arrays, on workers', async () => {
    const scene = stage.scene();
    for (const material of [red, green, blue, red]) scene.add({ geometry, material });
    scene.schedule(arrange, 4, { columns: 2 }, { grain: 1 });
    const { at, jobsByThread } = await stage.shoot(scene);
    expect([at(-2, -2), at(2, -2), at(-2, 2), at(0, 0)]).toEqual([RED, GREEN, BLUE, CLEAR]);
    expect(jobsByThread[0]).toBe(0);
    expect(scene.objectAt(1).position).toEqual([2, -2, 0]);
  });

  test('that writes NaN hides only those objects and their children', async () => {
    const scene = stage.scene();
    scene.add({ geometry, material: blue, parent: scene.add({ geometry, material: red }) });
    scene.add({ geometry, material: green, position: [3, 0, 0] });
    scene.schedule(arrange, 1, { columns: 1, z: Number.NaN });
    const { at, triangles } = await stage.shoot(scene);
    expect([at(0), at(3), triangles, scene.bounds.max.every(Number.isFinite)]).toEqual([CLEAR, GREEN, 2, true]);
  });

  test('that throws rejects its frame, and the next one works', async () => {
    const scene = stage.scene();
    scene.add({ geometry, material: red, position: [2, 0, 0] });
    scene.schedule(arrange, 1000, { columns: 1 });
    expect((await failure(stage.renderer.render(scene))).message).toContain('job "arrange" failed');
    expect((await stage.shoot(scene)).at(0)).toEqual(RED);
  });
});

describe('cameras', () => {
  test('a perspective camera shows a point where its field of view puts it', async () => {
    const scene = stage.scene();
    // At 90 degrees and a distance of 8 the picture is 16 high, so y = 6 is three quarters of the way up.
    scene.add({ geometry, material: red, position: [0, 6, 0] });
    scene.add({ geometry, material: green, position: [0, 0, 9] });
    const { at, triangles } = await stage.shoot(scene, { camera: new Camera({ position: [0, 0, 8], fov: 90 }) });
    expect([at(0, 3), at(0, 2), triangles]).toEqual([RED, CLEAR, 2]);
  });

  test.each([1e-4, 1, 1e6])('one with no position frames a box of side %d whole', async (side) => {
    const scene = stage.scene();
    scene.camera = new Camera();
    scene.add({ geometry: createBox(), material: red, position: [3 * side, 0, 0], scale: side });
    const { at, data } = await stage.shoot(scene);
    const border = Array.from({ length: 32 }, (_, i) => [i, 31 * 32 + i, 32 * i, 32 * i + 31]).flat();
    expect([at(0), at(0, 2), at(0, -2), border.some((pixel) => data[4 * pixel + 3])]).toEqual([RED, RED, RED, false]);
  });

  test('one on an object looks down its −Z, and an orthographic one finds its own depth range', async () => {
    const scene = stage.scene();
    scene.add({ geometry: createBox(), material: red, position: [-500, 0, 0] });
    const object = scene.add().setRotationAbout([0, 1, 0], Math.PI / 2);
    expect((await stage.shoot(scene, { camera: new Camera({ object, type: 'orthographic' }) })).at(0)).toEqual(RED);
  });

  test('a window shows that part of the whole picture', async () => {
    const scene = stage.scene();
    scene.add({ geometry, material: red, position: [3, 1, 0] });
    scene.camera.window = { x: 0.5, y: 0, width: 0.5, height: 0.5 };
    expect((await stage.shoot(scene)).at(2, -2)).toEqual(RED);
  });
});

test('picking finds the nearest visible triangle, by ray or by pixel', () => {
  const scene = stage.scene();
  const far = scene.add({ geometry, material: red, scale: 4 });
  const near = scene.add({ geometry: createSphere(), material: green, position: [1, 1, 3] });
  const hit = scene.pick({ origin: [1, 1, 10], direction: [0, 0, -2] });
  expect([hit.object.index, rounded([hit.distance, ...hit.point])]).toEqual([near.index, [6.5, 1, 1, 3.5]]);
  // This ray passes through the square's sphere, but beside the square.
  expect(scene.pick({ origin: [2.4, 0, 10], direction: [0, 0, -1] })).toBeUndefined();
  expect(scene.pickPixel(20, 12).object.index).toBe(near.index);
  near.visible = false;
  expect(scene.pickPixel(20, 12).object.index).toBe(far.index);
  expect(rounded(scene.pickPixel(20, 12).point)).toEqual([1.125, 0.875, 0]);
});

test('measure is tight, and bounds holds it', () => {
  const scene = stage.scene();
  const parent = scene.add({ position: [10, 0, 0], scale: [2, 1, 1] });
  scene.add({ geometry: createBox(), material: red, parent }).setRotationAbout([0, 0, 1], Math.PI / 4);
  const { min, max } = scene.measure();
  expect(rounded([...min, ...max])).toEqual(
    rounded([10 - Math.SQRT2, -Math.SQRT1_2, -0.5, 10 + Math.SQRT2, Math.SQRT1_2, 0.5]),
  );
  expect(max.every((value, axis) => value <= scene.bounds.max[axis] && min[axis] >= scene.bounds.min[axis])).toBe(true);
});

test('a model gives each instance its nodes, copies, cameras and variants', async () => {
  const node = { parent: -1, position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
  const instances = {
    positions: new Float32Array([-1, 0, 0, 1, 0, 0]),
    rotations: new Float32Array([0, 0, 0, 1, 0, 0, 0, 1]),
    scales: new Float32Array(6).fill(1),
  };
  const meshes = [{ geometry, material: red, variants: new Map([['cold', blue]]) }];
  const nodes = [
    { ...node, name: 'row', meshes, instances },
    { ...node, name: 'eye', parent: 0, position: [1, 0, 1], camera: { fov: 20 } },
  ];
  const scene = stage.scene();
  const first = scene.add(new Model({ nodes, variants: ['cold'] }), { position: [0, 2, 0] });
  const second = scene.add(first, { position: [0, -2, 0] });
  second.model.variant = 'cold';
  const { at, draws } = await stage.shoot(scene);
  expect([at(-1, 2), at(1, 2), at(0, 2), at(1, -2), draws]).toEqual([RED, RED, CLEAR, BLUE, 1]);
  expect((await stage.shoot(scene, { camera: second.model.cameras[0] })).at(3, 3)).toEqual(BLUE);
  expect(codeOf(() => Object.assign(first.model, { variant: 'hot' }))).toBe('not-found');
});

test('debug lines show for one frame', async () => {
  const scene = stage.scene();
  scene.enableFeatureProcessor(DebugLines).box({ min: [-2.1, -2.1, 0], max: [2.1, 2.1, 1] }, [0, 1, 0]);
  const { at } = await stage.shoot(scene);
  expect([at(2.1, 0), at(0, -2.1), at(0, 0)]).toEqual([GREEN, GREEN, CLEAR]);
  expect((await stage.shoot(scene)).draws).toBe(0);
});

test('a feature processor is enabled once, runs in order, and its edits show in that frame', async () => {
  const calls = [];
  const scene = stage.scene();
  const object = scene.add({ geometry, material: red });
  class Mover {
    activate = () => calls.push('activate');
    deactivate = () => calls.push('deactivate');
    simulate({ time, deltaTime }) {
      calls.push(`simulate ${deltaTime}`);
      object.setPosition(time, 0, 0);
    }
    render({ views }) {
      calls.push(`render ${views.length}`);
    }
  }
  expect(scene.enableFeatureProcessor(Mover)).toBe(scene.enableFeatureProcessor(Mover));
  expect(stage.warnings.splice(0)).toEqual(['the scene already has a feature processor Mover']);
  await stage.renderer.simulate(scene, { time: 1 });
  expect((await stage.shoot(scene, { time: 3 })).at(3)).toEqual(RED);
  scene.disableFeatureProcessor(Mover);
  await stage.shoot(scene);
  expect(calls).toEqual(['activate', 'simulate 1', 'simulate 2', 'render 1', 'deactivate']);
});

test('a pipeline whose name is taken, or that is in a scene, is refused', () => {
  const pipeline = plainPipeline();
  const scene = stage.scene(pipeline);
  expect(codeOf(() => scene.addRenderPipeline(plainPipeline()))).toBe('invalid-argument');
  expect(codeOf(() => stage.scene(plainPipeline({ name: 'other' })).addRenderPipeline(pipeline))).toBe(
    'invalid-operation',
  );
  expect(scene.pipelines[0]).toBe(pipeline);
});

test('rounds of filling, drawing and disposing of scenes give all memory back', async () => {
  const { jobs, rhi } = stage.renderer.runtime;
  const usage = () => [
    jobs.heap.usedBytes,
    [...rhi.owned].reduce(
      (count, pool) => count + (pool.name === 'geometry' || pool.name === 'scene data' ? pool.resources.size : 0),
      0,
    ),
  ];
  const round = async () => {
    const scene = stage.scene();
    const parent = scene.add();
    for (let count = 0; count < 100; count++) scene.add({ geometry: createBox(), material: flat(RED), parent });
    await stage.shoot(scene);
    const during = usage();
    scene.dispose();
    return [during, usage()];
  };
  await round();
  const [during, after] = await round();
  expect([during[1] > 0, after[1]]).toEqual([true, 0]);
  for (let count = 0; count < 5; count++) expect((await round())[1]).toEqual(after);
});

test('an object gets the same matrix, sphere and state whether it changes alone or with its neighbours', () => {
  const number = fc.float({ min: -100, max: 100, noNaN: true });
  const vector = fc.tuple(number, number, number);
  const placement = fc.record({
    position: vector,
    scale: vector,
    rotation: fc.tuple(number, number, number, fc.constant(1)),
    visible: fc.boolean(),
  });
  const scene = stage.scene();
  const box = createBox();
  box.update({ positions: box.data.positions.map((value) => value + 3) });
  const objects = fc
    .sample(placement, { seed: 1, numRuns: 400 })
    .map((options, index) => scene.add({ ...options, ...(index % 7 ? { geometry: box, material: red } : {}) }));
  const snapshot = () => {
    scene.transforms.updateNow();
    const { worlds, spheres, states } = scene.store.columns;
    return objects.map(({ index: row }) => [
      states[row],
      ...worlds.subarray(12 * row, 12 * row + 12),
      ...(states[row] & Flag.drawn ? spheres.subarray(4 * row, 4 * row + 4) : []),
    ]);
  };
  const together = snapshot();
  scene.store.columns.worlds.fill(0);
  for (const object of objects) {
    object.setScale(...object.scale);
    scene.transforms.updateNow();
  }
  expect(snapshot()).toEqual(together);
});
