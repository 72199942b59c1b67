import { fail } from '../shared/errors.js';
import type { Port, Thread, ThreadEvents, WorkerEntry } from './control-plane.js';

/** Browsers do not say when a worker has stopped. A busy one in Chromium went on for 2 s after `terminate()`. */
const TERMINATION_MS = 5000;
const HEADERS = '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"';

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

function createWorker(entry: WorkerEntry | undefined): Worker {
  if (typeof entry === 'function') return entry() as Worker;
  if (entry !== undefined) return new Worker(entry, { type: 'module' });
  // Bundlers look for exactly this form.
  return new Worker(new URL('./default-worker.js', import.meta.url), { type: 'module' });
}

export function startThread(entry: WorkerEntry | undefined, { onMessage, onDeath }: ThreadEvents): Thread {
  const worker = createWorker(entry);
  worker.addEventListener('message', ({ data }) => onMessage(data));
  worker.addEventListener('error', (event) => {
    event.preventDefault();
    onDeath(new Error(event.message || `its script is missing, blocked, or served without the headers ${HEADERS}`));
  });
  return {
    post: (message) => worker.postMessage(message),
    source: typeof entry === 'function' ? 'the worker option' : String(entry ?? 'default-worker.js'),
    reportsExit: false,
    keepAlive: () => {},
    terminate: () => {
      worker.terminate();
      return new Promise((resolve) => setTimeout(resolve, TERMINATION_MS));
    },
  };
}
