import type { Host, Samples, Setup } from './trial.js';

export interface Result {
  scene: string;
  host: Host;
  contender: string;
  mode: string;
  workers: number;
  medianMs: number;
  p99Ms: number;
  /** The highest median of a round less the lowest, over `medianMs`. */
  spread: number;
  gpuIdleMs: number;
  triangles: number;
  gpuCalls?: number;
  frames: number;
}

function quantile(values: readonly number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(fraction * values.length), values.length - 1)];
}

const rounded = (value: number): number => Number(value.toPrecision(3));

export function summarize({ scene, host, contender, mode, workers }: Setup, rounds: readonly Samples[]): Result {
  const frameMs = rounds.flatMap((round) => round.frameMs);
  const medians = rounds.map((round) => quantile(round.frameMs, 0.5));
  const medianMs = quantile(frameMs, 0.5);
  return {
    scene,
    host,
    contender,
    mode,
    workers,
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
] as const;

export function formatTable(results: readonly Result[]): string {
  const rows = [[...COLUMNS], ...results.map((result) => COLUMNS.map((column) => String(result[column] ?? '')))];
  const widths = COLUMNS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < 4 ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ')).join('\n');
}
