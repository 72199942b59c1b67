import fc from 'fast-check';
import { Actor, Motion, type PlayOptions, type TrackData } from 'heddle';
import { describe, expect, it } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { slerpFactor } from '../../src/animation/jobs/slerp.js';
import { failure } from '../support/errors.js';
import { node, track, turn } from '../support/rigs.js';

const near = (values: ArrayLike<number>) => Array.from(values, (value) => expect.closeTo(value, 5));

const actor = new Actor({
  nodes: [
    node('hip', -1, { position: [1, 0, 0] }),
    node('arm', 0, { position: [0, 2, 0], rotation: turn('z', 30), scale: [2, 2, 2] }),
    node('face', 0, { morphWeights: [0.25, 0] }),
  ],
});

function sample(tracks: TrackData[], time: number, name = 'hip') {
  const instance = actor.createInstance();
  instance.motions.showMotion(new Motion({ name: 'test', tracks }), time);
  return instance.getNodePose(name);
}

/** An instance with the given layers, bottom first. */
function blend(...layers: [TrackData[], PlayOptions][]) {
  const instance = actor.createInstance();
  for (const [tracks, options] of layers) {
    instance.motions.playMotion(new Motion({ name: 'test', tracks }), { blendInTime: 0, ...options });
  }
  instance.motions.update(0);
  return instance;
}
const set = (node: number, path: TrackData['path'], value: number[]) => track(node, path, [0], [value]);

describe('sampling', () => {
  const times = [1, 2, 2.5, 6];
  const values = [
    [0, 0, 0],
    [4, 0, 0],
    [4, 2, 0],
    [4, 2, 7],
  ];

  it.each([
    [0, [0, 0, 0]],
    [1.25, [1, 0, 0]],
    [2, [4, 0, 0]],
    [2.25, [4, 1, 0]],
    [3, [4, 2, 1]],
    [6, [4, 2, 7]],
  ])('interpolates uneven keys linearly at %s s', (time, position) => {
    expect(sample([track(0, 'position', times, values)], time).position).toEqual(near(position));
  });

  it('holds a step until the very time of the next key', () => {
    const at = (time: number) => sample([track(0, 'scale', times, values, 'step')], time).scale;
    expect([at(1.999), at(2), at(5.9)]).toEqual([values[0], values[1], values[2]]);
  });

  it('jumps where two keys have one time', () => {
    const tracks = [track(2, 'morphWeights', [0, 1, 1, 2], [0, 0, 1, 0, 0, 1, 0, 0])];
    const at = (time: number) => sample(tracks, time, 'face').morphWeights;
    expect([at(0.5), at(1), at(1.5)]).toEqual([
      [0.5, 0],
      [0, 1],
      [0, 0.5],
    ]);
  });

  it('gives each track its own times, and holds one that is over', () => {
    const pose = sample(
      [
        track(0, 'position', [0, 1], [0, 0, 0, 1, 1, 1]),
        track(0, 'scale', [0, 4], [0, 0, 0, 8, 8, 8]),
        track(0, 'rotation', [0, 4], [turn('x', 0), turn('x', 80)]),
      ],
      3,
    );
    expect(pose).toMatchObject({ position: [1, 1, 1], scale: [6, 6, 6], rotation: near(turn('x', 60)) });
  });

  it('scales cubic tangents by the time between keys', () => {
    // A quarter of the way through 2 s: 0.84375·1 + 0.140625·2·4 + 0.15625·3 − 0.046875·2·(−2).
    const spline = [
      [99, 0, 0],
      [1, 0, 0],
      [4, 0, 0],
      [-2, 0, 0],
      [3, 0, 0],
      [99, 0, 0],
    ];
    const tracks = [track(0, 'position', [0, 2], spline, 'cubic-spline')];
    expect([0, 0.5, 2].map((time) => sample(tracks, time).position[0])).toEqual([1, 2.625, 3]);
  });

  it('normalises a cubic rotation, even where the spline passes through zero', () => {
    const flat = [0, 0, 0, 0];
    const to = (end: number[]) => [
      track(0, 'rotation', [0, 1], [flat, turn('y', 0), flat, flat, end, flat], 'cubic-spline'),
    ];
    expect(sample(to(turn('y', 90)), 0.5).rotation).toEqual(near(turn('y', 45)));
    expect(sample(to([0, 0, 0, -1]), 0.5).rotation).toEqual([0, 0, 0, 1]);
  });

  it('turns at a steady rate along the shorter arc, from keys of any length', () => {
    const tracks = [track(0, 'rotation', [0, 1], [[0, 0, 0, 3], turn('y', 170).map((value) => -value)])];
    expect(sample(tracks, 0.2).rotation).toEqual(near(turn('y', 34)));
  });

  it('keeps within 2e-7 of the formula for spherical interpolation', () => {
    const between = (min: number, max: number) =>
      fc.integer({ min: 0, max: 1e6 }).map((n) => min + ((max - min) * n) / 1e6);
    fc.assert(
      fc.property(between(0, 1), between(1e-4, Math.PI / 2), (t, angle) => {
        return Math.abs(slerpFactor(t, Math.cos(angle) - 1) - Math.sin(t * angle) / Math.sin(angle)) < 2e-7;
      }),
      { numRuns: 3000 },
    );
  });
});

