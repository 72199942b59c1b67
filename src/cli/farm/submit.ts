import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobsOptions, Queue } from 'bullmq';
import { fail } from '../../shared/errors.js';
import type { BatchFlags } from '../batch/batch-flags.js';
import type { Plan } from '../batch/plan.js';
import type { Outcome, Progress } from '../batch/progress.js';
import { explainInterrupt } from '../interrupt.js';
import { printWarning } from '../terminal.js';
import { connect, redisReason } from './connect.js';
import { type JobData, jobWriter } from './job-format.js';
import type { QueueFlags } from './queue-flags.js';

const MOST_JOBS = 200_000;
const JOBS_A_REQUEST = 250;
/** Jobs are taken in order, so only the oldest are worth asking about. */
const WATCHED_JOBS = 100;
const POLL_MS = 250;
const PATIENCE_MS = 5000;
const KEPT_SECONDS = 24 * 3600;
const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  // For those whose command was interrupted. Otherwise it removes them itself.
  removeOnComplete: { age: KEPT_SECONDS },
  removeOnFail: { age: KEPT_SECONDS },
};

type PictureQueue = Queue<JobData, Outcome>;
/** Waits for an answer from Redis, but not for ever. */
type Ask = <Answer>(request: Promise<Answer>) => Promise<Answer>;

/** True if the job has ended. */
async function settle(queue: PictureQueue, id: string, output: string, progress: Progress): Promise<boolean> {
  const state = await queue.getJobState(id);
  if (state !== 'completed' && state !== 'failed' && state !== 'unknown') return false;
  const job = await queue.getJob(id);
  if (job && state === 'completed') progress.add(job.returnvalue === 'kept' ? 'kept' : 'wrote', output);
  else progress.addFailure(job?.failedReason ?? 'Redis has lost jobs; run the command again with --skip-existing');
  await job?.remove();
  return true;
}

/** It asks for states. Events would be cheaper, but one that is trimmed or lost in a restart would be waited for for ever. */
async function follow(queue: PictureQueue, open: Map<string, string>, progress: Progress, ask: Ask): Promise<void> {
  let warnAt = performance.now() + PATIENCE_MS;
  while (open.size > 0) {
    const before = open.size;
    const checks: Promise<unknown>[] = [];
    for (const [id, output] of open) {
      const check = settle(queue, id, output, progress).then((hasEnded) => hasEnded && open.delete(id));
      if (checks.push(check) === WATCHED_JOBS) break;
    }
    await ask(Promise.all(checks));
    if (open.size < before) warnAt = performance.now() + PATIENCE_MS;
    else if (performance.now() > warnAt && (await ask(queue.getActiveCount())) === 0) {
      printWarning(`no worker is taking jobs from the queue "${queue.name}"; start one with "heddle work"`);
      warnAt = Infinity;
    }
    if (open.size > 0 && before - open.size < WATCHED_JOBS / 2) await sleep(POLL_MS);
  }
}

/** Adds a job for each picture, and follows them to their end. */
export async function submit(plan: Plan, flags: BatchFlags & QueueFlags, progress: Progress): Promise<void> {
  if (plan.count > MOST_JOBS)
    fail('limit-exceeded', `${plan.count} pictures are too many for one command; queue ${MOST_JOBS} at most`);
  const run = randomUUID();
  const write = jobWriter(run, flags);
  // All are made first, so that a path outside the root queues nothing.
  const open = new Map<string, string>();
  const jobs = Array.from(plan.tasks, (task, index) => {
    const jobId = `${run}-${index}`;
    open.set(jobId, task.output);
    return { name: 'picture', data: write(task), opts: { ...JOB_OPTIONS, jobId } };
  });

  const { bullmq, connection, name, address } = await connect(flags);
  const ask: Ask = async (request) => {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, PATIENCE_MS, `no answer in ${PATIENCE_MS / 1000} s`);
    });
    try {
      return await Promise.race([request, late]);
    } catch (error) {
      const remedy = 'once it is back, --skip-existing resumes';
      return fail(
        'io-error',
        `Redis at ${address} failed after ${progress.done} (${redisReason(error)}); ${remedy}`,
        error,
      );
    } finally {
      clearTimeout(timer);
    }
  };
  using _ = explainInterrupt(() => `interrupted after ${progress.done}; workers go on with those that are queued`);
  const queue: PictureQueue = new bullmq.Queue(name, { connection });
  // Requests report for themselves.
  queue.on('error', () => {});
  try {
    while (jobs.length > 0) await ask(queue.addBulk(jobs.splice(0, JOBS_A_REQUEST)));
    await follow(queue, open, progress, ask);
  } finally {
    connection.disconnect();
  }
}
