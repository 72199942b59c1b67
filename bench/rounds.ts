import { nameOf } from './results.js';
import type { Samples, Setup } from './trial.js';

export interface Outcome {
  setup: Setup;
  rounds: Samples[];
  /** What its last round took, setting up included. */
  seconds: number;
  error?: string;
}

export interface Limits {
  rounds: number;
  /** For the whole run. The first round is run whatever it takes. */
  seconds: number;
  /** For one round of one row. */
  rowSeconds: number;
}

/** The rows that fit in the time left, cheapest first, in their own order. Slow rows are far from any close call. */
export function chooseRows<Row extends { seconds: number }>(rows: readonly Row[], seconds: number): Row[] {
  let left = seconds;
  const chosen = new Set<Row>();
  for (const row of rows.toSorted((a, b) => a.seconds - b.seconds)) {
    left -= row.seconds;
    if (left >= 0) chosen.add(row);
  }
  return rows.filter((row) => chosen.has(row));
}

/** Runs the rows in turn, round after round. One that fails or takes too long is dropped, and the others go on. */
export async function runRounds(
  setups: readonly Setup[],
  run: (setup: Setup, signal: AbortSignal) => Promise<Samples>,
  limits: Limits,
  log: (line: string) => void,
): Promise<Outcome[]> {
  const now = (): number => performance.now() / 1000;
  const deadline = now() + limits.seconds;
  const outcomes = setups.map((setup): Outcome => ({ setup, rounds: [], seconds: 0 }));
  for (let round = 1; round <= limits.rounds; round++) {
    const living = outcomes.filter(({ error }) => error === undefined);
    for (const outcome of round === 1 ? living : chooseRows(living, deadline - now())) {
      if (round > 1 && now() > deadline) break;
      const signal = AbortSignal.timeout(Math.ceil(1000 * limits.rowSeconds));
      const start = now();
      try {
        outcome.rounds.push(await run(outcome.setup, signal));
      } catch (error) {
        const [message] = String(error instanceof Error ? error.message : error).split('\n');
        outcome.error = signal.aborted ? `it took more than ${limits.rowSeconds} s; see --timeout` : message;
      }
      outcome.seconds = now() - start;
      log(`round ${round}, ${nameOf(outcome.setup)}: ${outcome.error ?? `done in ${outcome.seconds.toFixed(1)} s`}`);
    }
  }
  return outcomes;
}
