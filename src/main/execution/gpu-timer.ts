import { QueryPool } from '../../rhi/queries/query-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import type { ScopeState } from '../graph/scope-state.js';
import type { ScopeTime } from '../statistics.js';

/** Two timestamps a scope, in a query set as large as WebGPU allows. */
const STEPS_PER_POOL = 2048;

/** Takes the GPU's time at both ends of every scope. Loaded only when that is asked for. */
export class GpuTimer {
  /** By device, then by run of steps. */
  private readonly pools: QueryPool[][];

  constructor(private readonly rhi: Rhi) {
    this.pools = rhi.devices.map(() => []);
  }

  timestampWrites(step: number, device: number): GPURenderPassTimestampWrites {
    const begin = 2 * (step % STEPS_PER_POOL);
    return this.poolOf(step, device).timestampWrites({ begin, end: begin + 1 });
  }

  /** Call it once the frame is submitted. The copies are submitted at once, so later frames cannot disturb them. */
  async read(scopes: readonly ScopeState[]): Promise<ScopeTime[]> {
    const stepsByPool = new Map<QueryPool, number[]>();
    scopes.forEach(({ device }, step) => {
      const pool = this.poolOf(step, device);
      const steps = stepsByPool.get(pool) ?? [];
      steps.push(step);
      stepsByPool.set(pool, steps);
    });
    const times: ScopeTime[] = [];
    const origins: bigint[] = [];
    const reads = [...stepsByPool].map(async ([pool, steps]) => {
      const indices = steps.flatMap((step) => [2 * (step % STEPS_PER_POOL), 2 * (step % STEPS_PER_POOL) + 1]);
      return { steps, stamps: await pool.getResults(indices) };
    });
    for (const { steps, stamps } of await Promise.all(reads)) {
      steps.forEach((step, at) => {
        const { id, device } = scopes[step];
        const [begin, end] = [stamps[2 * at], stamps[2 * at + 1]];
        origins[device] ??= begin;
        // WebGPU lets a timestamp counter start over now and then.
        const durationMs = Math.max(0, Number(end - begin) / 1e6);
        times[step] = { scope: id, device, startMs: Number(begin - origins[device]) / 1e6, durationMs };
      });
    }
    return times;
  }

  private poolOf(step: number, device: number): QueryPool {
    const pools = this.pools[device];
    const run = Math.floor(step / STEPS_PER_POOL);
    pools[run] ??= new QueryPool(this.rhi, { name: 'GPU times', type: 'timestamp', count: 2 * STEPS_PER_POOL, device });
    return pools[run];
  }
}
