import fc from 'fast-check';
import { Actor, type ActorInstance, Motion, type MotionSystem, type PlayOptions } from 'heddle';
import { describe, expect, it, vi } from 'vitest';
import { CLEAR, flat, RED, useRenderer } from '../render/scene/support.js';
import { hold, slider, track } from '../support/rigs.js';

const stage = useRenderer();
const model = slider(flat(RED));
const NOW = { blendInTime: 0 };

/** `counts` has the number of actors in each pose job. */
function watchPoses() {
  const run = vi.spyOn(stage.renderer.runtime.jobs, 'run');
  return {
    get counts() {
      return run.mock.calls.filter(([job]) => job.id === 'heddle/poses').map(([, count]) => count);
    },
    [Symbol.dispose]: () => run.mockRestore(),
  };
}

describe('the cost of actors', () => {
  it('is no job and no upload while no pose changes', async () => {
    const scene = stage.scene();
    const actors = Array.from({ length: 200 }, () => scene.add(model));
    for (const { motions } of actors.slice(0, 100)) motions.playMotion('right', { numLoops: 1, playSpeed: 100 });
    for (const time of [1, 2, 3]) await stage.shoot(scene, { time });
    using posed = watchPoses();
    const idle = await stage.shoot(scene, { time: 4 });
    expect(posed.counts).toEqual([]);
    expect(idle.uploadedBytes).toBeLessThan(1024);
    actors[150].motions.playMotion('up');
    await stage.shoot(scene, { time: 5 });
    expect(posed.counts).toEqual([1]);
  });

  const long = (name: string) => {
    const times = Array.from({ length: 5000 }, (_, key) => key);
    return new Motion({
      name,
      tracks: [
        track(
          0,
          'position',
          times,
          times.map((x) => [x, 0, 0]),
        ),
      ],
    });
  };

  it('is one copy of a motion on the heap, however many play it', async () => {
    const scene = stage.scene();
    const { heap } = stage.renderer.runtime.jobs;
    const actors = Array.from({ length: 50 }, () => scene.add(model));
    await stage.renderer.simulate(scene);
    const before = heap.usedBytes;
    const motion = long('shared');
    for (const { motions } of actors) motions.playMotion(motion, NOW);
    await stage.renderer.simulate(scene, { time: 1 });
    expect((heap.usedBytes - before) / 80_000).toBeCloseTo(1, 1);
  });

  it('does not grow with motions that are played once and dropped, and holds any number of layers', async () => {
    const scene = stage.scene();
    const { heap } = stage.renderer.runtime.jobs;
    const { motions } = scene.add(model);
    const layered = scene.add(model);
    for (let layer = 0; layer < 10; layer++) {
      layered.motions.playMotion(new Motion(hold('lift', 0, [0, 0.3, 0])), { ...NOW, blendMode: 'additive' });
    }
    await stage.renderer.simulate(scene);
    const before = heap.usedBytes;
    for (let round = 0; round < 1000; round++) {
      motions.showMotion(new Motion(hold('once', 0, [round / 500, 0, 0])), 0);
      await stage.renderer.simulate(scene, { time: round / 7 });
    }
    expect(heap.usedBytes - before).toBeLessThan(100 * 128);
    const { at } = await stage.shoot(scene);
    expect([at(2, 0), at(0, 3)]).toEqual([RED, RED]);
  });
});

