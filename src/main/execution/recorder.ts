import type { CommandStream } from '../../rhi/streams/command-stream.js';
import type { FrameArena } from '../../shared/arena.js';
import { fail } from '../../shared/errors.js';
import { encodeJobData } from '../../shared/job-data.js';
import { refuseAsync } from '../../shared/refuse-async.js';
import type { Task } from '../../workers/task-queue.js';
import type { JobRequest } from '../../workers/task-runner.js';
import type { CompiledGraph, FrameServices } from './compiled-graph.js';
import type { ExecuteContext } from './execute-group.js';
import { scopeError } from './scope-errors.js';

/** Undefined where no context had a job. */
export type Recording = Task | undefined;

/** Turns the contexts of one frame into jobs that record streams. */
export class Recorder {
  /** By step, then by list. */
  readonly streams: CommandStream[][] = [];
  private readonly arena: FrameArena;
  /** By step, the address of its job's data. */
  readonly data: number[] = [];

  constructor(
    private readonly services: FrameServices,
    private readonly graph: CompiledGraph,
  ) {
    this.arena = services.jobs.acquireArena();
  }

  /** Asks each scope for its job's data, and copies that to shared memory. */
  gatherData(): void {
    const { scopes, resources } = this.graph;
    scopes.forEach(({ id, job, data }, step) => {
      try {
        const value: unknown = typeof data === 'function' ? data(resources[step]) : data;
        refuseAsync(value, 'a callback of scope', id);
        this.data.push(job ? encodeJobData(this.arena, value) : 0);
        this.streams.push([]);
      } catch (error) {
        throw scopeError(id, error);
      }
    });
  }

  /** Starts one job that records the contexts in order. A small one runs at once and wakes nobody. */
  start(contexts: readonly ExecuteContext[], isSmall: boolean): Recording {
    const { graph, arena } = this;
    const { rhi, jobs, streams } = this.services;
    if (graph.isClosed) fail('invalid-operation', `cannot record scope "${contexts[0].scopeId}": its frame has ended`);
    const requests: JobRequest[] = [];
    for (const { step, commandListIndex, submitRange: range } of contexts) {
      const { id, job, device } = graph.scopes[step];
      if (!job) continue;
      const isRenderPass = graph.plan.steps[step].targets !== undefined;
      const stream = streams.open(`${id} #${commandListIndex}`, arena, rhi.devices[device], isRenderPass);
      this.streams[step][commandListIndex] = stream;
      requests.push({ job, data: this.data[step], range, stream: stream.address, label: `scope "${id}"` });
    }
    return requests.length > 0 ? jobs.record(arena, requests, isSmall) : undefined;
  }

  /** Undefined if the recording is known to have ended well. */
  wait(recording: Recording): Promise<void> | undefined {
    if (!recording || (recording.thread === 0 && !recording.error)) return undefined;
    return this.services.jobs.wait(recording);
  }

  /** After a failure: drops the jobs that have not started, and waits for those that have. */
  drain(): Promise<void> {
    return this.services.jobs.drain(this.arena);
  }

  release(): void {
    this.arena.release();
  }
}
