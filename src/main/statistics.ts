import type { Rhi } from '../rhi/rhi.js';
import type { JobPool } from '../workers/job-pool.js';
import type { JobPolicy } from './execution/execute-group.js';

/** How long a scope took on the GPU. */
export interface ScopeTime {
  readonly scope: string;
  readonly device: number;
  /** From the start of the frame's first scope on that device. */
  readonly startMs: number;
  readonly durationMs: number;
}

/** What a frame did. Calls, uploads and jobs count from the end of the frame before, so preparing it is in them. */
export interface FrameStatistics {
  workers: number;
  policy: JobPolicy;
  /** Those that ran. */
  scopes: number;
  culledScopes: number;
  /** Render passes. */
  passes: number;
  /** Execute groups. */
  groups: number;
  /** One for each list of each scope. */
  contexts: number;
  /** The most groups that were between `beginGroup` and `endGroup` at once. */
  maxOpenGroups: number;
  submits: number;
  /** In streams. What a main-thread scope draws is not seen. */
  draws: number;
  /** Of direct draws, with every instance. */
  triangles: number;
  /** Contexts replayed from a render bundle that an earlier frame built. */
  bundleHits: number;
  /** The memory of the frame's transients, after aliasing. */
  transientBytes: number;
  /** Whether the graph's plan came from the cache. */
  isPlanReused: boolean;
  /** WebGPU calls. */
  gpuCalls: number;
  uploadedBytes: number;
  /** Jobs of any kind that each thread ran, the main thread first. */
  jobsByThread: number[];
  /** With `gpuTiming`: the time of each scope, in execution order, once the GPU has finished. */
  gpuTimes?: Promise<ScopeTime[]>;
}

/** Turns the running totals of the devices and the job pool into counts for each frame. */
export class FrameMeter {
  private calls = 0;
  private bytes = 0;
  private readonly jobCounts: number[];

  constructor(
    private readonly rhi: Rhi,
    private readonly jobs: JobPool,
  ) {
    this.jobCounts = [...jobs.jobsByThread];
  }

  take(): Pick<FrameStatistics, 'gpuCalls' | 'uploadedBytes' | 'jobsByThread'> {
    let calls = 0;
    let bytes = 0;
    for (const device of this.rhi.devices) {
      calls += device.calls;
      bytes += device.uploadedBytes;
    }
    const jobsByThread = this.jobs.jobsByThread.map((total, thread) => {
      const count = total - this.jobCounts[thread];
      this.jobCounts[thread] = total;
      return count;
    });
    const counts = { gpuCalls: calls - this.calls, uploadedBytes: bytes - this.bytes, jobsByThread };
    this.calls = calls;
    this.bytes = bytes;
    return counts;
  }
}
