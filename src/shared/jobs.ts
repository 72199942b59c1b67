import type { Arena } from './arena.js';
import type { CommandEncoder } from './commands/command-encoder.js';
import { fail } from './errors.js';
import type { SharedArray } from './heap.js';
import type { HeapView } from './heap-view.js';

/** The items from `first` up to, but without, `end`. */
export interface Range {
  readonly first: number;
  readonly end: number;
}

/** What a running job can use besides its data. */
export interface JobContext {
  readonly heap: HeapView;
  /** Scratch memory that lasts as long as the frame, or the `parallelFor`, that the job belongs to. */
  readonly arena: Arena;
  /** 0 on the main thread, and from 1 on workers. A job's result must not depend on it. */
  readonly thread: number;
}

/** `Data` if it can cross threads. A field that cannot has the type `never`, which fails where the job is scheduled. */
export type JobData<Data> = Data extends number | boolean | string | null | undefined | SharedArray
  ? Data
  : Data extends (...parameters: never[]) => unknown
    ? never
    : { [Key in keyof Data]: JobData<Data[Key]> };

/** A job for `parallelFor`. */
export interface RangeJob<Data = undefined> {
  readonly kind: 'range';
  readonly id: string;
  readonly run: (range: Range, data: Data, context: JobContext) => void;
}

/** A job that records a scope's commands. */
export interface RecordJob<Data = undefined> {
  readonly kind: 'record';
  readonly id: string;
  readonly run: (commands: CommandEncoder, range: Range, data: Data, context: JobContext) => void;
}

export type Job = RangeJob<never> | RecordJob<never>;

function checkId(id: string): string {
  if (typeof id !== 'string' || id === '') fail('invalid-argument', 'a job needs an id: a string that is not empty');
  return id;
}

/**
 * Defines a job that works on a range of items. Every thread loads the module that exports it, and finds it by `id`.
 * Any thread.
 *
 * @example
 * ```ts
 * export const double = rangeJob<{ values: Float32Array }>('double', ({ first, end }, { values }) => {
 *   for (let index = first; index < end; index++) values[index] *= 2;
 * });
 * ```
 */
export function rangeJob<Data = undefined>(id: string, run: RangeJob<Data>['run']): RangeJob<Data> {
  return { kind: 'range', id: checkId(id), run };
}

/**
 * Defines a job that records the commands for a range of a scope's items. It must be pure: the same range and data
 * give the same commands. It starts with no pipeline, bind group or buffer set. Any thread.
 *
 * @example
 * ```ts
 * export const drawTiles = recordJob<{ pipeline: PipelineHandle }>('tiles', (commands, range, { pipeline }) => {
 *   commands.setPipeline(pipeline);
 *   for (let tile = range.first; tile < range.end; tile++) commands.draw(6, 1, 0, tile);
 * });
 * ```
 */
export function recordJob<Data = undefined>(id: string, run: RecordJob<Data>['run']): RecordJob<Data> {
  return { kind: 'record', id: checkId(id), run };
}

export function isJob(value: unknown): value is Job {
  const { kind, id, run } = Object(value) as Partial<Job>;
  return (kind === 'range' || kind === 'record') && typeof id === 'string' && typeof run === 'function';
}
