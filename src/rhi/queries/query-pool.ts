import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { QueryPoolHandle } from '../../shared/handles.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import type { Buffer } from '../buffers/buffer.js';
import { BufferPool } from '../buffers/buffer-pool.js';
import { checkInteger, checkLimit } from '../checks.js';
import type { Device } from '../device.js';
import { readBack } from '../readback.js';
import type { Rhi } from '../rhi.js';
import { BufferUsage } from '../usage.js';
import { Query } from './query.js';

/** What a query measures. */
export type QueryType = 'occlusion' | 'timestamp' | 'pipelineStatistics';

/** For `new QueryPool`. */
export interface QueryPoolOptions {
  name?: string;
  /** `'pipelineStatistics'` is unsupported, and timestamps need `capabilities.timestamps`. */
  type: QueryType;
  /** At most 4096. */
  count: number;
  /** Which pipeline statistics to gather. */
  statisticsMask?: number;
  /** The index of its device. Default 0. */
  device?: number;
}

const NAMES: OptionNames<QueryPoolOptions> = { name: 0, type: 0, count: 0, statisticsMask: 0, device: 0 };

/** WebGPU's limit for a query set. */
const MAX_SLOTS = 4096;
/** Room for each occlusion query to be split this many ways, as far as the limit allows. */
const PARTS_PER_QUERY = 64;
const RESULT_BYTES = 8;

/** The indices for `count` new queries: the smallest free run that holds them, or else the longest runs. */
function chooseIndices(taken: readonly unknown[], count: number): number[] {
  const runs: number[][] = [];
  for (let index = 0; index < taken.length; index++) {
    if (taken[index]) continue;
    if (index === 0 || taken[index - 1]) runs.push([]);
    runs[runs.length - 1].push(index);
  }
  const fitting = runs.filter((run) => run.length >= count).sort((a, b) => a.length - b.length);
  return (fitting[0] ?? runs.sort((a, b) => b.length - a.length).flat()).slice(0, count);
}

/** Occlusion or timestamp queries on one device. Main thread only. Jobs get indices. */
export class QueryPool extends Owned {
  /** @internal */
  readonly kind = 'query pool';
  readonly handle: QueryPoolHandle;
  readonly name: string;
  readonly type: QueryType;
  readonly count: number;
  readonly device: Device;
  private readonly set: GPUQuerySet;
  private readonly resolved: Buffer;
  private readonly byIndex: (Query | undefined)[];
  /** A query's first part is in the slot of its own index. These are its further ones, from the frame of its last run. */
  private readonly parts: { frame: number; slots: number[] }[] = [];
  private readonly spareSlots: number[] = [];
  private isDisposed = false;

  constructor(
    readonly rhi: Rhi,
    options: QueryPoolOptions,
  ) {
    super();
    checkOptions('a query pool', options, NAMES);
    const { name = 'queries', type, count, statisticsMask, device = 0 } = options;
    const what = `query pool "${name}"`;
    [this.device] = rhi.devicesOf(1 << checkInteger(`the device of ${what}`, device, 0, rhi.devices.length - 1));
    checkLimit(`the count of ${what}`, checkInteger(`the count of ${what}`, count, 1), MAX_SLOTS);
    if (type === 'pipelineStatistics') {
      if (!statisticsMask) fail('invalid-argument', `${what} gathers statistics, so it needs a statisticsMask`);
      fail('unsupported', `${what} cannot be made: WebGPU has no pipeline statistics`);
    }
    if (type !== 'occlusion' && type !== 'timestamp')
      fail('invalid-argument', `${what} has the unknown type "${type}"`);
    if (type === 'timestamp' && !this.device.capabilities.timestamps) {
      fail('unsupported', `${what} cannot be made: device ${device} has no timestamps; check capabilities.timestamps`);
    }
    if (statisticsMask) rhi.onWarning(`${what} is of type ${type}, so its statisticsMask is ignored`);

    const slots = type === 'occlusion' ? Math.min(MAX_SLOTS, count * PARTS_PER_QUERY) : count;
    for (let slot = slots - 1; slot >= count; slot--) this.spareSlots.push(slot);
    this.name = name;
    this.type = type;
    this.count = count;
    this.byIndex = Array.from({ length: count });
    this.handle = rhi.handles.add<'query pool'>(this);
    this.set = this.device.native.createQuerySet({ label: name, type, count: slots });
    const buffers = new BufferPool(rhi, { name, usage: BufferUsage.QUERY_RESOLVE, deviceMask: 1 << device });
    this.resolved = buffers.createBuffer({ name, size: slots * RESULT_BYTES });
    rhi.owned.add(this);
  }

  /** The live queries, by index. */
  get queries(): Query[] {
    return this.byIndex.filter((query) => query !== undefined);
  }

  /** For a pass descriptor of your own. */
  get native(): GPUQuerySet {
    return this.nativeOn(this.device.index);
  }

