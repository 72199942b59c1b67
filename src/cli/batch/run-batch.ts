import { join } from 'node:path';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { explainInterrupt } from '../interrupt.js';
import { checkWritable, makeFolderFor, reasonFor } from '../output-file.js';
import { printError } from '../terminal.js';
import { type BatchFlags, RAW } from './batch-flags.js';
import { Painter } from './painter.js';
import { type Plan, planPictures } from './plan.js';
import { Progress } from './progress.js';
import { writeTask } from './write-task.js';

/** Pictures under way: one loads, one is drawn, and one is encoded and written. */
const LANES = 3;
const DISK_FAULTS = ['ENOSPC', 'EDQUOT', 'EROFS'];

/** Whether every later picture would fail in the same way. */
function endsTheRun(error: unknown, { output }: BatchFlags): boolean {
  if (!(error instanceof HeddleError)) return true;
  if (DISK_FAULTS.includes((error.cause as NodeJS.ErrnoException | undefined)?.code ?? '')) return true;
  // With --output there is one model, and one place to write.
  return error.code === 'no-gpu' || error.code === 'missing-dependency' || output !== undefined;
}

async function writeFiles({ tasks }: Plan, flags: BatchFlags, painter: Painter, progress: Progress): Promise<void> {
  const faults: unknown[] = [];
  const lane = async (): Promise<void> => {
    for (let next = tasks.next(); !next.done && faults.length === 0; next = tasks.next()) {
      try {
        progress.add(await writeTask(painter, next.value, flags.skipExisting), next.value.output);
      } catch (error) {
        if (endsTheRun(error, flags)) faults.push(error);
        else progress.addFailure(messageOf(error));
      }
    }
  };
  await Promise.all(Array.from({ length: LANES }, lane));
  if (faults.length > 0) throw faults[0];
}

/** The next frame is drawn while the reader takes this one, and no further: a slow reader slows the drawing. */
async function writeRaw({ tasks }: Plan, painter: Painter, progress: Progress): Promise<void> {
  // Each write hears of its own failure.
  process.stdout.removeAllListeners('error').on('error', () => {});
  let writing: Promise<unknown> | undefined;
  const waitForReader = async (): Promise<void> => {
    const error = await writing;
    if (error) fail('io-error', `cannot write to standard output after ${progress.done}: ${reasonFor(error)}`, error);
  };
  for (const task of tasks) {
    const { data } = await painter.draw(task);
    await waitForReader();
    writing = new Promise((resolve) =>
      process.stdout.write(data, (error) => resolve(error ?? progress.add('wrote', `frame ${task.frame ?? 0}`))),
    );
  }
  await waitForReader();
}

async function drawHere(plan: Plan, flags: BatchFlags, progress: Progress): Promise<void> {
  const isRaw = flags.output === RAW;
  using _ = explainInterrupt(() => `interrupted after ${progress.done}${isRaw ? '' : '; --skip-existing resumes'}`);
  if (flags.outDir) {
    const probe = join(flags.outDir, '*');
    await makeFolderFor(probe);
    await checkWritable(probe);
  }
  await using painter = new Painter(flags);
  await painter.start();
  await (isRaw ? writeRaw(plan, painter, progress) : writeFiles(plan, flags, painter, progress));
}

/** Draws a batch or a sequence, here or on a farm. False if part of it failed, which has been reported. */
export async function runBatch(locations: string[], flags: BatchFlags): Promise<boolean> {
  const plan = await planPictures(locations, flags);
  for (const problem of plan.problems) printError(problem);
  if (plan.count === 0) return false;
  const progress = new Progress(plan.count, { quiet: flags.quiet, isRaw: flags.output === RAW });
  if (flags.queue) await (await import('../farm/submit.js')).submit(plan, { ...flags, queue: flags.queue }, progress);
  else await drawHere(plan, flags, progress);
  return progress.finish() && plan.problems.length === 0;
}
