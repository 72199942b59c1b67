import { coreCount } from '#host/workers/host';
import { HeddleError, messageOf } from '../shared/errors.js';
import type { WorkerEntry } from '../workers/control-plane.js';
import { MAX_WORKERS } from '../workers/task-ring.js';
import { type Case, caseOf, describeSteps, type Fault, formatSelection, PLAIN, type Selection } from './cases.js';
import { computeGraph, PLAIN_FRAMES, type Results } from './graph-model.js';
import { shrink } from './shrink.js';
import { Subject } from './subject.js';

/** A case that takes longer has hung. */
const CASE_LIMIT_MS = 300_000;
const SHRINK_LIMIT_MS = 30_000;
/** A race does not show every time, so a smaller case gets this many tries to fail. */
const SHRINK_TRIES = 2;

export interface StressOptions {
  seed: number;
  /** No case starts after this long, but the first always does. */
  seconds: number;
  /** Default: two more than the cores. */
  workers?: number;
  /** An entry that serves the jobs of `jobs/stress-jobs.ts`. */
  worker: WorkerEntry;
  faults?: boolean;
  /** Run only this case, over and over. */
  only?: Selection;
  /** Called after each case. */
  onProgress?(report: StressReport): void;
}

export interface Mismatch {
  /** What `--case` takes to run it again. */
  case: string;
  problem: string;
  frames: number;
  steps: string[];
}

export interface StressReport {
  seed: number;
  workers: number;
  seconds: number;
  cases: number;
  /** Submitted under stress. The plain runs are not counted. */
  frames: number;
  /** 0 or 1, since a run ends at its first. */
  mismatches: number;
  /** That struck, and were survived. */
  faults: number;
  faultsByKind: Record<Fault, number>;
  /** In use on the shared heap. */
  heapBytes: number;
  mismatch?: Mismatch;
}

function differenceOf(actual: Results, expected: Results, source: string): string | undefined {
  for (const [name, words] of expected) {
    const found = actual.get(name) as Uint32Array;
    const at = words.findIndex((word, index) => word !== found[index]);
    if (at >= 0) return `word ${at} of ${name} is ${found[at]}, but ${source} gives ${words[at]}`;
  }
  return undefined;
}

class Hang extends Error {}

/** Runs each case under stress and plainly, and compares. */
class Tester {
  constructor(
    readonly stressed: Subject,
    private readonly plain: Subject,
    private readonly warnings: string[],
    private readonly hasFaults: boolean,
  ) {}

  /** What is wrong, if anything. Rejects only with a {@link Hang}. */
  async check(subject: Case): Promise<string | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const limit = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, CASE_LIMIT_MS, new Hang(`it did not end within ${CASE_LIMIT_MS / 1000} s`));
    });
    const describe = (error: unknown): string =>
      `it failed with ${error instanceof HeddleError ? error.code : 'an error'}: ${messageOf(error)}`;
    try {
      return await Promise.race([this.compare(subject).catch(describe), limit]);
    } finally {
      clearTimeout(timer);
    }
  }

  async fails(subject: Case): Promise<boolean> {
    for (let left = SHRINK_TRIES; left > 0; left--) if (await this.check(subject)) return true;
    return false;
  }

  private async compare(subject: Case): Promise<string | undefined> {
    // A browser's worker has no way to exit in the middle of a job.
    const canStrike = this.hasFaults && (subject.fault?.kind !== 'exit' || typeof process !== 'undefined');
    this.warnings.length = 0;
    const actual = await this.stressed.run(canStrike ? subject : { ...subject, fault: undefined });
    const calm = { options: PLAIN, fault: undefined, delayMs: 0, mainThreadTakesJobs: true };
    const expected = await this.plain.run({ ...subject, ...calm, frames: Math.min(subject.frames, PLAIN_FRAMES) });
    return (
      differenceOf(actual, expected, 'a plain serial run') ??
      (subject.kind === 'graph'
        ? differenceOf(actual, computeGraph(subject.steps, subject.frames), 'the CPU')
        : undefined) ??
      this.warnings.map((warning) => `it gave the warning: ${warning}`)[0]
    );
  }
}

async function investigate(tester: Tester, seed: number, selection: Selection): Promise<Mismatch | undefined> {
  let smallest = selection;
  let problem: string | undefined;
  try {
    problem = await tester.check(caseOf(seed, selection));
    if (problem === undefined) return undefined;
    smallest = await shrink(seed, selection, (subject) => tester.fails(subject), SHRINK_LIMIT_MS);
    problem = (await tester.check(caseOf(seed, smallest))) ?? problem;
  } catch (hang) {
    problem ??= messageOf(hang);
  }
  const subject = caseOf(seed, smallest);
  return { case: formatSelection(smallest), problem, frames: subject.frames, steps: describeSteps(subject) };
}

async function runCases(tester: Tester, { seed, seconds, only, onProgress }: StressOptions): Promise<StressReport> {
  const { stressed } = tester;
  const { workers, heap } = stressed.renderer.runtime.jobs;
  const start = performance.now();
  for (let index = 0; ; index++) {
    const mismatch = await investigate(tester, seed, only ?? { index });
    const report: StressReport = {
      seed,
      workers,
      seconds: (performance.now() - start) / 1000,
      cases: index + 1,
      frames: stressed.frames,
      mismatches: mismatch ? 1 : 0,
      faults: Object.values(stressed.faults).reduce((sum, count) => sum + count),
      faultsByKind: { ...stressed.faults },
      heapBytes: heap.usedBytes,
      mismatch,
    };
    onProgress?.(report);
    if (mismatch || report.seconds >= seconds) return report;
  }
}

/** Runs random cases until the time is up or one disagrees. The calling thread is the main thread. Any host. */
export async function runStress(options: StressOptions): Promise<StressReport> {
  const { worker, workers = Math.min(coreCount() + 2, MAX_WORKERS), faults = false } = options;
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const stressed = await Subject.create({ workers, worker, onWarning });
  let plain: Subject | undefined;
  try {
    plain = await Subject.create({ workers: 0, onWarning });
    return await runCases(new Tester(stressed, plain, warnings, faults), options);
  } finally {
    await Promise.all([stressed.renderer.dispose(), plain?.renderer.dispose()]);
  }
}
