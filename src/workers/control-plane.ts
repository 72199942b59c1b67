import type { PortableError } from './job-errors.js';

/** A worker posts this once it listens, since a message sent while its module still loads can be lost. */
export const LISTENING = 'heddle: listening';

export interface WorkerSetup {
  memory: WebAssembly.Memory;
  ring: number;
  thread: number;
  term: number;
}

export interface WorkerFailure {
  request: number;
  error: PortableError;
}

/** What a worker offers through comlink. */
export interface WorkerControl {
  /** Returns the ids of the jobs that it serves. */
  start(setup: WorkerSetup): string[];
  /** Runs tasks until one throws, and returns that failure; or until it is dismissed, and returns nothing. */
  serve(): Promise<WorkerFailure | undefined>;
}

/** The part of a message port that comlink uses. */
export interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: string, listener: (event: Event) => void): void;
  removeEventListener(type: string, listener: (event: Event) => void): void;
}

/**
 * An app's own worker entry: a module that calls `serveJobs`. Give its URL or, so that a bundler sees it, a function
 * that returns `new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })`.
 */
export type WorkerEntry = URL | string | (() => object);

export interface ThreadEvents {
  onMessage(message: unknown): void;
  /** May be called more than once. The first cause is the true one. */
  onDeath(cause: unknown): void;
}

/** A started thread, as each host provides it. */
export interface Thread {
  post(message: unknown): void;
  /** Where it was loaded from, for errors. */
  readonly source: string;
  /** Whether `terminate` resolves on word from the host, and not after a wait that is surely long enough. */
  readonly reportsExit: boolean;
  /** Whether it keeps the process from ending. */
  keepAlive(keep: boolean): void;
  /** Resolves once it can no longer write to shared memory. */
  terminate(): Promise<unknown>;
}
