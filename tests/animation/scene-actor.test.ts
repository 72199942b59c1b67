import fc from 'fast-check';
import { Geometry, Model, Motion } from 'heddle';
import { describe, expect, it } from 'vitest';
import { BLUE, CLEAR, flat, GREEN, RED, square, useRenderer } from '../render/scene/support.js';
import { codeOf, failure } from '../support/errors.js';
import { hold, node, rigged, skin, skinnedSquare, slider, track, turn } from '../support/rigs.js';

const stage = useRenderer();
const [red, green, blue] = [RED, GREEN, BLUE].map(flat);
const model = slider(red);
const _NOW = { blendInTime: 0 };
const mesh = (geometry: Geometry, material = red) => ({ meshes: [{ geometry, material }] });
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 4));

describe('time', () => {
  it('moves motions by the step between frames', async () => {
    const scene = stage.scene();
    scene.add(model).motions.playMotion('right');
    const first = await stage.shoot(scene, { time: 1 });
    const second = await stage.shoot(scene, { time: 3 });
    expect([first.at(0), first.at(1), second.at(1), second.at(3)]).toEqual([CLEAR, RED, CLEAR, RED]);
  });

  it('stands still when it goes back, and is refused when it is NaN', async () => {
    const scene = stage.scene();
    scene.add(model).motions.playMotion('right');
    await stage.shoot(scene, { time: 2 });
    expect((await stage.shoot(scene, { time: -5 })).at(2)).toEqual(RED);
    expect((await failure(stage.shoot(scene, { time: Number.NaN }))).code).toBe('invalid-argument');
    expect((await stage.shoot(scene, { time: -4 })).at(3)).toEqual(RED);
  });

  it('leaves alone a motion that is shown at an exact time, and an actor that is updated by hand', async () => {
    const scene = stage.scene();
    scene.add(model).motions.showMotion('right', 2);
    const { motions } = scene.add(model);
    motions.autoUpdate = false;
    motions.playMotion('up');
    motions.update(3);
    const { at } = await stage.shoot(scene, { time: 50 });
    expect([at(2, 0), at(0, 3), at(0, 0)]).toEqual([RED, RED, CLEAR]);
  });

  it('returns an actor to rest when its last layer goes', async () => {
    const scene = stage.scene();
    const { motions } = scene.add(model);
    motions.showMotion('right', 2);
    await stage.shoot(scene);
    motions.removeMotion(0);
    const { at } = await stage.shoot(scene);
    expect([at(0), at(2)]).toEqual([RED, CLEAR]);
  });
});

describe('skins', () => {
  it('draws many characters in their own poses with one draw', async () => {
    const scene = stage.scene();
    for (let index = 0; index < 64; index++) {
      scene.add(model, { position: [-3, (index % 4) * 2 - 3, 0] }).motions.showMotion('right', (index % 4) * 2);
    }
    const { at, draws, triangles } = await stage.shoot(scene);
    expect([draws, triangles]).toEqual([1, 128]);
    expect([at(-3, -3), at(-1, -1), at(1, 1), at(3, 3), at(-3, 3)]).toEqual([RED, RED, RED, RED, CLEAR]);
  });

  it('culls and frames a character by its pose, not by its bind box', async () => {
    const scene = stage.scene();
    scene.add(model, { position: [-90, 0, 0] }).motions.showMotion('right', 91);
    scene.add(model).motions.showMotion('up', 90);
    const { at, triangles } = await stage.shoot(scene);
    expect([at(1), triangles]).toEqual([RED, 2]);
    expect(scene.measure()).toEqual({ min: near([-0.5, -0.5, 0]), max: near([1.5, 90.5, 0]) });
    expect(scene.bounds.min[0]).toBeCloseTo(-Math.SQRT1_2, 4);
  });

  it('shares a skin between meshes, nests one skin in another, and ignores where a skinned node is', async () => {
    const nested = rigged({
      nodes: [
        node('outer'),
        node('inner', 0, { position: [0, 2, 0] }),
        { ...node('a', -1, { skin: 0, position: [50, 0, 0] }), ...mesh(skinnedSquare(0), red) },
        { ...node('b', 2, { skin: 0 }), ...mesh(skinnedSquare(1), green) },
        node('tip', 1, { position: [0, -4, 0] }),
        { ...node('c', 4, { skin: 1 }), ...mesh(skinnedSquare(1), blue) },
      ],
      skins: [skin(0, 1), skin(1, 4)],
      motions: [hold('shift', 0, [2, 0, 0])],
    });
    const scene = stage.scene();
    scene.add(nested).motions.showMotion('shift', 0);
    const { at } = await stage.shoot(scene);
    expect([at(2, 0), at(2, 2), at(2, -2), at(0, 0)]).toEqual([RED, GREEN, BLUE, CLEAR]);
  });

  it('applies inverse bind matrices, and is at rest before any frame', () => {
    const bind = skin(0);
    bind.inverseBindMatrices.set([-1, -2, 0], 12);
    const nodes = [
      node('bone', -1, { position: [3, 0, 0], rotation: turn('z', 90) }),
      { ...node('body', -1, { skin: 0 }), ...mesh(skinnedSquare()) },
    ];
    // The centre goes to (−1, −2), turns to (2, −1), and moves to (5, −1).
    const box = stage
      .scene()
      .add(rigged({ nodes, skins: [bind] }))
      .measure();
    expect(box).toEqual({ min: near([4.5, -1.5, 0]), max: near([5.5, -0.5, 0]) });
  });

  it('does not turn a skin inside out when the model mirrors it', async () => {
    const nodes = [
      node('mirror', -1, { scale: [-1, 1, 1] }),
      node('bone', 0, { position: [2, 0, 0] }),
      { ...node('body', 0, { skin: 0 }), ...mesh(skinnedSquare()) },
    ];
    const scene = stage.scene();
    scene.add(rigged({ nodes, skins: [skin(1)] }));
    expect((await stage.shoot(scene)).at(-2)).toEqual(RED);
  });

  it('keeps every vertex inside the bounds, whatever the pose', async () => {
    const number = fc.integer({ min: -300, max: 300 }).map((n) => n / 100);
    const numbers = (length: number) => fc.array(number, { minLength: length, maxLength: length });
    const morphTargets = [{ positions: [3, 0, 1, 0, 0, 0, 0, -2, 0, 1, 1, 1] }];
    const weights = [1, 0, 0, 0, 0.3, 0.7, 0, 0, 0.5, 0.5, 0, 0, 1, 0, 0, 0];
    const geometry = skinnedSquare(0, 1, { morphTargets, weights });
    const nodes = [node('a'), node('b', 0), { ...node('body', -1, { skin: 0 }), ...mesh(geometry) }];
    const scene = stage.scene();
    const actor = scene.add(rigged({ nodes, skins: [skin(0, 1)] }));
    await fc.assert(
      fc.asyncProperty(numbers(3), numbers(3), numbers(3), number, async (position, axis, scale, weight) => {
        const tracks = [
          track(1, 'position', [0], position),
          track(1, 'rotation', [0], [...axis, 1]),
          track(0, 'scale', [0], scale),
          track(2, 'morphWeights', [0], [weight]),
        ];
        actor.motions.showMotion(new Motion({ name: 'any', tracks }), 0);
        await stage.renderer.simulate(scene);
        const [tight, loose] = [scene.measure(), scene.bounds];
        return [0, 1, 2].every((i) => loose.min[i] <= tight.min[i] + 1e-4 && loose.max[i] >= tight.max[i] - 1e-4);
      }),
      { numRuns: 200 },
    );
  });
});

