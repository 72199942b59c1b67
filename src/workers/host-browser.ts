import { fail, messageOf } from '../shared/errors.js';
import type { Port, Thread, ThreadEvents, WorkerEntry } from './control-plane.js';

/** Browsers do not say when a worker has stopped. A busy one in Chromium went on for 2 s after `terminate()`. */
const TERMINATION_MS = 5000;
const HEADERS = '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"';
const NOT_LOADED = `its script is missing, blocked by the Content-Security-Policy, or served without the headers ${HEADERS}`;

export const coreCount = (): number => navigator.hardwareConcurrency || 2;

/** Why memory cannot be shared with workers here, if it cannot. */
export function obstacleToSharing(memory: WebAssembly.Memory): string | undefined {
  if (typeof Worker !== 'function') return 'this host has no Web Workers';
  const { port1 } = new MessageChannel();
  try {
    port1.postMessage(memory);
    return undefined;
  } catch {
    return `the page is not cross-origin isolated; serve it and its scripts with the headers ${HEADERS}`;
  } finally {
    port1.close();
  }
}

export function parentEndpoint(): Port {
  if (typeof document !== 'undefined') fail('invalid-operation', 'serveJobs must be called in a worker');
  return globalThis as unknown as Port;
}

/** The default worker as a blob, once its file has failed to load. */
let standInUrl: Promise<string> | undefined;

function loadStandIn(): Promise<string> {
  standInUrl ??= import('#worker-source').then(
    (source) => URL.createObjectURL(new Blob([source.default], { type: 'text/javascript' })),
    (error: unknown) => {
      standInUrl = undefined;
      throw error;
    },
  );
  return standInUrl;
}

function createWorker(entry: WorkerEntry | undefined): Worker {
  if (typeof entry === 'function') return entry() as Worker;
  if (entry !== undefined) return new Worker(entry, { type: 'module' });
  // Bundlers look for exactly this form.
  return new Worker(new URL('./default-worker.js', import.meta.url), { type: 'module' });
}

/**
 * The default worker's file does not load if a bundler left it behind, if it is on another origin, or if it is served
 * without the headers. Its text then comes as a module, which all of those allow, and runs from a blob.
 */
export function startThread(entry: WorkerEntry | undefined, { onMessage, onDeath }: ThreadEvents): Thread {
  let worker: Worker | undefined;
  let mayStandIn = entry === undefined;
  let isTerminated = false;
  const onError = (message: string): void => {
    if (mayStandIn) standIn();
    else onDeath(new Error(message || NOT_LOADED));
  };
  const start = (from: WorkerEntry | undefined): void => {
    try {
      worker = createWorker(from);
      worker.addEventListener('message', ({ data }) => {
        mayStandIn = false;
        onMessage(data);
      });
      worker.addEventListener('error', (event) => {
        event.preventDefault();
        onError(event.message);
      });
    } catch (error) {
      // The caller is not ready for events before this function has returned.
      queueMicrotask(() => onError(messageOf(error)));
    }
  };
  const standIn = (): void => {
    mayStandIn = false;
    worker?.terminate();
    loadStandIn().then(
      (url) => isTerminated || start(url),
      () => onError(''),
    );
  };

  if (mayStandIn && standInUrl) standIn();
  else start(entry);
  return {
    post: (message) => worker?.postMessage(message),
    source: typeof entry === 'function' ? 'the worker option' : String(entry ?? 'default-worker.js'),
    reportsExit: false,
    keepAlive: () => {},
    terminate: () => {
      isTerminated = true;
      worker?.terminate();
      return new Promise((resolve) => setTimeout(resolve, TERMINATION_MS));
    },
  };
}
