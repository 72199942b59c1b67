import { HeddleError, messageOf } from '../shared/errors.js';
import { type Case, caseOf, describeSteps, formatSelection, PLAIN, type Selection } from './cases.js';
import { computeGraph, PLAIN_FRAMES, type Results } from './graph-model.js';
import { shrink } from './shrink.js';
import type { Subject } from './subject.js';

/** A case that takes longer has hung. */
const CASE_LIMIT_MS = 300_000;
const SHRINK_LIMIT_MS = 30_000;
/** A race does not show every time, so a smaller case gets this many tries to fail. */
const SHRINK_TRIES = 2;

export interface Mismatch {
  /** What `--case` takes to run it again. */
  case: string;
  problem: string;
  frames: number;
  steps: string[];
}

function differenceOf(actual: Results, expected: Results, source: string): string | undefined {
  for (const [name, words] of expected) {
    const found = actual.get(name) as Uint32Array;
    const at = words.findIndex((word, index) => word !== found[index]);
    if (at >= 0) return `word ${at} of ${name} is ${found[at]}, but ${source} gives ${words[at]}`;
  }
  return undefined;
}

/** Runs each case under stress and plainly, and compares. */
export class Tester {
  constructor(
    private readonly stressed: Subject,
    private readonly plain: Subject,
    private readonly warnings: string[],
    private readonly hasFaults: boolean,
  ) {}

  /** Runs one case. If it shows a problem, finds the smallest part of it that still does. */
  async investigate(seed: number, selection: Selection): Promise<Mismatch | undefined> {
    let smallest = selection;
    let problem: string | undefined;
    try {
      problem = await this.check(caseOf(seed, selection));
      if (problem === undefined) return undefined;
      smallest = await shrink(seed, selection, (subject) => this.fails(subject), SHRINK_LIMIT_MS);
      problem = (await this.check(caseOf(seed, smallest))) ?? problem;
    } catch (hang) {
      problem ??= messageOf(hang);
    }
    const subject = caseOf(seed, smallest);
    return { case: formatSelection(smallest), problem, frames: subject.frames, steps: describeSteps(subject) };
  }

  /** What is wrong, if anything. Rejects only if the case hangs. */
  private async check(subject: Case): Promise<string | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const limit = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, CASE_LIMIT_MS, new Error(`it did not end within ${CASE_LIMIT_MS / 1000} s`));
    });
    const describe = (error: unknown): string =>
      `it failed with ${error instanceof HeddleError ? error.code : 'an error'}: ${messageOf(error)}`;
    try {
      return await Promise.race([this.compare(subject).catch(describe), limit]);
    } finally {
      clearTimeout(timer);
    }
  }

  private async fails(subject: Case): Promise<boolean> {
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
