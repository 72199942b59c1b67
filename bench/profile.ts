import type { JobPool } from '../src/workers/job-pool.js';
import type { Task } from '../src/workers/task-queue.js';
import { quantile, rounded } from './results.js';

/** Where a frame on one thread goes. Times are medians over frames, in milliseconds. */
export interface Profile {
  /** Outside any job. */
  mainMs: number;
  /** `tasks` is how many pieces the job was cut into. */
  jobs: { id: string; ms: number; tasks: number }[];
}

/** A pool cuts a job into this many ranges a thread, unless there are too few items. */
const RANGES_PER_THREAD = 8;

/** Collects the times of a pool's jobs, frame by frame. */
export class JobTimes {
  private current = new Map<string, { ms: number; tasks: number }>();
  private readonly frames: { frameMs: number; jobs: JobTimes['current'] }[] = [];

  constructor(private readonly pool: JobPool) {
    const onTask = ({ requests, startTime, endTime }: Task): void => {
      const { id } = requests[0].job;
      const { ms, tasks } = this.current.get(id) ?? { ms: 0, tasks: 0 };
      this.current.set(id, { ms: ms + endTime - startTime, tasks: tasks + 1 });
    };
    pool.trace({ onTask, begin: () => () => {}, stage() {} });
  }

  endFrame(frameMs: number): void {
    this.frames.push({ frameMs, jobs: this.current });
    this.current = new Map();
  }

  finish(): Profile {
    const { frames, pool } = this;
    pool.trace(undefined);
    const median = (of: (frame: (typeof frames)[0]) => number): number => rounded(quantile(frames.map(of), 0.5));
    const ids = new Set(frames.flatMap(({ jobs }) => [...jobs.keys()]));
    return {
      mainMs: median(({ frameMs, jobs }) => [...jobs.values()].reduce((rest, { ms }) => rest - ms, frameMs)),
      jobs: Array.from(ids, (id) => ({
        id,
        ms: median(({ jobs }) => jobs.get(id)?.ms ?? 0),
        tasks: median(({ jobs }) => jobs.get(id)?.tasks ?? 0),
      })).filter(({ tasks }) => tasks > 0),
    };
  }
}

/**
 * The frame's time on that many cores, if each job divides evenly and sharing costs nothing: a bound, not a
 * measurement. A job that one thread cut into few pieces has no more to give.
 */
export function project({ mainMs, jobs }: Profile, cores: number): number {
  return jobs.reduce(
    (sum, { ms, tasks }) => sum + ms / (tasks < RANGES_PER_THREAD ? Math.min(tasks, cores) : cores),
    mainMs,
  );
}

/** The part of the frame that only the main thread can do, from 0 to 1. */
export const mainShare = (profile: Profile): number => profile.mainMs / project(profile, 1);
