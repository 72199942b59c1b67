import { expose } from 'comlink';
import { parentEndpoint } from '#host/workers/host';
import { fail } from '../shared/errors.js';
import { HeapView } from '../shared/heap-view.js';
import { isJob, type Job } from '../shared/jobs.js';
import { LISTENING, type WorkerControl, type WorkerFailure, type WorkerSetup } from './control-plane.js';
import { toPortable } from './job-errors.js';
import { block, canSleep, sleep, spin } from './signals.js';
import { TaskRing } from './task-ring.js';
import { TaskRunner } from './task-runner.js';

/** Long enough to bridge the main thread's work between two steps of a frame, and far shorter than a frame. */
const SPIN_MS = 1;
/** A blocked worker's event loop stands still, so after this long it sleeps in a way that lets logs and timers run. */
const BLOCK_MS = 100;

function collectJobs(modules: readonly object[]): Map<string, Job> {
  const jobs = new Map<string, Job>();
  for (const job of modules.flatMap((module) => (isJob(module) ? [module] : Object.values(module).filter(isJob)))) {
    if ((jobs.get(job.id) ?? job) !== job) fail('invalid-argument', `two different jobs have the id "${job.id}"`);
    jobs.set(job.id, job);
  }
  return jobs;
}

async function runTasks(ring: TaskRing, runner: TaskRunner, setup: WorkerSetup): Promise<WorkerFailure | undefined> {
  const { thread, term } = setup;
  for (;;) {
    const signal = ring.workerSignal;
    const ticket = ring.claim(thread, term);
    if (ticket === undefined) {
      if (ring.termOf(thread) !== term) return undefined;
      if (spin(signal, SPIN_MS) || block(signal, BLOCK_MS)) continue;
      await sleep(signal, Infinity);
      if (!canSleep()) block(signal, Infinity);
      continue;
    }
    const { isTracing } = ring;
    if (isTracing) ring.stamp(ticket, 0);
    const failure = runner.run(ring.payloadOf(ticket), ring.arenaOf(ticket));
    // The main thread finishes a failed task, once it has the error.
    if (failure) return { request: failure.request, error: toPortable(failure.thrown) };
    if (isTracing) ring.stamp(ticket, 1);
    ring.finish(ticket, thread);
  }
}

/** Makes this worker a member of a job pool. Each module is a job, or an object or array that holds jobs. */
export function serve(modules: readonly object[]): void {
  const jobs = collectJobs(modules);
  const port = parentEndpoint();
  let run: WorkerControl['serve'];
  const control: WorkerControl = {
    start(setup) {
      const heap = new HeapView(setup.memory);
      const ring = new TaskRing(heap.bytes.buffer, setup.ring);
      const runner = new TaskRunner(heap, jobs, setup.thread);
      run = () => runTasks(ring, runner, setup);
      return [...jobs.keys()];
    },
    serve: () => run(),
  };
  expose(control, port);
  port.postMessage(LISTENING);
}
