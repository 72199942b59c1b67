import { fail } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';

/** How a motion plays. Times are seconds of the motion's own time, so `playSpeed` scales them all. */
export interface PlayOptions {
  /** How long the weight takes to reach `targetWeight`. Default 0.3. */
  blendInTime?: number;
  /** How long the weight takes to reach 0 once the motion stops. Default 0.3. */
  blendOutTime?: number;
  /** Default 1. */
  playSpeed?: number;
  /** From 0 to 1. Default 1. */
  targetWeight?: number;
  /** Default `Infinity`. */
  numLoops?: number;
  /** It goes above all instances of lower or equal priority. Default 0. */
  priorityLevel?: number;
  /** `'additive'` adds the motion's offset from the bind pose, and implies `mix`. Default `'overwrite'`. */
  blendMode?: 'overwrite' | 'additive';
  /** `'backward'` starts at the end. Default `'forward'`. */
  playMode?: 'forward' | 'backward';
  /** Stops it once it has played this long, over all loops. Default 0, which is no limit. */
  maxPlayTime?: number;
  /** Leaves alone whatever the motion does not animate. Default false. */
  mix?: boolean;
  /** False puts it in the queue. Default true. */
  playNow?: boolean;
  /** Holds the last frame after the last loop, instead of stopping. Default true. */
  freezeAtLastFrame?: boolean;
  /** If it does not freeze: fades out so as to finish with the last loop, instead of after it. Default true. */
  blendOutBeforeEnded?: boolean;
  /** At weight 1, unless it mixes, removes all instances below it. Default true. */
  canOverwrite?: boolean;
  /** Removes it once it has stopped and faded out. Default true. */
  deleteOnZeroWeight?: boolean;
}

const DEFAULTS: Required<PlayOptions> = {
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
};

function demand(holds: boolean, name: string, value: unknown, wanted: string): void {
  if (holds) return;
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  fail('invalid-argument', `${name} is ${shown}; it must be ${wanted}`);
}

export function checkFinite(name: string, value: number): void {
  demand(Number.isFinite(value), name, value, 'a finite number');
}

export function checkNotNegative(name: string, value: number): void {
  demand(Number.isFinite(value) && value >= 0, name, value, 'a finite number of 0 or more');
}

export function checkWeight(name: string, value: number): void {
  demand(Number.isFinite(value) && value >= 0 && value <= 1, name, value, 'from 0 to 1');
}

/** Checks the options and fills in the defaults. */
export function resolvePlayOptions(options: PlayOptions = {}): Readonly<Required<PlayOptions>> {
  checkOptions('a motion', options, DEFAULTS);
  const all = { ...DEFAULTS };
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const type = typeof DEFAULTS[name as keyof PlayOptions];
    demand(typeof value === type, name, value, `a ${type}`);
    Object.assign(all, { [name]: value });
  }
  const { numLoops, blendMode, playMode } = all;
  for (const name of ['blendInTime', 'blendOutTime', 'playSpeed', 'maxPlayTime'] as const) {
    checkNotNegative(name, all[name]);
  }
  checkWeight('targetWeight', all.targetWeight);
  checkFinite('priorityLevel', all.priorityLevel);
  demand(
    numLoops >= 1 && Math.floor(numLoops) === numLoops,
    'numLoops',
    numLoops,
    'a whole number from 1, or Infinity',
  );
  demand(blendMode === 'overwrite' || blendMode === 'additive', 'blendMode', blendMode, '"overwrite" or "additive"');
  demand(playMode === 'forward' || playMode === 'backward', 'playMode', playMode, '"forward" or "backward"');
  all.mix ||= blendMode === 'additive';
  return Object.freeze(all);
}
