import { coreCount, obstacleToSharing } from '#host/workers/host';
import type { FrameArena } from '../shared/arena.js';
import { Owned } from '../shared/disposable.js';
import { fail, HeddleError, warnOnConsole } from '../shared/errors.js';
import { Heap } from '../shared/heap.js';
import { inTurn } from '../shared/in-turn.js';
import { encodeJobData } from '../shared/job-data.js';
import type { JobData, RangeJob } from '../shared/jobs.js';
import { ArenaStock } from './arena-stock.js';
import { Crew } from './crew.js';
import { checkPoolOptions, defaultWorkerCount, type JobPoolOptions } from './pool-options.js';
import { countRanges, type ParallelForOptions, type RunOptions } from './ranges.js';
import { sleep, spin } from './signals.js';
import { type Task, TaskQueue } from './task-queue.js';
import { RING_BYTES, TaskRing } from './task-ring.js';
import type { JobRequest } from './task-runner.js';
import type { Tracer } from './tracer.js';

/** About what it takes to be woken from `Atomics.waitAsync` a few times over, and too short for a page to notice. */
const SPIN_MS = 1;

/** Worker threads and the heap that they share. Made by {@link createJobPool}. Main thread only. */
export class JobPool extends Owned {
  readonly heap: Heap;
  /** How many workers it has. */
  readonly workers: number;
  readonly mode: 'threaded' | 'inline';
  /** Why it is in that mode. */
  readonly reason: string;
  /** How many jobs each thread has run so far, the main thread first. */
  readonly jobsByThread: readonly number[];
  /** @internal */
  tracer: Tracer | undefined;
  /** @internal These two can change between jobs. */
  mainThreadTakesJobs: boolean;
  /** @internal */
  watchdogMs: number;
  private readonly ring: TaskRing;
  private readonly queue: TaskQueue;
  private readonly crew: Crew;
  private readonly arenas: ArenaStock;
  private disposal: Promise<void> | undefined;

  /** @internal */
  constructor(options: JobPoolOptions) {
    super();
    checkPoolOptions(options);
    const { workers = defaultWorkerCount(coreCount()), onWarning = warnOnConsole } = options;
    const heap = new Heap(options.heapLimit);
    const obstacle = workers > 0 ? obstacleToSharing(heap.memory) : undefined;
    if (obstacle) onWarning(`jobs run on the main thread, because ${obstacle}`);
    this.heap = heap;
    this.mainThreadTakesJobs = options.mainThreadTakesJobs !== false;
    this.watchdogMs = options.watchdogMs ?? Infinity;
    this.workers = obstacle ? 0 : workers;
    this.mode = this.workers > 0 ? 'threaded' : 'inline';
    this.reason = obstacle ?? (workers > 0 ? 'workers and shared memory are available' : 'workers is 0');

    const ringAddress = heap.allocateBytes(RING_BYTES);
    this.ring = new TaskRing(heap.bytes.buffer, ringAddress);
    this.queue = new TaskQueue(heap, this.ring, new Array(this.workers + 1).fill(0));
    this.jobsByThread = this.queue.jobsByThread;
    this.arenas = new ArenaStock(heap, this.queue, (arena) => this.drain(arena));
    const { worker: entry, workerStartTimeoutMs: startTimeoutMs = 30_000 } = options;
    this.crew = new Crew({ heap, ring: this.ring, ringAddress, queue: this.queue, entry, startTimeoutMs, onWarning });
  }

  /** @internal */
  async start(): Promise<void> {
    await Promise.all(Array.from({ length: this.workers }, (_, index) => this.crew.start(index + 1)));
  }

  /** @internal Undefined turns tracing off. */
  trace(tracer: Tracer | undefined): void {
    this.tracer = tracer;
    this.queue.onDone = tracer?.onTask;
    this.ring.isTracing = tracer !== undefined;
  }

  /**
   * Runs the job over the items from 0 up to `count`, in ranges that the threads share out. If a range throws, those
   * not yet started are dropped, and the promise rejects once the running ones have ended.
   */
  async parallelFor<Data>(
    job: RangeJob<Data>,
    count: number,
    data: NoInfer<Data & JobData<Data>>,
    { grain, arena: given }: ParallelForOptions = {},
  ): Promise<void> {
    const arena = given ?? this.acquireArena();
    try {
      await this.run(job, count, data, { grain, arena });
    } finally {
      if (!given) arena.release();
    }
  }

