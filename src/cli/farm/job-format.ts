import { stat } from 'node:fs/promises';
import { Command } from 'commander';
import * as v from 'valibot';
import { pipelineSettingsIn } from '../../render/renderer-options.js';
import { fail, messageOf } from '../../shared/errors.js';
import { checkVersion } from '../../shared/versions.js';
import { type BatchFlags, LAST_FRAME } from '../batch/batch-flags.js';
import type { Task } from '../batch/plan.js';
import { addPictureFlags, conflictIn, type PictureFlags } from '../picture/picture-flags.js';
import { formatProblem } from '../picture/picture-format.js';
import { confine, fromRoot } from './root.js';

const VERSION = 1;
/** Each machine has its own. */
const THREAD_FLAGS: readonly (keyof PictureFlags)[] = ['workers', 'policy'];

const text = v.pipe(v.string(), v.minLength(1), v.maxLength(4096));
/** A field that this release does not know might change the picture, so it is refused. */
const JOB = v.strictObject({
  version: v.literal(VERSION),
  /** The same for all the jobs of one command. Within a run, a worker takes the input files to stay as they are. */
  run: text,
  /** As on a command line, so that a worker checks them with the command's own parser. */
  flags: v.pipe(v.array(text), v.maxLength(256)),
  /** Those of the default pipeline, from the submitter's registry. */
  settings: v.optional(v.record(v.string(), v.unknown())),
  model: v.optional(text),
  frame: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(LAST_FRAME))),
  output: text,
  skipExisting: v.optional(v.boolean()),
});

export type JobData = v.InferOutput<typeof JOB>;

const flagParser = (): Command =>
  addPictureFlags(
    new Command()
      .helpOption(false)
      .exitOverride()
      .configureOutput({ outputError() {} }),
  );
const isFile = (environment: string): boolean => environment !== 'studio' && environment !== 'none';

function wordsFor(flags: PictureFlags): string[] {
  return flagParser().options.flatMap((option) => {
    const name = option.attributeName() as keyof PictureFlags;
    const value = flags[name];
    if (value === undefined || THREAD_FLAGS.includes(name)) return [];
    if (typeof value === 'boolean') return value === option.negate ? [] : [`${option.long}`];
    const values = name === 'allow' ? (value as string[]) : [name === 'size' ? flags.size.join('x') : value];
    return values.map((each) => `${option.long}=${each}`);
  });
}

/** Gives the function that makes each job of a run. */
export function jobWriter(run: string, flags: BatchFlags): (task: Task) => JobData {
  const { root = '.', skipExisting } = flags;
  const allow = flags.allow?.map((folder) => fromRoot(root, folder));
  const environment = isFile(flags.environment) ? `./${fromRoot(root, flags.environment)}` : flags.environment;
  const words = wordsFor({ ...flags, allow, environment });
  return ({ model, frame, output }) => ({
    version: VERSION,
    run,
    flags: words,
    settings: pipelineSettingsIn(flags.settings ?? {}),
    model: model && fromRoot(root, model),
    frame,
    output: fromRoot(root, output),
    skipExisting,
  });
}

function parseFlags(words: string[]): PictureFlags {
  try {
    return flagParser().parse(words, { from: 'user' }).opts();
  } catch (error) {
    return fail('invalid-argument', `the job's flags are wrong: ${messageOf(error).replace(/^error: /, '')}`, error);
  }
}

/** Checks a job, which anyone who can reach Redis may have written, and turns its paths into this machine's. */
export async function readJob(data: unknown, root: string): Promise<{ job: JobData; task: Task; flags: PictureFlags }> {
  checkVersion('the job', (data as Partial<JobData> | null)?.version, VERSION);
  const parsed = v.safeParse(JOB, data);
  if (!parsed.success) fail('invalid-argument', `the job's ${v.getDotPath(parsed.issues[0])} is wrong`);
  const job = parsed.output;
  const flags = parseFlags(job.flags);
  const problem = conflictIn(flags, job.model !== undefined) ?? formatProblem(job.output, flags);
  if (problem) fail('invalid-argument', problem);
  const misplaced = THREAD_FLAGS.find((name) => flags[name] !== undefined);
  if (misplaced) fail('invalid-argument', `a job cannot use --${misplaced}: each machine has its own`);
  // A cache names files of its own, which are not checked against the root.
  if (flags.assets !== undefined) fail('unsupported', 'a job cannot use --assets');
  flags.settings = pipelineSettingsIn(job.settings ?? {});

  const model = job.model && (await confine(root, job.model));
  const output = await confine(root, job.output);
  // A device or a named pipe is a way out too.
  if ((await stat(output).catch(() => undefined))?.isFile() === false)
    fail('access-denied', `${job.output} is not a plain file`);
  flags.allow &&= await Promise.all(flags.allow.map((folder) => confine(root, folder)));
  if (isFile(flags.environment)) flags.environment = await confine(root, flags.environment);
  return { job, task: { model, frame: job.frame, output }, flags };
}
