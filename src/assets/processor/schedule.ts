import type { Job } from './plan.js';

const priorityOf = (job: Job): number => job.description.priority ?? 0;

/** Hands out jobs whose waits are over: the highest priority first, and among equals the one that was ready first. */
export class Schedule {
  private readonly waits = new Map<Job, Set<Job>>();
  private readonly waiters = new Map<Job, Job[]>();
  /** The next is last. */
  private readonly ready: Job[];
  private running = 0;
  private readonly wakers: (() => void)[] = [];

  /** A job that is not in the list is not waited for. */
  constructor(jobs: readonly Job[]) {
    for (const job of jobs) this.waiters.set(job, []);
    for (const job of jobs) {
      const waits = new Set(job.waitsFor.filter((other) => this.waiters.has(other)));
      if (waits.size > 0) this.waits.set(job, waits);
      for (const other of waits) this.waiters.get(other)?.push(job);
    }
    this.ready = jobs.filter((job) => !this.waits.has(job));
    this.ready.sort((a, b) => priorityOf(b) - priorityOf(a)).reverse();
  }

  /** Runs jobs one after another until none is left that can run. Several calls may go on at once. */
  async drain(run: (job: Job) => Promise<void>): Promise<void> {
    while (this.ready.length > 0 || this.running > 0) {
      const job = this.ready.pop();
      if (!job) {
        await new Promise<void>((resolve) => this.wakers.push(resolve));
        continue;
      }
      this.running++;
      try {
        await run(job);
      } finally {
        this.finish(job);
      }
    }
  }

  /** After the drain: each job that never became ready, with the cycle that it waits for. */
  *stuck(): Iterable<[Job, Job[]]> {
    for (const job of this.waits.keys()) {
      const trail = new Set<Job>();
      let next = job;
      for (; !trail.has(next); [next] = this.waits.get(next) as Set<Job>) trail.add(next);
      const steps = [...trail];
      yield [job, [...steps.slice(steps.indexOf(next)), next]];
    }
  }

  private finish(job: Job): void {
    this.running--;
    for (const waiter of this.waiters.get(job) ?? []) {
      const waits = this.waits.get(waiter);
      waits?.delete(job);
      if (waits?.size !== 0) continue;
      this.waits.delete(waiter);
      const place = this.ready.findIndex((other) => priorityOf(other) >= priorityOf(waiter));
      this.ready.splice(place < 0 ? this.ready.length : place, 0, waiter);
    }
    for (const wake of this.wakers.splice(0)) wake();
  }
}
