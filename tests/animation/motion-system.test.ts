import type { MotionSystem } from 'heddle';
import { beforeEach, describe, expect, it } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { actor, layersOf, NOW, namesIn, near } from './motions.js';

const KEEP = { canOverwrite: false };

let motions: MotionSystem;
const layers = () => layersOf(motions);
const names = () => namesIn(motions);

beforeEach(() => {
  motions = actor.createInstance().motions;
});

describe('playing', () => {
  it('starts an instance at weight 0 with the defaults', () => {
    const instance = motions.playMotion('one');
    expect(instance).toMatchObject({ weight: 0, targetWeight: 1, time: 0, loops: 0, paused: false });
    expect(instance.options).toEqual({
      blendInTime: 0.3,
      blendOutTime: 0.3,
      playSpeed: 1,
      targetWeight: 1,
      numLoops: Infinity,
      priorityLevel: 0,
      blendMode: 'overwrite',
      playMode: 'forward',
      maxPlayTime: 0,
      mix: false,
      playNow: true,
      freezeAtLastFrame: true,
      blendOutBeforeEnded: true,
      canOverwrite: true,
      deleteOnZeroWeight: true,
    });
    expect(motions).toMatchObject({ isPlaying: true, type: 'layer', typeString: 'MotionLayerSystem' });
    expect(motions.actorInstance.motions).toBe(motions);
  });

  it('gives null for no motion', () => {
    expect(motions.playMotion(null)).toBeNull();
    expect(motions.isPlaying).toBe(false);
  });

  it('takes a name, an index or a motion', () => {
    for (const reference of ['two', 1, actor.motions[1]]) expect(motions.playMotion(reference).motion.name).toBe('two');
  });

  it('makes an additive motion mix', () => {
    expect(motions.playMotion('one', { blendMode: 'additive', mix: false }).options.mix).toBe(true);
  });

  it('puts an instance above all of lower or equal priority', () => {
    motions.playMotion('one', { priorityLevel: 1 });
    motions.playMotion('two', { priorityLevel: 0 });
    motions.playMotion('four', { priorityLevel: 0 });
    motions.playMotion('empty', { priorityLevel: 1 });
    expect(names()).toEqual(['empty', 'one', 'four', 'two']);
  });

  it('shows one motion at an exact time, whatever played before', () => {
    motions.playMotion('one', { priorityLevel: 9 });
    motions.playMotion('two', { playNow: false });
    const shown = motions.showMotion('four', 2.5);
    motions.update(1);
    expect(names()).toEqual(['four']);
    expect(motions.motionQueue).toEqual([]);
    expect(shown).toMatchObject({ time: 2.5, weight: 1 });
    expect(motions.showMotion('four', 9).time).toBe(4);
  });
});

