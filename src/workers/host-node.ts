import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { parentPort, Worker } from 'node:worker_threads';
import { fail } from '../shared/errors.js';
import type { Port, Thread, ThreadEvents, WorkerEntry } from './control-plane.js';

/** Flags such as `--input-type` and `--inspect` are the main script's, and break a worker that inherits them. */
const OPTIONS = { execArgv: [] };

/** Node 20 does not pass tsx on to workers, so one with a TypeScript entry registers it for itself. */
const LOAD_TYPESCRIPT = `
  const { tsx, entry } = require('node:worker_threads').workerData;
  import(tsx).then(({ register }) => (register(), import(entry))).catch((error) => process.nextTick(() => { throw error; }));`;

export const coreCount = (): number => availableParallelism();

/** Why memory cannot be shared with workers here, if it cannot. */
export const obstacleToSharing = (_memory: WebAssembly.Memory): string | undefined => undefined;

export function parentEndpoint(): Port {
  return (parentPort ?? fail('invalid-operation', 'serveJobs must be called in a worker')) as Port;
}

export function findTsx(entry: URL): string | undefined {
  for (const from of [entry, import.meta.url]) {
    try {
      // Only the ES module build of tsx's API finds its own hooks.
      return pathToFileURL(
        createRequire(from)
          .resolve('tsx/esm/api')
          .replace(/\.cjs$/, '.mjs'),
      ).href;
    } catch {
      // It may be installed beside the other.
    }
  }
  return undefined;
}

function createWorker(url: URL): Worker {
  if (!/\.[cm]?tsx?$/.test(url.pathname)) return new Worker(url, OPTIONS);
  const tsx = findTsx(url);
  if (tsx) return new Worker(LOAD_TYPESCRIPT, { ...OPTIONS, eval: true, workerData: { tsx, entry: url.href } });
  if ('typescript' in process.features && process.features.typescript) return new Worker(url, OPTIONS);
  fail('missing-dependency', `the worker entry ${url} is TypeScript, which needs tsx: npm install tsx`);
}

function urlOf(entry: URL | string | undefined): URL {
  if (entry === undefined) return pathToFileURL(createRequire(import.meta.url).resolve('#default-worker'));
  return typeof entry === 'string' && !entry.startsWith('file:') ? pathToFileURL(entry) : new URL(entry);
}

export function startThread(entry: WorkerEntry | undefined, { onMessage, onDeath }: ThreadEvents): Thread {
  const url = typeof entry === 'function' ? undefined : urlOf(entry);
  const worker = url ? createWorker(url) : (entry as () => Worker)();
  worker.on('message', onMessage);
  worker.on('error', onDeath);
  worker.on('exit', (code) => onDeath(new Error(`it exited with code ${code}`)));
  return {
    post: (message) => worker.postMessage(message),
    source: url?.href ?? 'the worker option',
    reportsExit: true,
    keepAlive: (keep) => (keep ? worker.ref() : worker.unref()),
    terminate: () => {
      worker.ref();
      return worker.terminate();
    },
  };
}
