import { fail, type WarningHandler } from '../shared/errors.js';
import type { WorkerEntry } from './control-plane.js';
import { MAX_WORKERS } from './task-ring.js';

/** How many threads there are, what they load, and their limits. */
export interface JobPoolOptions {
  /** From 0, which runs every job inline, to 255. Default: one fewer than the cores, from 1 to 8. */
  workers?: number;
  /** The app's own worker entry, if it has jobs of its own. */
  worker?: WorkerEntry;
  /** Whether the main thread runs jobs while it waits for them. Default true. */
  mainThreadTakesJobs?: boolean;
  /** A worker that spends longer on one job is replaced, and the job fails. Default: no limit. */
  watchdogMs?: number;
  /** How long a worker may take to load. Default 30,000. */
  workerStartTimeoutMs?: number;
  /** The most bytes that the shared heap may grow to. Default, and at most, just under 2 GiB. */
  heapLimit?: number;
  /** Default: `console.warn`. */
  onWarning?: WarningHandler;
}

/** Past this, a frame's serial part leaves more workers little to gain, and each costs memory and start-up time. */
const MAX_DEFAULT_WORKERS = 8;

export function defaultWorkerCount(cores: number): number {
  return Math.min(Math.max(cores - 1, 1), MAX_DEFAULT_WORKERS);
}

export function checkPoolOptions({ workers = 0, watchdogMs = 1, workerStartTimeoutMs = 1 }: JobPoolOptions): void {
  if (!Number.isInteger(workers) || workers < 0 || workers > MAX_WORKERS) {
    fail('invalid-argument', `workers must be a whole number from 0 to ${MAX_WORKERS}, not ${workers}`);
  }
  for (const [name, value] of Object.entries({ watchdogMs, workerStartTimeoutMs })) {
    if (!(value > 0)) fail('invalid-argument', `${name} must be above 0, not ${value}`);
  }
}
