import type { Command } from 'commander';
import { RUNTIME_NAMES, type RuntimeOptions } from '../../main/runtime.js';
import { type ErrorCode, HeddleError, messageOf } from '../../shared/errors.js';
import { optionsIn } from '../../shared/options.js';
import { Painter } from '../batch/painter.js';
import type { Outcome } from '../batch/progress.js';
import { writeTask } from '../batch/write-task.js';
import { connect, type Farm, redisReason } from '../farm/connect.js';
import { readJob } from '../farm/job-format.js';
import { addQueueFlags, type QueueFlags, queueProblem } from '../farm/queue-flags.js';
import { openRoot } from '../farm/root.js';
import { wholeNumber } from '../flag-values.js';
import { stopRequest } from '../interrupt.js';
import { workersOption } from '../picture/picture-flags.js';
import { settingsBelowFlags } from '../picture/picture-settings.js';
import { startRenderer } from '../picture/start-renderer.js';
import { print, printError, printWarning } from '../terminal.js';

interface WorkFlags extends QueueFlags {
  root: string;
  stallSeconds: number;
  workers?: number;
  quiet?: boolean;
}

/** One picture is encoded and written while the next is drawn. */
const CONCURRENCY = 2;
/** A job that has taken this many workers down with it is given up. */
const MOST_STALLS = 3;
/** Another attempt, on any machine, would end the same way. */
const FINAL_ERRORS: ErrorCode[] = [
  'invalid-argument',
  'invalid-file',
  'access-denied',
  'limit-exceeded',
  'unsupported',
];

/** Each run gets a renderer of its own, so that its pictures are those of a local run whatever came before. */
class JobRunner {
  private current: { key: string; painter: Painter } | undefined;

  constructor(
    private readonly root: string,
    private readonly flags: WorkFlags,
    /** This machine's own, for its threads and frames. How a picture looks is for the job to say. */
    private readonly settings: RuntimeOptions,
  ) {}

  async run(data: unknown): Promise<Outcome> {
    const { job, task, flags } = await readJob(data, this.root);
    const draw: Painter['draw'] = () => {
      const key = JSON.stringify([job.run, job.flags, job.settings]);
      if (this.current?.key !== key) {
        this[Symbol.asyncDispose]().catch(printError);
        const own = { workers: this.flags.workers, settings: { ...this.settings, ...flags.settings } };
        this.current = { key, painter: new Painter({ ...flags, ...own }) };
      }
      return this.current.painter.draw(task);
    };
    const outcome = await writeTask({ draw }, task, job.skipExisting);
    if (!this.flags.quiet) print(`${outcome} ${job.output}`);
    return outcome;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.current?.painter[Symbol.asyncDispose]();
  }
}

/** Says once that Redis has gone, and once that it is back. Gives a handler for errors that have another cause. */
function reportOutages({ connection, address }: Farm): (error: Error) => void {
  let isAway = false;
  connection.on('reconnecting', () => {
    if (!isAway) printWarning(`Redis at ${address} is away; waiting for it`);
    isAway = true;
  });
  connection.on('ready', () => {
    if (isAway) printWarning(`Redis at ${address} is back`);
    isAway = false;
  });
  return (error) => void (isAway || printWarning(redisReason(error)));
}

async function work(flags: WorkFlags, command: Command): Promise<void> {
  const problem = queueProblem(flags);
  if (problem) command.error(problem);
  const root = await openRoot(flags.root);
  const settings = optionsIn<RuntimeOptions>(settingsBelowFlags(command), RUNTIME_NAMES);
  // A machine that cannot draw would fail every job that it took.
  await (await startRenderer({ settings: { ...settings, workers: 0 } })).dispose();
  const farm = await connect(flags);
  const { bullmq, connection, name, address } = farm;
  await using runner = new JobRunner(root, flags, settings);
  const take = ({ data }: { data: unknown }): Promise<Outcome> =>
    runner.run(data).catch((error) => {
      printError(error);
      const isFinal = error instanceof HeddleError && FINAL_ERRORS.includes(error.code);
      throw isFinal ? new bullmq.UnrecoverableError(messageOf(error)) : error;
    });
  const stallMs = 1000 * flags.stallSeconds;
  const worker = new bullmq.Worker(name, take, {
    connection,
    concurrency: CONCURRENCY,
    lockDuration: stallMs,
    stalledInterval: stallMs,
    maxStalledCount: MOST_STALLS,
  });
  worker.on('error', reportOutages(farm));
  const stopping = stopRequest();
  if (!flags.quiet) print(`taking jobs from the queue "${name}" at ${address}, in ${root}`);
  await stopping;
  printWarning('stopping after the pictures under way; interrupt again to stop at once');
  await worker.close(connection.status !== 'ready');
  connection.disconnect();
}

export function define(command: Command): void {
  addQueueFlags(command, { isWorker: true })
    .option(
      '--stall-seconds <n>',
      'how long a worker may be silent before its jobs go to others',
      wholeNumber(1, 86_400),
      30,
    )
    .addOption(workersOption())
    .option('-q, --quiet', 'print only warnings and errors')
    .action(work);
}