describe('morph targets', () => {
  const shift = (x: number, y: number) => ({ positions: [0, 1, 2, 3].flatMap(() => [x, y, 0]) });
  const geometry = new Geometry({ ...square().data, morphTargets: [shift(100, 0), shift(0, 4)] });
  const face = rigged({
    nodes: [{ ...node('face', -1, { position: [-50, 0, 0], morphWeights: [0.5] }), ...mesh(geometry) }],
    motions: [{ name: 'lift', tracks: [track(0, 'morphWeights', [0, 1], [0.5, 0, 0.54, 1])] }],
  });

  it('start at the weights of the node, follow a motion in each instance, and move the bounds', async () => {
    const scene = stage.scene();
    scene.add(face);
    scene.add(face).motions.showMotion('lift', 0.5);
    const { at } = await stage.shoot(scene);
    expect([at(0, 0), at(2, 2), at(2, 0)]).toEqual([RED, RED, CLEAR]);
  });
});

describe('what follows a node', () => {
  const arm = rigged({
    nodes: [
      node('shoulder'),
      node('hand', 0, { position: [2, 0, 0] }),
      { ...node('glove', 1), ...mesh(square()), camera: {} },
    ],
    motions: [{ name: 'raise', tracks: [track(0, 'rotation', [0, 1], [turn('z', 0), turn('z', 90)])] }],
  });

  it('includes rigid meshes, cameras, and objects attached to a joint', async () => {
    const scene = stage.scene();
    const actor = scene.add(arm, { position: [-1, -1, 0] });
    const held = scene.add({ geometry: square(), material: green, parent: actor.joint('hand'), position: [2, 0, 0] });
    expect([...held.worldMatrix.subarray(12, 15)]).toEqual([3, -1, 0]);
    expect(actor.joint(1)).toBe(held.parent);
    actor.motions.showMotion('raise', 1);
    const { at } = await stage.shoot(scene);
    expect([at(-1, 1), at(-1, 3), at(1, -1)]).toEqual([RED, GREEN, CLEAR]);
    expect([...actor.model.cameras[0].object.worldMatrix.subarray(12, 15)]).toEqual(near([-1, 1, 0]));
  });

  it('can be removed, and its row then belongs to the next object alone', async () => {
    const scene = stage.scene();
    const [first, second] = [scene.add(arm), scene.add(arm, { position: [-2, -2, 0] })];
    first.motions.playMotion('raise', { numLoops: 1 });
    await stage.shoot(scene);
    const { index } = first.find('glove');
    first.find('glove').remove();
    expect(second.joint('shoulder').index).toBe(index);
    scene.add({ geometry: square(), material: green, parent: second.joint('shoulder') });
    expect((await stage.shoot(scene, { time: 1 })).at(-2, -2)).toEqual(GREEN);
  });
});

