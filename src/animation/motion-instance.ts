import type { Clip } from './clip.js';
import { ADDITIVE, MIXING, OVERWRITING } from './jobs/layout.js';
import type { Motion } from './motion.js';
import type { MotionSystem } from './motion-system.js';
import { checkFinite, checkNotNegative, checkWeight, type PlayOptions } from './play-options.js';

/** Seconds by which a moment may be missed, so that ten steps of 0.1 reach 1. */
export const SLACK = 1e-9;

/** One playing of a motion: a layer of one actor's pose. A motion system makes it. Main thread only. */
export class MotionInstance {
  readonly motion: Motion;
  /** @internal How the pose kernels blend it. */
  readonly blend: number;
  /** @internal */
  readonly isBackward: boolean;
  /** @internal Whether weight 1 removes the layers below. */
  readonly overwrites: boolean;
  /** Whether it can stop with no call to `stop`. Most cannot, and their updates never read the options. */
  private readonly stopsItself: boolean;
  // Each starts as a number: a field that was ever undefined is boxed anew at every write.
  private readonly duration: number = 0;
  private speed = 1;
  /** @internal Out of date while its actor coasts. */
  currentTime = 0;
  /** @internal Likewise. */
  timePlayed = 0;
  private isPaused = true;
  private loopCount = 0;
  private isOver = false;
  private currentWeight = 0;
  private goalWeight = 0;
  private fadeLeft = 0;
  private wasStopped = false;

  /** @internal */
  constructor(
    /** @internal */
    readonly system: MotionSystem,
    /** @internal */
    readonly clip: Clip,
    /** What it was started with, defaults included. */
    readonly options: Readonly<Required<PlayOptions>>,
  ) {
    this.motion = clip.motion;
    this.blend = options.blendMode === 'additive' ? ADDITIVE : options.mix ? MIXING : OVERWRITING;
    this.duration = this.motion.duration;
    this.isBackward = options.playMode === 'backward';
    this.overwrites = options.canOverwrite && !options.mix;
    this.stopsItself = options.maxPlayTime > 0 || (!options.freezeAtLastFrame && options.numLoops !== Infinity);
    this.speed = options.playSpeed;
    this.currentTime = this.isBackward ? this.duration : 0;
  }

  /** Where it is in the motion, in seconds. What you set is clamped to the motion's duration. */
  get time(): number {
    this.system.touch();
    return this.currentTime;
  }

  set time(time: number) {
    checkFinite('time', time);
    this.system.touch();
    this.currentTime = Math.min(Math.max(time, 0), this.duration);
  }

  /** While it is true, neither time nor weight moves. True while it waits in the queue. */
  get paused(): boolean {
    return this.isPaused;
  }

  set paused(paused: boolean) {
    this.system.touch();
    this.isPaused = paused;
  }

  /** Seconds of the motion in each second of an update. 0 or more. */
  get playSpeed(): number {
    return this.speed;
  }

  set playSpeed(speed: number) {
    checkNotNegative('playSpeed', speed);
    this.system.touch();
    this.speed = speed;
  }

  /** How much it counts in the pose now, from 0 to 1. */
  get weight(): number {
    return this.currentWeight;
  }

  /** The weight that it is fading to. */
  get targetWeight(): number {
    return this.goalWeight;
  }

  /** The motion time that has passed since it started, over all loops. */
  get playTime(): number {
    this.system.touch();
    return this.timePlayed;
  }

  /** How many loops it has completed, up to `numLoops`. */
  get loops(): number {
    return this.loopCount;
  }

  /** Whether it has completed `numLoops` loops. */
  get hasEnded(): boolean {
    return this.isOver;
  }

  /** Whether it has been stopped, and so is fading out or has done so. */
  get isStopping(): boolean {
    return this.wasStopped;
  }

  /** Moves the weight linearly to `weight` over `blendTime` seconds of motion time. Cancels a stop. */
  setWeight(weight: number, blendTime = 0): void {
    checkWeight('weight', weight);
    checkNotNegative('blendTime', blendTime);
    this.system.touch();
    this.goalWeight = weight;
    this.fadeLeft = blendTime;
    this.wasStopped = false;
    if (blendTime === 0) this.currentWeight = weight;
  }

  /** Fades it out. If it is stopping already, the fade never gets longer. */
  stop(blendOutTime: number = this.options.blendOutTime): void {
    checkNotNegative('blendOutTime', blendOutTime);
    this.setWeight(0, this.wasStopped ? Math.min(blendOutTime, this.fadeLeft) : blendOutTime);
    this.wasStopped = true;
  }

  /** @internal Whether, until its loop ends, updates move nothing but its time. */
  get isSteady(): boolean {
    return this.fadeLeft === 0 && !this.stopsItself && !this.isOver;
  }

  /** @internal Moves time and weight. Returns what there is to tell listeners. */
  advance(deltaTime: number): 'loop' | 'end' | undefined {
    const step = deltaTime * this.speed;
    if (this.isPaused || step === 0) return undefined;
    this.timePlayed += step;
    if (this.fadeLeft > step + SLACK) {
      this.currentWeight += ((this.goalWeight - this.currentWeight) * step) / this.fadeLeft;
      this.fadeLeft -= step;
    } else if (this.fadeLeft > 0) {
      this.currentWeight = this.goalWeight;
      this.fadeLeft = 0;
    }
    if (this.isOver && this.options.freezeAtLastFrame) return undefined;
    const left = this.leftInLoop();
    if (step < left - SLACK) {
      this.currentTime += this.isBackward ? -step : step;
      return undefined;
    }
    return this.wrap(Math.max(step - left, 0));
  }

  /** @internal Stops it if its loops or its play time are running out. */
  stopIfDue(): void {
    if (this.wasStopped || !this.stopsItself) return;
    const { numLoops, freezeAtLastFrame, blendOutBeforeEnded, blendOutTime, maxPlayTime } = this.options;
    if (!freezeAtLastFrame && numLoops !== Infinity) {
      const left = this.leftInAllLoops();
      if (blendOutBeforeEnded && left <= blendOutTime + SLACK) this.stop(left);
      else if (this.isOver) this.stop();
    }
    if (maxPlayTime > 0 && this.timePlayed >= maxPlayTime - SLACK) this.stop();
  }

  /** @internal Whether a queued instance that fades in over `blendInTime` should take over now. */
  givesWay(blendInTime: number): boolean {
    if (this.wasStopped || this.isOver) return true;
    const { maxPlayTime, blendOutTime } = this.options;
    const left = Math.min(this.leftInAllLoops(), maxPlayTime > 0 ? maxPlayTime - this.timePlayed : Infinity);
    return left <= blendOutTime + blendInTime + SLACK;
  }

  private wrap(beyond: number): 'loop' | 'end' | undefined {
    const duration = this.duration;
    const hadEnded = this.isOver;
    if (!hadEnded) this.isOver = ++this.loopCount >= this.options.numLoops;
    // The remainder is NaN for a motion of no length, and for a step that overflowed.
    const into = this.isOver && this.options.freezeAtLastFrame ? duration : beyond % duration || 0;
    this.currentTime = this.isBackward ? duration - into : into;
    return hadEnded ? undefined : this.isOver ? 'end' : 'loop';
  }

  private leftInLoop(): number {
    return this.isBackward ? this.currentTime : this.duration - this.currentTime;
  }

  private leftInAllLoops(): number {
    const { numLoops } = this.options;
    if (numLoops === Infinity) return Infinity;
    return this.isOver ? 0 : (numLoops - this.loopCount - 1) * this.duration + this.leftInLoop();
  }
}
