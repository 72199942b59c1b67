import type { FrameArena } from '../shared/arena.js';
import { fail } from '../shared/errors.js';
import type { Job } from '../shared/jobs.js';

/** Enough ranges for threads of unequal speed to end together. */
const RANGES_PER_THREAD = 8;
const MAX_COUNT = 2 ** 31 - 1;

/** How `parallelFor` runs a job. */
export interface ParallelForOptions {
  /** The fewest items worth handing to another thread. Up to this many run on the main thread. Default 256. */
  grain?: number;
  /** The arena that the job's scratch memory comes from. Default: one that ends with the call. */
  arena?: FrameArena;
}

/** @internal */
export interface RunOptions extends ParallelForOptions {
  arena: FrameArena;
  /** Work for the main thread alone, which it does once the workers have started and before it joins them. */
  meanwhile?: () => void;
  /** Its data is known to cross threads unchanged, so a range that stays on this one needs no copy of it. */
  isBuiltIn?: boolean;
}

/** @internal Checks the arguments of a `parallelFor`, and says into how many ranges its items are cut. */
export function countRanges(job: Job, count: number, threads: number, grain = 256): number {
  if (job?.kind !== 'range') fail('invalid-argument', 'parallelFor takes a job made by rangeJob');
  if (!Number.isInteger(count) || count < 0 || count > MAX_COUNT || !(grain >= 1)) {
    fail('invalid-argument', `job "${job.id}" cannot run over ${count} items with a grain of ${grain}`);
  }
  return Math.min(Math.ceil(count / Math.min(grain, MAX_COUNT)), threads * RANGES_PER_THREAD);
}
