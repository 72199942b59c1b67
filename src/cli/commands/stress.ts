import { setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { type Command, InvalidArgumentError } from 'commander';
import { messageOf } from '../../shared/errors.js';
import { parseSelection, type Selection } from '../../stress/cases.js';
import { describeMemory, type HostMemory } from '../../stress/memory.js';
import { runStress, type StressReport } from '../../stress/stress.js';
import { MAX_WORKERS } from '../../workers/task-ring.js';
import { notNegative, wholeNumber } from '../flag-values.js';
import { counted, print } from '../terminal.js';

interface StressFlags {
  seed?: number;
  seconds: number;
  workers?: number;
  faults?: boolean;
  case?: Selection;
  json?: boolean;
  quiet?: boolean;
}

const PROGRESS_LINES = 30;
const LEAST_SECONDS_BETWEEN_LINES = 2;

const tally = ({ seconds, frames, cases, faults }: StressReport): string =>
  `${counted(frames, 'frame')} of ${counted(cases, 'case')} in ${seconds.toFixed(0)} s, ${counted(faults, 'fault')} survived`;

function selection(text: string): Selection {
  try {
    return parseSelection(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

async function measureHost(): Promise<HostMemory> {
  setFlagsFromString('--expose-gc');
  const collect: () => void = runInNewContext('gc');
  // Dawn frees its objects in a later task than the one that collects their wrappers.
  for (let pass = 0; pass < 2; pass++) {
    collect();
    await setTimeout(20);
  }
  const { heapUsed, rss } = process.memoryUsage();
  return { scriptBytes: heapUsed, residentBytes: rss };
}

async function stress(flags: StressFlags): Promise<void> {
  const { seed = Math.floor(Math.random() * 2 ** 31), seconds, workers, faults, quiet } = flags;
  const interval = Math.max(seconds / PROGRESS_LINES, LEAST_SECONDS_BETWEEN_LINES);
  let nextLine = interval;
  const onProgress = (report: StressReport): void => {
    if (quiet || report.seconds < nextLine) return;
    nextLine = report.seconds + interval;
    const sample = report.memory.at(-1);
    print(sample ? `${tally(report)}; ${describeMemory(sample)}` : tally(report), process.stderr);
  };
  if (!quiet) print(`stressing with seed ${seed} for ${seconds} s`, process.stderr);
  const worker = new URL('./cli-worker.js', import.meta.url);
  const report = await runStress({ seed, seconds, workers, worker, faults, only: flags.case, measureHost, onProgress });

  const { mismatch } = report;
  const command =
    mismatch &&
    `heddle stress --seed ${seed} --workers ${report.workers}${faults ? ' --faults' : ''} --case ${mismatch.case}`;
  if (mismatch) process.exitCode = 1;
  if (flags.json) print(JSON.stringify({ version: 1, ...report, command }));
  else if (mismatch) {
    print(`MISMATCH after ${tally(report)}: ${mismatch.problem}`);
    print(`The smallest case that shows it has ${counted(mismatch.frames, 'frame')} and these steps:`);
    for (const step of mismatch.steps) print(`  ${step}`);
    print(`To run it again: ${command}`);
  } else if (!quiet) print(`all agreed on ${counted(report.workers, 'worker')}: ${tally(report)}`);
}

export function define(command: Command): void {
  command
    .option('--seed <n>', 'what the cases follow from (default: a random one)', wholeNumber(0, 2 ** 32 - 1))
    .option('--seconds <s>', 'how long to go on', notNegative, 10)
    .option('--workers <n>', 'worker threads (default: two more than the cores)', wholeNumber(0, MAX_WORKERS))
    .option('--faults', 'also make workers throw, exit and hang, and lose the device')
    .option('--case <case>', 'run only this case, as a mismatch names it', selection)
    .option('--json', 'print the result as JSON')
    .option('-q, --quiet', 'print only warnings and errors')
    .action(stress);
}