  createQuery(): Query {
    return this.createQueries(1)[0];
  }

  /** All of them, with consecutive indices if there is such a run, or none. */
  createQueries(count: number): Query[] {
    this.checkAlive();
    const indices = chooseIndices(this.byIndex, checkInteger('the number of new queries', count, 1));
    if (indices.length < count) {
      fail(
        'out-of-memory',
        `query pool "${this.name}" has ${indices.length} queries free, not ${count}; raise its count`,
      );
    }
    const queries = indices.map((index) => new Query(this, index));
    for (const query of queries) this.byIndex[query.index] = query;
    return queries;
  }

  /**
   * One value for each query, in the order asked, as the work submitted so far leaves them: nanoseconds, or samples.
   * A query is a `Query` or an index. Default: all live queries.
   */
  async getResults(
    queries: readonly (Query | number)[] = this.queries,
    out = new BigUint64Array(queries.length),
  ): Promise<BigUint64Array> {
    this.checkAlive();
    if (!queries.length) fail('invalid-argument', `there are no queries to read from pool "${this.name}"`);
    if (out.length < queries.length) fail('invalid-argument', `${queries.length} results do not fit in ${out.length}`);
    const slotLists = queries.map((query) => {
      if (typeof query !== 'number' && !this.has(query)) fail('invalid-argument', `${query} is not in "${this.name}"`);
      const index = this.checkIndex(typeof query === 'number' ? query : query.index);
      return [index, ...(this.parts[index]?.slots ?? [])];
    });
    const slots = Math.max(...new Set(slotLists.flat())) + 1;
    const { native } = this.resolved;
    const copy = (encoder: GPUCommandEncoder, staging: GPUBuffer): void => {
      encoder.resolveQuerySet(this.set, 0, slots, native, 0);
      encoder.copyBufferToBuffer(native, 0, staging, 0, slots * RESULT_BYTES);
    };
    return readBack(this.device, this.name, slots * RESULT_BYTES, copy, (bytes) => {
      const values = new BigUint64Array(bytes.buffer, 0, slots);
      out.set(slotLists.map((list) => list.reduce((sum, slot) => sum + values[slot], 0n)));
      return out;
    });
  }

  /** For a pass descriptor: takes the time at the pass's two ends, into the queries with these indices. */
  timestampWrites({ begin, end }: { begin?: number; end?: number }): GPURenderPassTimestampWrites {
    if (this.type !== 'timestamp') fail('invalid-operation', `query pool "${this.name}" takes no timestamps`);
    if (begin === end) fail('invalid-argument', `give a query of "${this.name}" for begin or end, or two that differ`);
    for (const index of [begin, end]) if (index !== undefined) this.checkIndex(index);
    return { querySet: this.native, beginningOfPassWriteIndex: begin, endOfPassWriteIndex: end };
  }

  /** The slot of the query set for one more run of an occlusion query. Its runs in one frame add up. @internal */
  nextPart(index: number): number {
    if (this.type !== 'occlusion') fail('invalid-operation', `query pool "${this.name}" counts no samples`);
    const { frameIndex, phase } = this.rhi;
    const parts = this.parts[this.checkIndex(index)];
    if (parts?.frame !== frameIndex || phase === 'idle') {
      if (parts) this.spareSlots.push(...parts.slots);
      this.parts[index] = { frame: phase === 'idle' ? -1 : frameIndex, slots: [] };
      return index;
    }
    const slot =
      this.spareSlots.pop() ??
      fail('limit-exceeded', `the queries of "${this.name}" run in over ${this.set.count} parts; use several pools`);
    parts.slots.push(slot);
    return slot;
  }

  /** @internal */
  nativeOn(deviceIndex: number): GPUQuerySet {
    this.checkAlive();
    if (deviceIndex === this.device.index) return this.set;
    return fail('invalid-argument', `query pool "${this.name}" is on device ${this.device.index}, not ${deviceIndex}`);
  }

  /** @internal */
  checkUse(need: number): void {
    if (need > 0) this.checkIndex(need - 1);
  }

  /** Disposes of its queries too. */
  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.byIndex.fill(undefined);
    this.resolved.pool?.dispose();
    this.rhi.retire(this.set);
    this.rhi.handles.remove(this.handle);
    this.rhi.owned.delete(this);
  }

  /** @internal */
  has(query: Query): boolean {
    return query instanceof Query && this.byIndex[query.index] === query;
  }

  /** @internal */
  release(query: Query): void {
    if (this.has(query)) this.byIndex[query.index] = undefined;
  }

  private checkIndex(index: number): number {
    return checkInteger(`a query index of pool "${this.name}"`, index, 0, this.count - 1);
  }

  private checkAlive(): void {
    if (this.isDisposed) fail('invalid-operation', `query pool "${this.name}" was disposed of`);
  }
}