describe('an actor whose motions only move through time', () => {
  it('is updated only when a loop ends', async () => {
    const scene = stage.scene();
    const { motions } = scene.add(model);
    motions.playMotion('right', NOW);
    await stage.renderer.simulate(scene, { time: 1 });
    const update = vi.spyOn(motions, 'update');
    for (const time of [2, 50, 99, 101, 102]) await stage.renderer.simulate(scene, { time });
    expect(update.mock.calls).toEqual([[2]]);
    expect((await stage.shoot(scene)).at(2)).toEqual(RED);
  });

  const options = fc.record<PlayOptions>(
    {
      blendInTime: fc.constantFrom(0, 0, 9),
      targetWeight: fc.constantFrom(1, 0.5, 0.3, 0),
      playSpeed: fc.constantFrom(1, 0, 2.7),
      playMode: fc.constantFrom('forward', 'backward'),
      numLoops: fc.constantFrom(Infinity, 1, 2),
      freezeAtLastFrame: fc.boolean(),
      mix: fc.boolean(),
      playNow: fc.boolean(),
    },
    { requiredKeys: ['blendInTime'] },
  );
  type Edit = (motions: MotionSystem) => unknown;
  const top = (motions: MotionSystem) => (motions.isPlaying ? motions.getMotionInstance(0) : undefined);
  const stateOf = ({ motions }: ActorInstance) =>
    Array.from({ length: motions.numMotionInstances }, (_, index) => {
      const { time, playTime, loops, weight } = motions.getMotionInstance(index);
      return [time, playTime, loops, weight];
    });
  const setting = [{ paused: true }, { paused: false }, { time: 97 }, { playSpeed: 0.3 }];
  const edit = fc.oneof(
    fc.tuple(fc.nat(1), options).map(
      (play): Edit =>
        (motions) =>
          void motions.playMotion(...play),
    ),
    fc.constantFrom(...setting).map(
      (values): Edit =>
        (motions) =>
          void Object.assign(top(motions) ?? {}, values),
    ),
    fc.constantFrom<Edit>(
      (motions) => top(motions)?.time,
      (motions) => top(motions)?.playTime,
      (motions) => top(motions)?.setWeight(0.6),
      (motions) => top(motions)?.stop(20),
      (motions) => motions.isPlaying && motions.removeMotion(0),
      (motions) => motions.update(3, false),
      (motions) => motions.actorInstance.getNodePose('bone'),
      (motions) => Reflect.set(motions, 'autoUpdate', !motions.autoUpdate),
    ),
  );

  it('has the times and the pose, to the bit, of one that is updated in every frame', async () => {
    const step = fc.tuple(fc.option(edit, { freq: 2 }), fc.constantFrom(0, 0.1, 1 / 3, 7.7, 41));
    const property = fc.asyncProperty(fc.array(step, { minLength: 20, maxLength: 40 }), async (steps) => {
      using scene = stage.renderer.createScene();
      const shown = scene.add(model);
      const bone = shown.joint('bone');
      const plain = new Actor(model.data).createInstance();
      for (const { motions } of [shown, plain]) motions.playMotion('up', NOW);
      for (const [change, seconds] of steps) {
        expect(change?.(shown.motions)).toEqual(change?.(plain.motions));
        const time = scene.time + seconds;
        if (plain.motions.autoUpdate) plain.motions.update(time - scene.time);
        await stage.renderer.simulate(scene, { time });
        expect([...bone.worldMatrix]).toEqual([...plain.getNodeMatrix('bone')]);
      }
      expect(stateOf(shown.motions.actorInstance)).toEqual(stateOf(plain));
    });
    await fc.assert(property, { numRuns: 100, seed: 1 });
  });
});

describe('a hidden actor', () => {
  async function hideInGroup() {
    const scene = stage.scene();
    const group = scene.add({ visible: false });
    const actor = scene.add(model, { parent: group });
    const playing = actor.motions.playMotion('right', NOW);
    using posed = watchPoses();
    for (const time of [1, 2, 3]) await stage.shoot(scene, { time });
    expect(posed.counts).toEqual([]);
    return { scene, group, actor, playing };
  }

  it('plays on without being posed, and has its pose as soon as it is shown', async () => {
    const { scene, group, playing } = await hideInGroup();
    group.visible = true;
    expect([scene.measure().min[0], playing.time]).toEqual([2.5, 3]);
    expect((await stage.shoot(scene, { time: 3 })).at(3)).toEqual(RED);
    expect((await stage.shoot(scene, { time: 4 })).at(3)).toEqual(CLEAR);
  });

  it('is posed once its mesh is moved out from under what hides it', async () => {
    const { scene, actor } = await hideInGroup();
    actor.children[0].parent = undefined;
    expect(scene.measure().min[0]).toBe(2.5);
  });

  it('is posed while an object follows one of its joints', async () => {
    const { scene, actor } = await hideInGroup();
    const bone = actor.joint('bone');
    await stage.shoot(scene, { time: 5 });
    expect(bone.worldMatrix[12]).toBe(5);
  });
});
