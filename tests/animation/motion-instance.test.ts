import type { MotionSystem } from 'heddle';
import { beforeEach, describe, expect, it } from 'vitest';
import { actor, NOW, namesIn, near } from './motions.js';

let motions: MotionSystem;
const names = () => namesIn(motions);

beforeEach(() => {
  motions = actor.createInstance().motions;
});

describe('time', () => {
  it('moves by the step times the speed', () => {
    const instance = motions.playMotion('two', { playSpeed: 1.5 });
    motions.update(0.5);
    instance.playSpeed = 0.5;
    motions.update(0.5);
    expect(instance.time).toBe(1);
  });

  it('is clamped to the motion before it moves', () => {
    const instance = motions.playMotion('two');
    instance.time = -3;
    motions.update(0.25);
    expect(instance.time).toBe(0.25);
    instance.time = 7;
    motions.update(0.25);
    expect(instance).toMatchObject({ time: 0.25, loops: 1 });
  });

  it('wraps on reaching the end, even by steps that floats cannot hold', () => {
    const instance = motions.playMotion('one');
    for (let step = 0; step < 10; step++) motions.update(0.1);
    expect(instance).toMatchObject({ time: near(0), loops: 1 });
  });

  it('counts at most one loop an update', () => {
    const instance = motions.playMotion('one', { numLoops: 2 });
    motions.update(3.25);
    expect(instance).toMatchObject({ time: 0.25, loops: 1, hasEnded: false });
  });

  it('runs backward from the end, and freezes at the start', () => {
    const instance = motions.playMotion('two', { playMode: 'backward', numLoops: 2 });
    expect(instance.time).toBe(2);
    motions.update(0.5);
    expect(instance.time).toBe(1.5);
    motions.update(1.75);
    expect(instance).toMatchObject({ time: 1.75, loops: 1 });
    motions.update(1.9);
    expect(instance).toMatchObject({ time: 0, loops: 2, hasEnded: true });
  });

  it('holds the last frame at full weight after the last loop', () => {
    const instance = motions.playMotion('one', { numLoops: 1 });
    motions.update(1.25);
    motions.update(5);
    expect(instance).toMatchObject({ time: 1, loops: 1, hasEnded: true, weight: 1, isStopping: false });
  });

  it('stands still, with the weight, while paused', () => {
    const instance = motions.playMotion('one');
    instance.paused = true;
    motions.update(0.2);
    expect(instance).toMatchObject({ time: 0, weight: 0 });
  });

  it('stays at 0 in a motion of no length', () => {
    const instance = motions.playMotion('empty', { numLoops: 2 });
    motions.update(0);
    expect(instance.loops).toBe(0);
    motions.update(0.15);
    expect(instance).toMatchObject({ time: 0, loops: 1, weight: near(0.5) });
  });
});

describe('weight', () => {
  it('moves linearly to its target with motion time', () => {
    const instance = motions.playMotion('four', { blendInTime: 1, targetWeight: 0.8, playSpeed: 2 });
    const weights = [0.125, 0.25, 0.5].map((step) => {
      motions.update(step);
      return instance.weight;
    });
    expect(weights).toEqual([near(0.2), near(0.6), 0.8]);
  });

  it('jumps when the blend time is 0', () => {
    const instance = motions.playMotion('one', { blendInTime: 0, blendOutTime: 0 });
    expect(instance.weight).toBe(1);
    instance.stop();
    expect(instance.weight).toBe(0);
  });

  it('fades to 0 from wherever it was over the blend-out time', () => {
    const instance = motions.playMotion('four', { blendInTime: 1, blendOutTime: 2 });
    motions.update(0.5);
    motions.stopAllMotions();
    motions.update(0.5);
    expect(instance).toMatchObject({ weight: 0.375, isStopping: true });
    motions.stopAllMotions();
    motions.update(1.5);
    expect(motions.isPlaying).toBe(false);
  });

  it('fades out while the last frame is held', () => {
    const instance = motions.playMotion('one', { numLoops: 1 });
    motions.update(2);
    instance.stop();
    motions.update(0.15);
    expect(instance).toMatchObject({ time: 1, weight: near(0.5) });
  });

  it('can be steered, which cancels a stop', () => {
    const instance = motions.playMotion('four', NOW);
    instance.stop();
    instance.setWeight(0, 1);
    motions.update(0.25);
    expect(instance.weight).toBe(0.75);
    motions.update(1);
    expect(names()).toEqual(['four']);
  });
});