  /** @internal `parallelFor` for the steps of a frame. It gives a promise only if it has to sleep, and may throw. */
  run<Data>(
    job: RangeJob<Data>,
    count: number,
    data: NoInfer<Data & JobData<Data>>,
    { grain, arena, meanwhile, isBuiltIn }: RunOptions,
  ): Promise<void> | undefined {
    const ranges = countRanges(job, count, this.workers + 1, grain);
    if (isBuiltIn && ranges === 1 && this.takesJobs && !this.tracer && !this.disposal) {
      this.queue.runUnencoded(job, count, data, arena);
      meanwhile?.();
      return undefined;
    }
    const tasks: Task[] = [];
    const giveUp = (error: unknown): Promise<never> =>
      this.abandon((task) => tasks.includes(task)).then(() => Promise.reject(error));
    // A sleeping worker takes longer to wake than the tasks take to make.
    if (ranges > 1) this.ring.wakeWorkers(ranges);
    try {
      const address = encodeJobData(arena, data);
      for (let index = 0; index < ranges; index++) {
        const range = { first: Math.floor((index * count) / ranges), end: Math.floor(((index + 1) * count) / ranges) };
        tasks.push(this.add(arena, [{ job, data: address, range }], ranges === 1));
      }
      this.queue.publish();
      meanwhile?.();
      // Workers take ranges from the front and this thread from the back, so from one job to the next most items stay with
      // the core that has them in its cache. Taking turns made a worker's ranges up to three times as slow.
      if (this.crew.size > 0 && this.takesJobs) {
        for (let last = ranges - 1; last >= 0 && this.queue.helpWith(tasks[last]); last--) this.poll(tasks[last]);
      }
      return inTurn(tasks, (task) => (this.poll(task) ? undefined : this.wait(task)))?.then(() => {}, giveUp);
    } catch (error) {
      return giveUp(error);
    }
  }

  /** @internal Memory for one frame. Release it when the frame's tasks are done or drained. */
  acquireArena(): FrameArena {
    return this.arenas.acquire();
  }

  /** @internal Starts one job that records the requests in order. A `small` one runs now and wakes nobody. */
  record(arena: FrameArena, requests: readonly JobRequest[], small = false): Task {
    const task = this.add(arena, requests, small);
    this.queue.publish();
    return task;
  }

  /** @internal Whether the task has ended, well or not. */
  isDone(task: Task): boolean {
    return this.queue.isDone(task);
  }

  /** @internal Resolves when the task is done, or rejects with its error. The main thread runs jobs meanwhile. */
  async wait(task: Task): Promise<void> {
    while (!this.poll(task)) {
      const signal = this.ring.mainSignal;
      if (this.poll(task, 0)) return;
      this.crew.keepAlive(true);
      const end = this.tracer?.begin('wait', 'workers');
      await sleep(signal, this.watchdogMs / 4);
      end?.();
      this.crew.keepAlive(false);
      this.checkForHangs();
    }
  }

  /** @internal For a failed frame: drops the arena's tasks that have not started, and waits for the others. */
  drain(arena: FrameArena): Promise<void> {
    return this.abandon((task) => task.arena === arena);
  }

  /** Stops the workers. Jobs that have not ended reject. */
  dispose(): Promise<void> {
    this.disposal ??= this.crew.dispose();
    return this.disposal;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  private get takesJobs(): boolean {
    return this.mainThreadTakesJobs || this.crew.size === 0;
  }

  private add(arena: FrameArena, requests: readonly JobRequest[], small: boolean): Task {
    if (this.disposal) fail('disposed', 'the job pool was disposed of');
    if (this.workers > 0) this.crew.checkServes(requests);
    const task = this.queue.create(arena, requests);
    if (small && this.takesJobs) this.queue.runAtOnce(task);
    else this.queue.enqueue(task);
    return task;
  }

  /** Does all that can be done for the task without sleeping, and says whether it is done. Throws its error. */
  private poll(task: Task, spinMs = SPIN_MS): boolean {
    const { queue } = this;
    while (task.thread < 0) {
      const signal = this.ring.mainSignal;
      if (queue.isDone(task)) break;
      queue.publish();
      if (this.takesJobs && queue.help()) continue;
      const end = this.tracer?.begin('wait', 'workers');
      const isWoken = spin(signal, spinMs);
      end?.();
      if (!isWoken) return false;
    }
    if (task.error) throw task.error;
    this.heap.sync();
    return true;
  }

  private async abandon(filter: (task: Task) => boolean): Promise<void> {
    this.queue.cancel(filter, 'aborted', 'another job of its frame failed');
    await Promise.allSettled([...this.queue.open].filter(filter).map((task) => this.wait(task)));
  }

  private checkForHangs(): void {
    const { watchdogMs } = this;
    if (watchdogMs === Infinity) return;
    for (let thread = 1; thread <= this.workers; thread++) {
      if (!this.queue.isOverdue(thread, watchdogMs)) continue;
      this.crew.replace(thread, new HeddleError('timeout', `it took more than watchdogMs, ${watchdogMs} ms`));
    }
  }
}

/** Starts a pool of workers, and resolves when all of them serve jobs. Any thread. The caller is its main thread. */
export async function createJobPool(options: JobPoolOptions = {}): Promise<JobPool> {
  const pool = new JobPool(options);
  try {
    await pool.start();
  } catch (error) {
    await pool.dispose();
    throw error;
  }
  return pool;
}
