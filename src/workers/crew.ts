import { wrap } from 'comlink';
import { startThread } from '#host/workers/host';
import { fail, HeddleError, messageOf, type WarningHandler } from '../shared/errors.js';
import type { Heap } from '../shared/heap.js';
import { LISTENING, type Thread, type WorkerControl, type WorkerEntry } from './control-plane.js';
import { describeRequest, fromPortable, jobError, lostJobError } from './job-errors.js';
import type { TaskQueue } from './task-queue.js';
import type { TaskRing } from './task-ring.js';
import type { JobRequest } from './task-runner.js';

/** When this many workers in a row die without ever having had a task, the last is not replaced. */
const MAX_DEATHS_WHILE_IDLE = 3;
/** A timer that is set for longer goes off at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface CrewOptions {
  heap: Heap;
  ring: TaskRing;
  ringAddress: number;
  queue: TaskQueue;
  entry: WorkerEntry | undefined;
  startTimeoutMs: number;
  onWarning: WarningHandler;
}

/** The main thread's end of the control plane: starts workers, hears of their failures, and replaces them. */
export class Crew {
  /** The ids of the jobs that the workers serve. */
  private served: ReadonlySet<string> = new Set();
  /** Workers that are serving or starting, by thread number. */
  private readonly threads = new Map<number, Thread>();
  private readonly idleDeaths: number[] = [];
  /** How many jobs had been done under each thread number when its present worker started. */
  private readonly jobsAtStart: number[] = [];
  private keepers = 0;
  private isDisposed = false;
  private readonly terminations = new Set<Promise<unknown>>();

  constructor(private readonly options: CrewOptions) {}

  get size(): number {
    return this.threads.size;
  }

  /** Resolves when the worker serves jobs, and rejects with the cause if it never does. */
  start(thread: number): Promise<void> {
    const { heap, ring, ringAddress, queue, entry, startTimeoutMs } = this.options;
    this.jobsAtStart[thread] = queue.jobsByThread[thread];
    return new Promise((resolve, reject) => {
      let isServing = false;
      const onDeath = (cause: unknown): void => {
        clearTimeout(timer);
        if (!isServing) {
          const message = `a worker from ${worker.source} did not start: ${messageOf(cause)}`;
          reject(new HeddleError('worker-failed', message, { cause }));
        }
        if (this.threads.get(thread) !== worker) return;
        if (isServing) this.replace(thread, cause);
        else this.remove(thread);
      };
      const listeners = new Set<(event: Event) => void>();
      const onMessage = (data: unknown): void => {
        if (data === LISTENING) run().catch(onDeath);
        else for (const listener of listeners) listener({ data } as MessageEvent);
      };
      const started = startThread(entry, { onMessage, onDeath });
      const terminate = (): Promise<unknown> => {
        // comlink keeps a port for good while a call is pending on it, and through its listeners the whole heap.
        listeners.clear();
        onDeath(new Error('the job pool was disposed of'));
        return started.terminate();
      };
      const worker: Thread = { ...started, terminate };
      // An error that was made now would hold on, through its stack, to the worker that this one replaces.
      const onTimeout = (): void => onDeath(new Error(`no call of serveJobs within ${startTimeoutMs} ms`));
      const timer = setTimeout(onTimeout, Math.min(startTimeoutMs, MAX_TIMER_MS));
      this.threads.set(thread, worker);

      const run = async (): Promise<void> => {
        const control = wrap<WorkerControl>({
          postMessage: worker.post,
          addEventListener: (_, listener) => listeners.add(listener as (event: Event) => void),
          removeEventListener: (_, listener) => listeners.delete(listener as (event: Event) => void),
        });
        const setup = { memory: heap.memory, ring: ringAddress, thread, term: ring.termOf(thread) };
        this.served = new Set(await control.start(setup));
        clearTimeout(timer);
        isServing = true;
        worker.keepAlive(this.keepers > 0);
        resolve();
        for (let failure = await control.serve(); failure; failure = await control.serve()) {
          if (this.threads.get(thread) !== worker) return;
          const { request, error } = failure;
          queue.failHeldBy(thread, (task) => jobError(task.requests[request], fromPortable(error)));
        }
      };
    });
  }

  checkServes(requests: readonly JobRequest[]): void {
    for (const request of requests) {
      if (this.served.has(request.job.id)) continue;
      const remedy = 'pass it to serveJobs in a worker entry, and name that entry in the worker option';
      fail('not-found', `${describeRequest(request)} is not served by the workers; ${remedy}`);
    }
  }

  /** Gives up on a worker, and starts another in its place. */
  replace(thread: number, cause: unknown): void {
    const { queue, onWarning } = this.options;
    this.remove(thread);
    // The worker may be alive still. After this it can claim nothing more, so what it holds now is all that it ever will.
    queue.reissue();
    const heldTask = queue.failHeldBy(thread, ({ requests }) => lostJobError(requests, thread, cause));
    const hasWorked = heldTask || queue.jobsByThread[thread] > this.jobsAtStart[thread];
    this.idleDeaths[thread] = hasWorked ? 0 : (this.idleDeaths[thread] ?? 0) + 1;
    const giveUp = (error: unknown): void => {
      if (!this.isDisposed) onWarning(`worker ${thread} was lost and is not replaced: ${messageOf(error)}`);
      // The main thread may now be the only one left to run what is waiting.
      this.options.ring.wakeMain();
    };
    if (this.idleDeaths[thread] >= MAX_DEATHS_WHILE_IDLE) giveUp(cause);
    else this.start(thread).catch(giveUp);
  }

  /** A pending `Atomics.waitAsync` does not keep Node running, so the workers do while anyone waits for them. */
  keepAlive(keep: boolean): void {
    this.keepers += keep ? 1 : -1;
    if (this.keepers === Number(keep)) for (const worker of this.threads.values()) worker.keepAlive(keep);
  }

  /** Fails every task that has not ended. Resolves when every worker has stopped, on hosts that can tell. */
  async dispose(): Promise<void> {
    this.isDisposed = true;
    const { queue } = this.options;
    const threads = [...this.threads.keys()];
    const cause = new HeddleError('disposed', 'the job pool was disposed of');
    for (const thread of threads) this.remove(thread);
    queue.cancel(() => true, 'disposed', cause.message);
    for (const thread of threads) queue.failHeldBy(thread, ({ requests }) => lostJobError(requests, thread, cause));
    await Promise.all(this.terminations);
  }

  private remove(thread: number): void {
    const worker = this.threads.get(thread);
    if (!worker) return;
    this.threads.delete(thread);
    this.options.ring.dismiss(thread);
    const isDead = worker.terminate();
    this.options.heap.quarantine(isDead);
    if (!worker.reportsExit) return;
    this.terminations.add(isDead);
    void isDead.then(() => this.terminations.delete(isDead));
  }
}
