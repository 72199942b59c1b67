import { Arena, type FrameArena } from '../shared/arena.js';
import { CommandEncoder } from '../shared/commands/command-encoder.js';
import { fail } from '../shared/errors.js';
import type { HeapView } from '../shared/heap-view.js';
import { JobDataReader } from '../shared/job-data.js';
import type { Job, JobContext, Range } from '../shared/jobs.js';
import { loadName, storeName } from '../shared/names.js';
import { refuseAsync } from '../shared/refuse-async.js';

/** One call of a job. */
export interface JobRequest {
  readonly job: Job;
  /** From `encodeJobData`. */
  readonly data: number;
  readonly range: Range;
  /** For a record job, the address of the stream to record. */
  readonly stream?: number;
  /** What an error calls the place of this request, such as `scope "shadows"`. */
  readonly label?: string;
}

export interface TaskFailure {
  /** Which of the task's requests threw. */
  readonly request: number;
  readonly thrown: unknown;
}

// A task's payload is a count, and then for each request: the job's name, data, first, end and stream.
const REQUEST_WORDS = 5;

/** Writes what a thread needs to run the requests in order, and returns its address. */
export function writePayload(arena: FrameArena, requests: readonly JobRequest[]): number {
  const { heap } = arena;
  const address = arena.allocate(4 + 4 * REQUEST_WORDS * requests.length);
  let at = address >> 2;
  heap.i32[at++] = requests.length;
  for (const { job, data, range, stream = 0 } of requests) {
    const name = storeName(heap, job.id);
    const { i32 } = heap;
    i32[at++] = name;
    i32[at++] = data;
    i32[at++] = range.first;
    i32[at++] = range.end;
    i32[at++] = stream;
  }
  return address;
}

/** Runs tasks on one thread, be it a worker or the main one. */
export class TaskRunner {
  private readonly reader: JobDataReader;
  private readonly commands = new CommandEncoder();
  private context: JobContext | undefined;

  constructor(
    private readonly heap: HeapView,
    private readonly jobs: ReadonlyMap<string, Job>,
    private readonly thread: number,
  ) {
    this.reader = new JobDataReader(heap);
  }

  contextFor(arena: number): JobContext {
    const { heap, thread } = this;
    heap.sync();
    if (this.context?.arena.address !== arena) this.context = { heap, thread, arena: new Arena(heap, arena) };
    return this.context;
  }

  run(payload: number, arena: number): TaskFailure | undefined {
    const { heap } = this;
    const context = this.contextFor(arena);
    for (let request = 0; request < heap.i32[payload >> 2]; request++) {
      try {
        this.call((payload >> 2) + 1 + request * REQUEST_WORDS, context);
      } catch (thrown) {
        return { request, thrown };
      }
    }
    return undefined;
  }

  private call(at: number, context: JobContext): void {
    const { heap, commands } = this;
    const id = loadName(heap, heap.i32[at]);
    const job = this.jobs.get(id) ?? fail('not-found', `this thread does not serve the job "${id}"`);
    const data = this.reader.read(heap.i32[at + 1]) as never;
    const range = { first: heap.i32[at + 2], end: heap.i32[at + 3] };
    if (job.kind === 'range') refuseAsync(job.run(range, data, context), 'a job');
    else {
      commands.begin(context.arena, heap.i32[at + 4], range);
      refuseAsync(job.run(commands, range, data, context), 'a job');
      commands.finish();
    }
  }
}
