import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import type { WorkerPool } from 'threads';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import type { CreateJobsRequest, CreateJobsResponse, ProcessJobRequest } from '../builder.js';
import type { JobOutcome } from './check-responses.js';
import type { BuilderApi } from './serve-builders.js';

/** How long a cancelled job has to return by itself. */
const GRACE_MS = 1000;
const START_MS = 60_000;

type Threads = typeof import('threads');

function loadThreads(): Threads {
  const signals = ['SIGINT', 'SIGTERM'] as const;
  const before = new Set(signals.flatMap((signal) => process.listeners(signal)));
  try {
    return createRequire(import.meta.url)('threads');
  } catch (cause) {
    return fail('missing-dependency', 'building assets needs the package threads; run "npm install threads"', cause);
  } finally {
    // It takes over these signals to end the process, which is the application's decision.
    for (const signal of signals) {
      for (const listener of process.listeners(signal)) if (!before.has(listener)) process.off(signal, listener);
    }
  }
}

/** Node's worker as `threads` wants it. Its own class would keep every worker for good. */
function asWebWorker(worker: Worker): object {
  type Listener = (event: { data: unknown }) => void;
  const listeners = new Set<Listener>();
  worker.on('message', (data) => {
    for (const listener of listeners) listener({ data });
  });
  return {
    addEventListener: (type: string, listener: Listener) => type === 'message' && listeners.add(listener),
    removeEventListener: (_: string, listener: Listener) => listeners.delete(listener),
    postMessage: (message: unknown) => worker.postMessage(message),
  };
}

/** A place in the pool. Its thread starts at the first call, and again after it has died or been ended. */
class Seat {
  private thread: { worker: Worker; api: Promise<BuilderApi> } | undefined;
  private interrupt: ((reason: Error) => void) | undefined;

  constructor(
    private readonly threads: Threads,
    private readonly modules: readonly string[],
  ) {}

  async call<Result>(
    action: (api: BuilderApi) => Promise<Result>,
    timeoutMs: number,
    signal: AbortSignal,
    askToStop?: (api: BuilderApi) => void,
  ): Promise<Result> {
    signal.throwIfAborted();
    this.thread ??= this.start();
    const { worker, api } = this.thread;
    // A call of `threads` never settles if its worker goes.
    const interrupted = new Promise<never>((_, reject) => {
      this.interrupt = reject;
    });
    const timers: NodeJS.Timeout[] = [];
    const endIn = (ms: number, why: string): number => timers.push(setTimeout(() => this.end(new Error(why)), ms));
    const cancel = (): void => {
      if (askToStop) api.then(askToStop).catch(() => {});
      endIn(askToStop ? GRACE_MS : 0, 'it was cancelled');
    };
    signal.addEventListener('abort', cancel);
    worker.ref();
    try {
      const ready = await Promise.race([api, interrupted]);
      signal.throwIfAborted();
      endIn(timeoutMs, `it hung: no answer in ${timeoutMs / 1000} s; if it needs longer, raise jobTimeoutMs`);
      return await Promise.race([action(ready), interrupted]);
    } finally {
      this.interrupt = undefined;
      signal.removeEventListener('abort', cancel);
      timers.forEach(clearTimeout);
      worker.unref();
    }
  }

  async end(reason: Error): Promise<void> {
    const worker = this.thread?.worker;
    this.thread = undefined;
    this.interrupt?.(reason);
    // A thread that is stuck in native code may never stop, so the wait is bounded.
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([worker?.terminate(), new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS)))]);
    clearTimeout(timer);
  }

  private start(): { worker: Worker; api: Promise<BuilderApi> } {
    const entry = createRequire(import.meta.url).resolve('#asset-worker');
    const worker = new Worker(entry, { workerData: this.modules, execArgv: [] });
    const died = (reason: Error): void => void (this.thread?.worker === worker && this.end(reason));
    worker.on('error', (error) => died(new Error(messageOf(error))));
    worker.on('exit', (code) => died(new Error(`it exited with code ${code}`)));
    const api = this.threads.spawn<BuilderApi>(asWebWorker(worker), { timeout: START_MS });
    api.catch(died);
    return { worker, api };
  }
}

/** Runs builders on a `threads` pool. A builder that throws, exits or hangs costs its own call and no more. */
export class BuilderPool {
  private readonly seats: Seat[] = [];
  private pool: WorkerPool<Seat> | undefined;

  constructor(
    private readonly modules: readonly string[],
    private readonly size: number,
    private readonly timeoutMs: number,
  ) {}

  createJobs(
    builder: string,
    request: CreateJobsRequest,
    signal: AbortSignal,
  ): Promise<CreateJobsResponse | JobOutcome> {
    return this.run((seat) => seat.call((api) => api.createJobs(builder, request), this.timeoutMs, signal), signal);
  }

  processJob(request: Omit<ProcessJobRequest, 'signal'>, signal: AbortSignal): Promise<JobOutcome> {
    const askToStop = (api: BuilderApi): void => api.cancel(request.jobId);
    return this.run((seat) => seat.call((api) => api.processJob(request), this.timeoutMs, signal, askToStop), signal);
  }

  async dispose(): Promise<void> {
    await Promise.all(this.seats.map((seat) => seat.end(new HeddleError('disposed', 'the processor was disposed of'))));
  }

  private async run<Result>(task: (seat: Seat) => Promise<Result>, signal: AbortSignal): Promise<Result | JobOutcome> {
    if (!this.pool) {
      const threads = loadThreads();
      const createSeat = async (): Promise<Seat> => this.seats[this.seats.push(new Seat(threads, this.modules)) - 1];
      this.pool = threads.Pool(createSeat, this.size);
    }
    try {
      const result = await this.pool.queue(task);
      return signal.aborted ? { result: 'cancelled' } : result;
    } catch (error) {
      return signal.aborted ? { result: 'cancelled' } : { result: 'crashed', message: messageOf(error) };
    }
  }
}
