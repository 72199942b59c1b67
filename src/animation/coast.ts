import { LAYER_SIZE, LAYER_TIME } from './jobs/layout.js';
import { SLACK } from './motion-instance.js';
import type { MotionSystem } from './motion-system.js';

// The numbers of a layer. Its speed is 0 while it is paused, and its direction is 1 or −1.
const TIME = 0;
const PLAY_TIME = 1;
const SPEED = 2;
const DURATION = 3;
const DIRECTION = 4;
const SIZE = 5;

/**
 * Holds the times of a motion system's layers while nothing else about them changes, which is in most frames. An update
 * reads some thirty small objects, and in a crowd each is a cache miss; this reads one array. Its sums are those of
 * `MotionInstance.advance`, to the bit. Whatever reads or changes the system ends the coast first.
 */
export class Coast {
  /** How many of `values` are in use. 0 while the instances have their own times. */
  private length = 0;
  private values = new Float64Array(0);

  constructor(private readonly motions: MotionSystem) {}

  get isOn(): boolean {
    return this.length > 0;
  }

  /** Takes the times over, if the system is steady. */
  begin(): void {
    const { layers, isSteady } = this.motions;
    if (!isSteady) return;
    this.length = SIZE * layers.length;
    if (this.length > this.values.length) this.values = new Float64Array(this.length);
    const { values } = this;
    // The bottom layer is first, as in the pose.
    for (let at = 0, index = layers.length - 1; index >= 0; index--, at += SIZE) {
      const instance = layers[index];
      values[at + TIME] = instance.currentTime;
      values[at + PLAY_TIME] = instance.timePlayed;
      values[at + SPEED] = instance.paused ? 0 : instance.playSpeed;
      values[at + DURATION] = instance.motion.duration;
      values[at + DIRECTION] = instance.isBackward ? -1 : 1;
    }
  }

  /** Whether a step leaves every layer within its loop. */
  covers(deltaTime: number): boolean {
    const { values, length } = this;
    for (let at = 0; at < length; at += SIZE) {
      const step = deltaTime * values[at + SPEED];
      const left = values[at + DIRECTION] < 0 ? values[at + TIME] : values[at + DURATION] - values[at + TIME];
      if (!(step === 0 || step < left - SLACK)) return false;
    }
    return length > 0;
  }

  /** Takes a step that it covers. True if any time moved. */
  advance(deltaTime: number): boolean {
    const { values, length } = this;
    let hasMoved = false;
    for (let at = 0; at < length; at += SIZE) {
      const step = deltaTime * values[at + SPEED];
      values[at + PLAY_TIME] += step;
      values[at + TIME] += values[at + DIRECTION] * step;
      hasMoved ||= step > 0;
    }
    return hasMoved;
  }

  /** Puts the times in an actor's record, whose layers start at word `to`. */
  writeTimes(f32: Float32Array, to: number): void {
    const { values, length } = this;
    for (let at = 0; at < length; at += SIZE, to += LAYER_SIZE) f32[to + LAYER_TIME] = values[at + TIME];
  }

  /** Gives the times back to the instances and the pose. */
  end(): void {
    if (!this.isOn) return;
    const { values, motions } = this;
    for (let at = 0, index = motions.layers.length - 1; index >= 0; index--, at += SIZE) {
      motions.layers[index].currentTime = values[at + TIME];
      motions.layers[index].timePlayed = values[at + PLAY_TIME];
      motions.actorInstance.layers[at / SIZE].time = Math.fround(values[at + TIME]);
    }
    this.length = 0;
  }
}