describe('blending', () => {
  it('goes from the bind pose through the layers, bottom to top', () => {
    // 1 → halfway to 5 is 3 → a quarter of the way to 11 is 5. 0° → 40° → 20°.
    const instance = blend(
      [[set(0, 'position', [5, 0, 0]), set(0, 'rotation', turn('x', 80))], { targetWeight: 0.5 }],
      [[set(0, 'position', [11, 0, 0]), set(0, 'rotation', turn('x', 320))], { targetWeight: 0.25 }],
    );
    expect(instance.getNodePose('hip')).toMatchObject({ position: [5, 0, 0], rotation: near(turn('x', 20)) });
  });

  const lower = [set(1, 'rotation', turn('z', 90)), set(1, 'scale', [4, 4, 4]), set(2, 'morphWeights', [0.75, 1])];
  const upper = [set(0, 'position', [3, 0, 0])];

  it('takes what a motion does not animate toward the bind pose', () => {
    const instance = blend([lower, {}], [upper, { targetWeight: 0.5 }]);
    expect(instance.getNodePose('hip').position).toEqual([2, 0, 0]);
    expect(instance.getNodePose('arm')).toMatchObject({ rotation: near(turn('z', 60)), scale: [3, 3, 3] });
    expect(instance.getNodePose('face').morphWeights).toEqual([0.5, 0.5]);
    const hidden = blend([lower, {}], [upper, { canOverwrite: false }]);
    expect(hidden.getNodePose('arm').scale).toEqual([2, 2, 2]);
  });

  it.each([
    [0.5, 2],
    [1, 3],
  ])('leaves alone what a mixing motion of weight %s does not animate', (targetWeight, x) => {
    const instance = blend([lower, {}], [upper, { targetWeight, mix: true }]);
    expect(instance.getNodePose('hip').position).toEqual([x, 0, 0]);
    expect(instance.getNodePose('arm')).toMatchObject({ rotation: near(turn('z', 90)), scale: [4, 4, 4] });
  });

  it('adds the offset of an additive motion from the bind pose', () => {
    const offset = [set(1, 'position', [0, 6, 0]), set(1, 'rotation', turn('z', 110)), set(1, 'scale', [3, 3, 3])];
    const instance = blend(
      [[set(1, 'position', [5, 5, 5]), set(1, 'rotation', turn('x', 90)), set(1, 'scale', [4, 4, 4])], {}],
      [offset, { blendMode: 'additive', targetWeight: 0.75 }],
    );
    // 90° about x, times 0.75 of the 80° about z.
    const rotation = [Math.sqrt(3 / 8), -Math.sqrt(1 / 8), Math.sqrt(1 / 8), Math.sqrt(3 / 8)];
    expect(instance.getNodePose('arm')).toMatchObject({
      position: [5, 8, 5],
      rotation: near(rotation),
      scale: [4.75, 4.75, 4.75],
    });
  });

  it('keeps the old pose when updateNodes is false, and returns to the bind pose when nothing plays', () => {
    const instance = blend([[track(0, 'position', [0, 4], [0, 0, 0, 8, 0, 0])], {}]);
    const xAfter = (step: number, updateNodes: boolean) => {
      instance.motions.update(step, updateNodes);
      return instance.getNodePose('hip').position[0];
    };
    expect([xAfter(1, true), xAfter(1, false), xAfter(1, true)]).toEqual([2, 2, 6]);
    instance.motions.removeMotion(0);
    expect(xAfter(0, true)).toBe(1);
  });

  it('composes matrices down the hierarchy, shear included', () => {
    const rotation = [0.1, 0.7, 0.5, 0.5];
    const instance = blend([[set(0, 'rotation', rotation), set(0, 'scale', [1, 3, -2])], {}]);
    const hip = mat4.scale(mat4.multiply(mat4.translation([1, 0, 0]), mat4.fromQuat(rotation)), [1, 3, -2]);
    const arm = mat4.scale(mat4.rotateZ(mat4.translate(hip, [0, 2, 0]), Math.PI / 6), [2, 2, 2]);
    expect([...instance.getNodeMatrix('arm')]).toEqual(near(arm));
  });
});

describe('bad data', () => {
  const xyz = [0, 0, 0];

  it.each([
    ['no keyframes', track(0, 'position', [], [])],
    ['unsorted keyframes', track(0, 'position', [1, 0], [xyz, xyz])],
    ['time NaN', track(0, 'position', [Number.NaN], [xyz])],
    ['Infinity at index 1', track(0, 'position', [0], [0, Infinity, 0])],
    ['3 numbers for 2 keys', track(0, 'position', [0, 1], [xyz])],
    ['3 × 3', track(0, 'position', [0], [xyz], 'cubic-spline')],
    ['all zeros', track(0, 'rotation', [0], [0, 0, 0, 0])],
    ['path "colour"', track(0, 'colour' as 'scale', [0], [xyz])],
    ['node 1, but the actor has 1', track(1, 'position', [0], [xyz])],
    ['node 0 has 0', track(0, 'morphWeights', [0], [1])],
  ])('is refused with the motion, the track and "%s"', async (cause, bad) => {
    const error = await failure(() => new Actor({ nodes: [node('a')], motions: [{ name: 'Jump', tracks: [bad] }] }));
    expect(error.code).toBe('invalid-argument');
    expect(error.message).toContain('track 0 of motion "Jump"');
    expect(error.message).toContain(cause);
  });

  it.each([{ parent: 0 }, { position: [0, 0] }, { rotation: [0, 0, 0, 0] }, { scale: [1, Number.NaN, 1] }])(
    'is refused in a node with %o',
    async (fault) => {
      const error = await failure(() => new Actor({ nodes: [node('a', -1, fault)] }));
      expect(error.message).toMatch(new RegExp(`^node 0 \\("a"\\).* ${Object.keys(fault)[0]}`));
    },
  );
});