describe('layers', () => {
  it('fades a finite motion over the time left, to finish with its last loop', () => {
    const instance = motions.playMotion('one', { numLoops: 2, freezeAtLastFrame: false });
    motions.update(0.9);
    motions.update(0.7);
    expect(instance.isStopping).toBe(false);
    motions.update(0.2);
    expect(instance).toMatchObject({ isStopping: true, weight: 1 });
    motions.update(0.05);
    expect(instance.weight).toEqual(near(0.75));
    motions.update(0.15);
    expect(instance).toMatchObject({ hasEnded: true, weight: 0 });
    expect(motions.isPlaying).toBe(false);
  });

  it('removes at once a finite motion whose end one step jumps over', () => {
    motions.playMotion('one', { numLoops: 1, freezeAtLastFrame: false });
    motions.update(1.5);
    expect(motions.isPlaying).toBe(false);
  });

  it('fades only after the end without blendOutBeforeEnded', () => {
    const instance = motions.playMotion('one', { numLoops: 1, freezeAtLastFrame: false, blendOutBeforeEnded: false });
    motions.update(0.9);
    expect(instance.isStopping).toBe(false);
    motions.update(0.2);
    expect(instance).toMatchObject({ isStopping: true, weight: 1, time: near(0.1) });
    motions.update(0.1);
    expect(instance.weight).toEqual(near(2 / 3));
  });

  it('never stops an endless motion that does not freeze', () => {
    const instance = motions.playMotion('one', { freezeAtLastFrame: false });
    for (const step of [0.9, 0.9, 0.9]) motions.update(step);
    expect(instance.isStopping).toBe(false);
  });

  it('stops a motion at maxPlayTime, counted over its loops', () => {
    const instance = motions.playMotion('one', { maxPlayTime: 1.5 });
    motions.update(1.25);
    expect(instance.isStopping).toBe(false);
    motions.update(0.25);
    motions.update(0.15);
    expect(instance).toMatchObject({ isStopping: true, weight: near(0.5) });
  });

  it('keeps a stopped instance without deleteOnZeroWeight', () => {
    const instance = motions.playMotion('one', { ...NOW, deleteOnZeroWeight: false });
    instance.stop();
    motions.update(0.5);
    expect(instance.weight).toBe(0);
    expect(names()).toEqual(['one']);
  });

  it('removes all below an instance once it reaches weight 1, and none above', () => {
    motions.playMotion('one', NOW);
    motions.playMotion('empty', { mix: true });
    motions.playMotion('two');
    motions.playMotion('four', { targetWeight: 0.5 });
    motions.update(0.2);
    expect(names()).toEqual(['four', 'two', 'empty', 'one']);
    motions.update(0.1);
    expect(names()).toEqual(['four', 'two']);
  });

  it.each([{ mix: true }, { blendMode: 'additive' }, KEEP, { targetWeight: 0.99 }] as const)(
    'removes nothing below an instance with %o',
    (options) => {
      motions.playMotion('one');
      motions.playMotion('two', options);
      motions.update(0.5);
      expect(names()).toEqual(['two', 'one']);
    },
  );

  it('stops only the instances of one motion, and leaves the queue', () => {
    for (const name of ['one', 'two', 'one']) motions.playMotion(name);
    const queued = motions.playMotion('one', { playNow: false });
    motions.stopAllMotions('one');
    expect(layers().map(({ isStopping }) => isStopping)).toEqual([true, false, true]);
    expect(motions.motionQueue[0]).toBe(queued);
    expect(queued.isStopping).toBe(false);
  });

  it('adds and removes at once', () => {
    const [one, two, four] = ['one', 'two', 'four'].map((name) => motions.createMotionInstance(name));
    expect(motions.isPlaying).toBe(false);
    for (const instance of [one, two, four]) motions.addMotionInstance(instance);
    expect([motions.removeMotionInstance(two), motions.removeMotionInstance(two)]).toEqual([true, false]);
    motions.removeMotion(0);
    expect(names()).toEqual(['one']);
    motions.removeMotion(one);
    expect(names()).toEqual([]);
  });

  it('answers queries', () => {
    expect(motions.findFirstNonMixingMotionInstance()).toBeNull();
    const one = motions.playMotion('one');
    const two = motions.playMotion('two');
    motions.playMotion('empty', { mix: true });
    expect(motions.findFirstNonMixingMotionInstance()).toBe(two);
    one.paused = true;
    expect([motions.checkIfIsPlayingMotion('one'), motions.checkIfIsPlayingMotion('one', true)]).toEqual([true, false]);
    expect([motions.checkIfIsPlayingMotion('two', true), motions.checkIfIsPlayingMotion('four')]).toEqual([
      true,
      false,
    ]);
    expect(motions.checkIfIsValidMotionInstance(one)).toBe(true);
    expect(actor.createInstance().motions.checkIfIsValidMotionInstance(one)).toBe(false);
    motions.removeMotion(one);
    expect(motions.checkIfIsValidMotionInstance(one)).toBe(false);
  });
});

describe('the queue', () => {
  const QUEUED = { playNow: false, blendInTime: 0.2 };

  it('holds an instance paused and uncounted, and starts it in the next update if nothing plays', () => {
    const instance = motions.playMotion('one', QUEUED);
    expect(instance.paused).toBe(true);
    expect([motions.isPlaying, motions.numMotionInstances, motions.checkIfIsPlayingMotion('one')]).toEqual([
      false,
      0,
      false,
    ]);
    motions.update(0.5);
    expect(motions.getMotionInstance(0)).toBe(instance);
    expect(instance).toMatchObject({ paused: false, time: 0, weight: 0 });
  });

  it('starts one an update, in order', () => {
    motions.playMotion('empty', { numLoops: 1, priorityLevel: 1, ...KEEP });
    for (const name of ['one', 'two']) motions.playMotion(name, QUEUED);
    motions.update(0.01);
    expect(names()).toEqual(['empty', 'one']);
    motions.update(0.01);
    expect(names()).toEqual(['empty', 'two', 'one']);
  });

  it('waits for an endless motion until it is stopped', () => {
    const first = motions.playMotion('one');
    motions.playMotion('two', QUEUED);
    motions.update(0.95);
    expect(names()).toEqual(['one']);
    first.stop();
    motions.update(0);
    expect(names()).toEqual(['two', 'one']);
  });

  it.each([{ numLoops: 2 }, { maxPlayTime: 2 }])('starts 0.3 + 0.2 s before the end that %o sets', (options) => {
    motions.playMotion('one', options);
    motions.playMotion('two', QUEUED);
    for (const step of [0.75, 0.74]) motions.update(step);
    expect(names()).toEqual(['one']);
    motions.update(0.01);
    expect(names()).toEqual(['two', 'one']);
  });

  it('looks past mixing layers, and waits while only they play', () => {
    motions.playMotion('one', { mix: true, numLoops: 1 });
    motions.playMotion('two', QUEUED);
    motions.update(1);
    expect(names()).toEqual(['one']);
    motions.playMotion('empty', { numLoops: 1, priorityLevel: -1 });
    motions.update(0.1);
    expect(names()).toEqual(['two', 'one', 'empty']);
  });

  it('is replaced by setting it, and grows by adding', () => {
    motions.playMotion('one', QUEUED);
    const [two, four] = ['two', 'four'].map((name) => motions.createMotionInstance(name));
    motions.motionQueue = [two];
    motions.addMotionQueue([four]);
    expect(motions.motionQueue.map(({ motion }) => motion.name)).toEqual(['two', 'four']);
    motions.addMotionInstance(four);
    expect(motions.motionQueue.map(({ motion }) => motion.name)).toEqual(['two']);
  });
});