describe('coming and going', () => {
  it('gives a copy a motion system of its own, at rest', async () => {
    const scene = stage.scene();
    const original = scene.add(model);
    original.motions.playMotion('right');
    const copy = scene.add(original);
    expect(copy.motions.isPlaying).toBe(false);
    copy.motions.playMotion('up');
    const { at } = await stage.shoot(scene, { time: 2 });
    expect([at(2, 0), at(0, 2), at(0, 0)]).toEqual([RED, RED, CLEAR]);
  });

  it('frees the rows, poses and heap of removed actors', async () => {
    const scene = stage.scene();
    const { heap } = stage.renderer.runtime.jobs;
    const round = async () => {
      const actors = Array.from({ length: 20 }, () => scene.add(model));
      for (const actor of actors) actor.motions.playMotion('right');
      actors[0].joint('bone');
      await stage.renderer.simulate(scene, { time: scene.time + 1 });
      for (const actor of actors) actor.remove();
      return [scene.objectCount, scene.store.poses.end, heap.usedBytes];
    };
    await round();
    const before = await round();
    await round();
    expect(await round()).toEqual(before);
    expect(before[0]).toBe(0);
  });

  it('takes actors that come and go in mid-frame, or in a listener', async () => {
    const scene = stage.scene();
    const doomed = scene.add(model);
    doomed.motions.playMotion('right', { numLoops: 1 });
    doomed.motions.on('end', () => {
      doomed.remove();
      scene.add(model, { position: [0, -2, 0] }).motions.showMotion('right', 2);
    });
    scene.enableFeatureProcessor(
      class {
        isDone = false;
        async render() {
          await null;
          if (this.isDone) return;
          this.isDone = true;
          scene.add(model).remove();
          const late = scene.add(model);
          late.motions.showMotion('up', 2);
          scene.add({ geometry: square(), material: green, parent: late.joint('bone'), position: [-2, 0, 0] });
        }
      },
    );
    const first = await stage.shoot(scene, { time: 100 });
    const second = await stage.shoot(scene);
    expect([first.at(2, -2), first.at(0, 2), first.triangles]).toEqual([RED, CLEAR, 2]);
    expect([second.at(0, 2), second.at(-2, 2), second.triangles]).toEqual([RED, GREEN, 6]);
  });

  it('gives every actor its time step though a listener throws, and draws the next frame', async () => {
    const scene = stage.scene();
    const { motions } = scene.add(model, { visible: false });
    motions.playMotion(new Motion(hold('short', 0, [0, 0, 0])));
    motions.on('loop', () => {
      throw new Error('mine');
    });
    scene.add(model).motions.playMotion('right');
    expect((await failure(stage.shoot(scene, { time: 2 }))).message).toBe('mine');
    expect((await stage.shoot(scene)).at(2)).toEqual(RED);
  });

  it('follows a geometry that is updated', async () => {
    const geometry = skinnedSquare();
    const scene = stage.scene();
    scene.add(slider(red, geometry), { position: [-50, 0, 0] });
    await stage.shoot(scene);
    geometry.update({ positions: Array.from(geometry.data.positions, (value, at) => value + (at % 3 ? 0 : 50)) });
    expect((await stage.shoot(scene)).at(0)).toEqual(RED);
  });
});

describe('bad input', () => {
  const body = (geometry: Geometry, skinIndex = 0) => [
    node('bone'),
    { ...node('body', -1, { skin: skinIndex }), ...mesh(geometry) },
  ];

  it.each([
    ['vertex 2 of the mesh of node 1 ("body") uses joint 1, but its skin has 1', body(skinnedSquare(0, 1)), skin(0)],
    ['skin 0 has node 7 as joint 0', body(skinnedSquare()), skin(7)],
    ['has skin 3, but the model has 1', body(skinnedSquare(), 3), skin(0)],
    ['needs 16 numbers for each', body(skinnedSquare()), { ...skin(0), joints: [0, 1] }],
    [
      'NaN in the inverse bind matrix',
      body(skinnedSquare()),
      { joints: [0], inverseBindMatrices: new Float32Array(16).fill(Number.NaN) },
    ],
  ])('is refused with "%s"', async (message, nodes, bad) => {
    const error = await failure(() => rigged({ nodes, skins: [bad] }));
    expect(error).toMatchObject({ code: 'invalid-argument', message: expect.stringContaining(message) });
  });

  it('says why an object cannot be animated, and which joints there are', async () => {
    const scene = stage.scene();
    expect((await failure(() => scene.add().motions)).message).toContain('not the root of a model');
    expect((await failure(() => scene.add(new Model({ nodes: [] })).motions)).message).toContain('no motions');
    const actor = scene.add(model);
    expect((await failure(() => actor.joint('tail'))).message).toContain('0 "bone", 1 "body"');
    actor.remove();
    expect(codeOf(() => actor.motions)).toBe('disposed');
  });
});
