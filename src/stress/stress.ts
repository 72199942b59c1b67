import { coreCount } from '#host/workers/host';
import type { WorkerEntry } from '../workers/control-plane.js';
import { MAX_WORKERS } from '../workers/task-ring.js';
import type { Fault, Selection } from './cases.js';
import type { HostMemory, MemorySample } from './memory.js';
import { Subject } from './subject.js';
import { type Mismatch, Tester } from './tester.js';

const MEMORY_SAMPLES = 10;
/** A sample takes a few tenths of a second, which a short run should not spend ten times. */
const LEAST_SECONDS_BETWEEN_SAMPLES = 3;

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
  /** Collects garbage, and then measures. Without it memory is not sampled. */
  measureHost?(): Promise<HostMemory>;
  /** Called after each case. */
  onProgress?(report: StressReport): void;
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
  /** One sample after each tenth of the run. */
  memory: MemorySample[];
  mismatch?: Mismatch;
}

async function runCases(
  stressed: Subject,
  plain: Subject,
  tester: Tester,
  options: StressOptions,
): Promise<StressReport> {
  const { seed, only, measureHost, onProgress } = options;
  const { runtime } = stressed.renderer;
  const { workers, heap } = runtime.jobs;
  const period = Math.max(options.seconds / MEMORY_SAMPLES, LEAST_SECONDS_BETWEEN_SAMPLES);
  const memory: MemorySample[] = [];
  const start = performance.now();
  for (let index = 0; ; index++) {
    const mismatch = await tester.investigate(seed, only ?? { index });
    const seconds = (performance.now() - start) / 1000;
    const isLast = seconds >= options.seconds;
    const { frames } = stressed;
    // After a mismatch a frame may never end.
    if (measureHost && !mismatch && (isLast || seconds >= period * (memory.length + 1))) {
      for (const subject of [stressed, plain]) await subject.rest();
      const host = await measureHost();
      const held = { heapUsedBytes: heap.usedBytes, heapReservedBytes: heap.size, handles: runtime.rhi.handles.size };
      memory.push({ seconds, frames, ...host, ...held });
    }
    const report: StressReport = {
      seed,
      workers,
      seconds,
      cases: index + 1,
      frames,
      mismatches: mismatch ? 1 : 0,
      faults: Object.values(stressed.faults).reduce((sum, count) => sum + count),
      faultsByKind: { ...stressed.faults },
      memory,
      mismatch,
    };
    onProgress?.(report);
    if (mismatch || isLast) return report;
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
    return await runCases(stressed, plain, new Tester(stressed, plain, warnings, faults), options);
  } finally {
    await Promise.all([stressed.renderer.dispose(), plain?.renderer.dispose()]);
  }
}