describe('notifications', () => {
  it('tell of a start, each loop but the last, the end once, and the removal', () => {
    const heard: string[] = [];
    for (const event of ['start', 'loop', 'end', 'remove'] as const) {
      motions.on(event, (instance) => heard.push(`${event} ${instance.playTime}`));
    }
    motions.playMotion('one', { numLoops: 3, freezeAtLastFrame: false, blendOutBeforeEnded: false, blendOutTime: 1.5 });
    for (let step = 0; step < 12; step++) motions.update(0.5);
    expect(heard).toEqual(['start 0', 'loop 1', 'loop 2', 'end 3', 'remove 4.5']);
  });

  it('let a listener play and remove motions, and can be turned off', () => {
    const ending = motions.on('end', (instance) => {
      motions.removeMotion(instance);
      motions.playMotion('two', { numLoops: 1 });
    });
    motions.playMotion('one', { numLoops: 1 });
    motions.update(1);
    const [second] = layers();
    expect(second).toMatchObject({ time: 0, motion: { name: 'two' } });
    ending.dispose();
    motions.update(2);
    expect(motions.getMotionInstance(0)).toBe(second);
  });

  it('lose nothing when a listener throws', () => {
    const heard: string[] = [];
    motions.on('loop', ({ motion }) => {
      if (heard.push(motion.name) === 1) throw new Error('mine');
    });
    motions.playMotion('one');
    motions.playMotion('two', KEEP);
    expect(() => motions.update(2)).toThrow('mine');
    motions.update(0);
    expect(heard).toEqual(['two', 'one']);
  });
});

describe('bad input', () => {
  it('lists the motions when a name or index is unknown', async () => {
    for (const wanted of ['Run', 4, -1, 0.5]) {
      const error = await failure(() => motions.playMotion(wanted));
      expect(error.code).toBe('not-found');
      expect(error.message).toContain('0 "one", 1 "two", 2 "four", 3 "empty"');
    }
  });

  it.each([Number.NaN, -0.1, Infinity, undefined])('refuses a time step of %s and changes nothing', (step) => {
    const instance = motions.playMotion('one');
    expect(codeOf(() => motions.update(step as number))).toBe('invalid-argument');
    expect(instance).toMatchObject({ time: 0, weight: 0 });
  });

  it.each([
    { blendInTime: -1 },
    { blendOutTime: Number.NaN },
    { playSpeed: -1 },
    { targetWeight: 1.1 },
    { numLoops: 0 },
    { numLoops: 1.5 },
    { priorityLevel: Number.NaN },
    { blendMode: 'add' },
    { playMode: 'back' },
    { mix: 1 },
    { maxPlayTime: '1' },
    { loop: true },
  ])('refuses %o by name', async (options) => {
    const error = await failure(() => motions.playMotion('one', options as object));
    expect(error).toMatchObject({
      code: 'invalid-argument',
      message: expect.stringContaining(Object.keys(options)[0]),
    });
    expect(motions.isPlaying).toBe(false);
  });

  it('refuses bad values on an instance, and instances that are taken or foreign', () => {
    const playing = motions.playMotion('one');
    const queued = motions.playMotion('two', { playNow: false });
    const foreign = actor.createInstance().motions.createMotionInstance('one');
    expect(codeOf(() => Object.assign(playing, { time: Number.NaN }))).toBe('invalid-argument');
    expect(codeOf(() => playing.setWeight(2))).toBe('invalid-argument');
    expect(codeOf(() => motions.showMotion('one', Number.NaN))).toBe('invalid-argument');
    expect(codeOf(() => motions.getMotionInstance(1))).toBe('invalid-argument');
    expect(codeOf(() => motions.on('ended' as 'end', () => {}))).toBe('invalid-argument');
    expect(codeOf(() => motions.addMotionInstance(foreign))).toBe('invalid-argument');
    expect(codeOf(() => motions.addMotionInstance(playing))).toBe('invalid-operation');
    expect(codeOf(() => motions.addMotionQueue([queued]))).toBe('invalid-operation');
    expect([names(), motions.motionQueue.length]).toEqual([['one'], 1]);
  });
});
