import type { Clip } from './clip.js';
import { ADDITIVE, MIXING, OVERWRITING } from './jobs/layout.js';
import type { Motion } from './motion.js';
import type { MotionSystem } from './motion-system.js';
import { checkFinite, checkNotNegative, checkWeight, type PlayOptions } from './play-options.js';

/** Seconds by which a moment may be missed, so that ten steps of 0.1 reach 1. */
const SLACK = 1e-9;

/** One playing of a motion: a layer of one actor's pose. A motion system makes it. Main thread. */
export class MotionInstance {
  readonly motion: Motion;
  /** While it is true, neither time nor weight moves. True while it waits in the queue. */
  paused = true;
  /** @internal How the pose kernels blend it. */
  readonly blend: number;
  readonly #isBackward: boolean;
  /** @internal Whether weight 1 removes the layers below. */
  readonly overwrites: boolean;
  /** Whether it can stop with no call to `stop`. Most cannot, and their updates never read the options. */
  readonly #stopsItself: boolean;
  // Each starts as a number: a field that was ever undefined is boxed anew at every write.
  readonly #duration: number = 0;
  #speed = 1;
  #time = 0;
  #playTime = 0;
  #loops = 0;
  #hasEnded = false;
  #weight = 0;
  #targetWeight = 0;
  #fadeLeft = 0;
  #isStopping = false;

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
    this.#duration = this.motion.duration;
    this.#isBackward = options.playMode === 'backward';
    this.overwrites = options.canOverwrite && !options.mix;
    this.#stopsItself = options.maxPlayTime > 0 || (!options.freezeAtLastFrame && options.numLoops !== Infinity);
    this.#speed = options.playSpeed;
    this.#time = this.#isBackward ? this.#duration : 0;
  }

  /** Where it is in the motion, in seconds. What you set is clamped to the motion's duration. */
  get time(): number {
    return this.#time;
  }

  set time(time: number) {
    checkFinite('time', time);
    this.#time = Math.min(Math.max(time, 0), this.#duration);
  }

  get playSpeed(): number {
    return this.#speed;
  }

  set playSpeed(speed: number) {
    checkNotNegative('playSpeed', speed);
    this.#speed = speed;
  }

  get weight(): number {
    return this.#weight;
  }

  /** The weight that it is fading to. */
  get targetWeight(): number {
    return this.#targetWeight;
  }

  /** The motion time that has passed since it started, over all loops. */
  get playTime(): number {
    return this.#playTime;
  }

  /** How many loops it has completed, up to `numLoops`. */
  get loops(): number {
    return this.#loops;
  }

  /** Whether it has completed `numLoops` loops. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Whether it has been stopped, and so is fading out or has done so. */
  get isStopping(): boolean {
    return this.#isStopping;
  }

  /** Moves the weight linearly to `weight` over `blendTime` seconds of motion time. Cancels a stop. */
  setWeight(weight: number, blendTime = 0): void {
    checkWeight('weight', weight);
    checkNotNegative('blendTime', blendTime);
    this.#targetWeight = weight;
    this.#fadeLeft = blendTime;
    this.#isStopping = false;
    if (blendTime === 0) this.#weight = weight;
  }

  /** Fades it out. If it is stopping already, the fade never gets longer. */
  stop(blendOutTime: number = this.options.blendOutTime): void {
    checkNotNegative('blendOutTime', blendOutTime);
    this.setWeight(0, this.#isStopping ? Math.min(blendOutTime, this.#fadeLeft) : blendOutTime);
    this.#isStopping = true;
  }

  /** @internal Moves time and weight. Returns what there is to tell listeners. */
  advance(deltaTime: number): 'loop' | 'end' | undefined {
    const step = deltaTime * this.#speed;
    if (this.paused || step === 0) return undefined;
    this.#playTime += step;
    if (this.#fadeLeft > step + SLACK) {
      this.#weight += ((this.#targetWeight - this.#weight) * step) / this.#fadeLeft;
      this.#fadeLeft -= step;
    } else if (this.#fadeLeft > 0) {
      this.#weight = this.#targetWeight;
      this.#fadeLeft = 0;
    }
    if (this.#hasEnded && this.options.freezeAtLastFrame) return undefined;
    const left = this.#leftInLoop();
    if (step < left - SLACK) {
      this.#time += this.#isBackward ? -step : step;
      return undefined;
    }
    return this.#wrap(Math.max(step - left, 0));
  }

  /** @internal Stops it if its loops or its play time are running out. */
  stopIfDue(): void {
    if (this.#isStopping || !this.#stopsItself) return;
    const { numLoops, freezeAtLastFrame, blendOutBeforeEnded, blendOutTime, maxPlayTime } = this.options;
    if (!freezeAtLastFrame && numLoops !== Infinity) {
      const left = this.#leftInAllLoops();
      if (blendOutBeforeEnded && left <= blendOutTime + SLACK) this.stop(left);
      else if (this.#hasEnded) this.stop();
    }
    if (maxPlayTime > 0 && this.#playTime >= maxPlayTime - SLACK) this.stop();
  }

  /** @internal Whether a queued instance that fades in over `blendInTime` should take over now. */
  givesWay(blendInTime: number): boolean {
    if (this.#isStopping || this.#hasEnded) return true;
    const { maxPlayTime, blendOutTime } = this.options;
    const left = Math.min(this.#leftInAllLoops(), maxPlayTime > 0 ? maxPlayTime - this.#playTime : Infinity);
    return left <= blendOutTime + blendInTime + SLACK;
  }

  #wrap(beyond: number): 'loop' | 'end' | undefined {
    const duration = this.#duration;
    const hadEnded = this.#hasEnded;
    if (!hadEnded) this.#hasEnded = ++this.#loops >= this.options.numLoops;
    // The remainder is NaN for a motion of no length, and for a step that overflowed.
    const into = this.#hasEnded && this.options.freezeAtLastFrame ? duration : beyond % duration || 0;
    this.#time = this.#isBackward ? duration - into : into;
    return hadEnded ? undefined : this.#hasEnded ? 'end' : 'loop';
  }

  #leftInLoop(): number {
    return this.#isBackward ? this.#time : this.#duration - this.#time;
  }

  #leftInAllLoops(): number {
    const { numLoops } = this.options;
    if (numLoops === Infinity) return Infinity;
    return this.#hasEnded ? 0 : (numLoops - this.#loops - 1) * this.#duration + this.#leftInLoop();
  }
}
