import { checkInteger } from '../../rhi/checks.js';
import type { Fence } from '../../rhi/fence.js';
import type { QueueClass } from '../../rhi/images/image-descriptor.js';
import type { QueryPool } from '../../rhi/queries/query-pool.js';
import { fail } from '../../shared/errors.js';
import type { JobData, RecordJob } from '../../shared/jobs.js';
import { checkOptions } from '../../shared/options.js';
import { appended } from '../compiler/declarations.js';
import type { ScopeResources } from '../execution/scope-resources.js';
import type { MainThreadContext } from './scope-state.js';
import { ScopeUses } from './scope-uses.js';
import type { QueryPoolUseOptions } from './use-options.js';

const MAX_ITEMS = 2 ** 31 - 1;
const QUEUE_CLASSES: readonly QueueClass[] = ['graphics', 'compute', 'copy'];

/**
 * Uninterruptible GPU work with declared inputs and outputs. One with a colour or depth attachment is a render pass.
 * Main thread only. Use it inside the callback of `addScope`.
 */
export class Scope extends ScopeUses {
  /** Runs after that scope, which may be declared later. */
  executeAfter(id: string): void {
    const { declaration } = this.open();
    declaration.after = appended(declaration.after, id);
  }

  /** Runs before that scope, which may be declared later. */
  executeBefore(id: string): void {
    const { declaration } = this.open();
    declaration.before = appended(declaration.before, id);
  }

  /** Runs even if nothing uses its results. */
  keep(): void {
    this.open().declaration.isKept = true;
  }

  /** The fence is signalled once the scope has finished on the GPU. If the frame fails first, waits on it reject. */
  signalFence(fence: Fence): void {
    const state = this.open();
    state.declaration.signals = appended(state.declaration.signals, this.numberOfFence(fence));
    state.signalledFences = appended(state.signalledFences, fence);
  }

  /** Holds back this scope and all after it until the fence is signalled, for at most `fenceTimeoutMs`. */
  waitFence(fence: Fence): void {
    const state = this.open();
    state.declaration.waits = appended(state.declaration.waits, this.numberOfFence(fence));
    state.awaitedFences = appended(state.awaitedFences, fence);
  }

  /** Lets the scope run or resolve queries of the pool. A render pass can run those of one occlusion pool. */
  useQueryPool(pool: QueryPool, options: QueryPoolUseOptions = {}): void {
    const state = this.open();
    if (pool?.kind !== 'query pool') this.refuse('was given something other than a QueryPool');
    checkOptions('useQueryPool', options, { first: 0, last: 0, type: 0, access: 0 });
    const { first = 0, last = pool.count - 1, type = 'local', access = 'write' } = options;
    const what = `query of "${pool.name}" in scope "${this.id}"`;
    checkInteger(`the last ${what}`, last, checkInteger(`the first ${what}`, first, 0, pool.count - 1), pool.count - 1);
    if (type !== 'local' && type !== 'global') this.refuse(`uses "${pool.name}" as "${type}"; say local or global`);
    if (!['read', 'write', 'readWrite'].includes(access)) this.refuse(`has the unknown access "${access}"`);
    const rival = state.queries.find(
      (use) => use.pool !== pool && use.pool.type === 'occlusion' && use.access !== 'read',
    );
    if (rival && pool.type === 'occlusion' && access !== 'read') {
      this.refuse(`writes the occlusion pools "${rival.pool.name}" and "${pool.name}"; a pass has one`);
    }
    const { declaration } = state;
    state.queries = appended(state.queries, { pool, first, last, access });
    declaration.usesQueries = true;
    if (type === 'local')
      declaration.localQueryPools = appended(declaration.localQueryPools, this.graph.numberOf(pool));
  }

  /** Takes the GPU's time at the scope's two ends, into the queries with these indices. */
  writeTimestamps(pool: QueryPool, queries: { begin?: number; end?: number }): void {
    const state = this.open();
    if (state.timestampWrites) fail('invalid-operation', `scope "${this.id}" writes timestamps already`);
    const writes = pool.timestampWrites(queries);
    for (const index of [queries.begin, queries.end]) {
      if (index !== undefined) this.useQueryPool(pool, { first: index, last: index });
    }
    state.timestampWrites = writes;
  }

  /** Default `'graphics'`. */
  setHardwareQueueClass(queueClass: QueueClass): void {
    if (!QUEUE_CLASSES.includes(queueClass)) {
      this.refuse(`has the queue class "${queueClass}"; use ${QUEUE_CLASSES.join(', ')}`);
    }
    this.open().declaration.queueClass = queueClass;
  }

  /** The index of the device that runs it. Default 0. */
  setDevice(index: number): void {
    const last = this.graph.host.rhi.devices.length - 1;
    this.open().declaration.device = checkInteger(`the device of scope "${this.id}"`, index, 0, last);
  }

  /** The most items that the scope submits, which are shared out among its contexts. Default 1. */
  setEstimatedItemCount(count: number): void {
    if (!Number.isInteger(count) || count < 0 || count > MAX_ITEMS) {
      this.refuse(`cannot have ${count} items; give a whole number from 0 to ${MAX_ITEMS}`);
    }
    this.open().itemCount = count;
  }

  /**
   * Names the job that records the scope, once for each context, on any thread. A function in place of the data is
   * called on the main thread once the graph is compiled, when transients exist, and not at all if the scope is culled.
   */
  record(job: RecordJob<undefined>): void;
  /** The same, with data. */
  record<Data>(
    job: RecordJob<Data>,
    data: NoInfer<(Data & JobData<Data>) | ((resources: ScopeResources) => Data & JobData<Data>)>,
  ): void;
  record(job: RecordJob<never>, data?: unknown): void {
    this.checkNoWork();
    if (job?.kind !== 'record') this.refuse('must record with a job made by recordJob');
    this.state.job = job;
    this.state.isDivisible = true;
    this.state.data = data;
  }

  /** Records with WebGPU's own encoder, when the scope's turn comes to be replayed. */
  recordOnMainThread(callback: (context: MainThreadContext) => void): void {
    this.checkNoWork();
    if (typeof callback !== 'function') this.refuse('must give recordOnMainThread a function');
    this.state.callback = callback;
    this.state.declaration.work = 'callback';
  }

  private checkNoWork(): void {
    const { job, callback } = this.open();
    if (job || callback) fail('invalid-operation', `scope "${this.id}" records already; add another scope`);
  }

  private numberOfFence(fence: Fence): number {
    if (fence?.rhi !== this.graph.host.rhi || !('signalOnCpu' in fence)) this.refuse('needs a Fence of its own RHI');
    fence.checkAlive();
    return this.graph.numberOf(fence);
  }
}
