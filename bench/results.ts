import type { Likeness } from './pictures.js';
import type { Profile } from './profile.js';
import type { Form, Host, Memory, Samples, Setup } from './trial.js';

/** What tells one row from another. */
export interface Row {
  scene: string;
  host: Host;
  contender: string;
  mode: string;
  workers: number;
}

export interface Result extends Row {
  form?: Form;
  medianMs: number;
  p99Ms: number;
  /** The highest median of a round less the lowest, over `medianMs`. */
  spread: number;
  gpuIdleMs: number;
  triangles: number;
  gpuCalls?: number;
  frames: number;
  rounds: number;
  /** How its picture compares with the first of its scene. */
  picture?: Likeness;
  profile?: Profile;
  memory?: Memory;
  idleLoad?: number;
}

export interface Failure extends Row {
  error: string;
}

/** What `--json` prints. */
export interface Run {
  version: 1;
  machine: string;
  /** The `--count` that it was run with, if any. */
  count?: number;
  results: Result[];
  failures: Failure[];
}

export const rowOf = ({ scene, host, contender, mode, workers }: Row): Row => ({
  scene,
  host,
  contender,
  mode,
  workers,
});

export const nameOf = ({ scene, host, contender, mode, workers }: Row): string =>
  `${scene} in ${host}: ${contender} ${mode}, ${workers} workers`;

/** A line for each row that failed, or that drew something else than the others. */
export function listProblems({ results, failures }: Run): string[] {
  return [
    ...failures.map((failure) => `FAILED ${nameOf(failure)}: ${failure.error}`),
    ...results.flatMap(({ picture, ...row }) =>
      picture && !picture.isSame
        ? `ANOTHER PICTURE ${nameOf(row)}: overlap ${picture.overlap}, colour difference ${picture.colorDifference}`
        : [],
    ),
  ];
}

export function quantile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(fraction * values.length), values.length - 1)];
}

export const rounded = (value: number): number => Number(value.toPrecision(3));

export function summarize(setup: Setup, rounds: readonly Samples[]): Result {
  const frameMs = rounds.flatMap((round) => round.frameMs);
  const medians = rounds.map((round) => quantile(round.frameMs, 0.5));
  const medianMs = quantile(frameMs, 0.5);
  return {
    ...rowOf(setup),
    form: setup.form,
    medianMs: rounded(medianMs),
    p99Ms: rounded(quantile(frameMs, 0.99)),
    spread: rounded((Math.max(...medians) - Math.min(...medians)) / medianMs),
    gpuIdleMs: rounded(
      quantile(
        rounds.flatMap((round) => round.gpuIdleMs),
        0.5,
      ),
    ),
    triangles: rounds[0].triangles,
    gpuCalls: rounds[0].gpuCalls,
    frames: frameMs.length,
    rounds: rounds.length,
    profile: rounds[0].profile,
    memory: rounds[0].memory,
    idleLoad: rounds[0].idleLoad,
  };
}

const COLUMNS = [
  'scene',
  'host',
  'contender',
  'mode',
  'workers',
  'medianMs',
  'p99Ms',
  'spread',
  'gpuIdleMs',
  'triangles',
  'gpuCalls',
  'frames',
  'rounds',
  'picture',
] as const;

function cellOf(result: Result, column: (typeof COLUMNS)[number]): string {
  if (column !== 'picture') return String(result[column] ?? '');
  return result.picture ? (result.picture.isSame ? 'same' : 'DIFFERS') : '';
}

export function formatTable(results: readonly Result[]): string {
  const rows = [[...COLUMNS], ...results.map((result) => COLUMNS.map((column) => cellOf(result, column)))];
  const widths = COLUMNS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < 4 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ')).join('\n');
}
