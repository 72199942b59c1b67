import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkInteger } from '../checks.js';
import type { Rhi } from '../rhi.js';
import type { Query } from './query.js';
import { QueryPool, type QueryPoolOptions } from './query-pool.js';

/** For `new MultiDeviceQueryPool`. */
export interface MultiDeviceQueryPoolOptions extends Omit<QueryPoolOptions, 'device'> {
  /** Bit i selects device i. Default: all. */
  deviceMask?: number;
}

/** One query on each device of a {@link MultiDeviceQueryPool}. Main thread only. */
export class MultiDeviceQuery extends Owned {
  /** @internal */
  constructor(
    readonly pool: MultiDeviceQueryPool,
    private readonly queries: readonly Query[],
  ) {
    super();
  }

  /** Its query on that device. */
  deviceQuery(deviceIndex: number): Query {
    const pool = this.pool.deviceQueryPool(deviceIndex);
    return this.queries[this.pool.pools.indexOf(pool)];
  }

  dispose(): void {
    for (const query of this.queries) query.dispose();
    this.pool.live.delete(this);
  }
}

/** Runs `make` on each item. If one fails, what the earlier ones made is disposed of. */
function allOrNone<Item, Made>(items: readonly Item[], make: (item: Item) => Made, undo: (made: Made) => void): Made[] {
  const made: Made[] = [];
  try {
    for (const item of items) made.push(make(item));
  } catch (error) {
    made.forEach(undo);
    throw error;
  }
  return made;
}

/** A `QueryPool` on each of several devices. Main thread only. */
export class MultiDeviceQueryPool extends Owned {
  /** In order of device. @internal */
  readonly pools: readonly QueryPool[];
  /** @internal */
  readonly live = new Set<MultiDeviceQuery>();

  constructor(
    readonly rhi: Rhi,
    options: MultiDeviceQueryPoolOptions,
  ) {
    super();
    const { deviceMask = -1, ...common } = options;
    this.pools = allOrNone(
      rhi.devicesOf(deviceMask),
      ({ index }) => new QueryPool(rhi, { ...common, device: index }),
      (pool) => pool.dispose(),
    );
  }

  /** The live queries, by index. */
  get queries(): MultiDeviceQuery[] {
    const indexOf = (query: MultiDeviceQuery): number => query.deviceQuery(this.pools[0].device.index).index;
    return [...this.live].sort((a, b) => indexOf(a) - indexOf(b));
  }

  /** Its pool on that device. */
  deviceQueryPool(deviceIndex: number): QueryPool {
    return (
      this.pools.find(({ device }) => device.index === deviceIndex) ??
      fail('invalid-argument', `query pool "${this.pools[0].name}" is not on device ${deviceIndex}; widen its mask`)
    );
  }

  createQuery(): MultiDeviceQuery {
    return this.createQueries(1)[0];
  }

  /** All of them on every device, or none. */
  createQueries(count: number): MultiDeviceQuery[] {
    const byPool = allOrNone(
      this.pools,
      (pool) => pool.createQueries(count),
      (queries) => {
        for (const query of queries) query.dispose();
      },
    );
    const queries = byPool[0].map(
      (_, i) =>
        new MultiDeviceQuery(
          this,
          byPool.map((made) => made[i]),
        ),
    );
    for (const query of queries) this.live.add(query);
    return queries;
  }

  /** How many values `count` queries give, or with 0 the whole pool. Every device of the RHI counts, selected or not. */
  calculateResultsCount(count = 0): number {
    return (checkInteger('the number of queries', count, 0) || this.pools[0].count) * this.rhi.devices.length;
  }

  /**
   * The value of the q-th query on device d goes to `out[d * n + q]`, where n is the number of `queries`. Without
   * them, all live queries are read and n is the pool's count. Places of unselected devices are left alone.
   * A failure on one device rejects, and the results of those before it stay.
   */
  async getResults(
    queries?: readonly MultiDeviceQuery[],
    out = new BigUint64Array(this.calculateResultsCount(queries?.length)),
  ): Promise<BigUint64Array> {
    const asked = queries ?? this.queries;
    const needed = this.calculateResultsCount(queries?.length);
    const { name } = this.pools[0];
    if (out.length < needed) fail('invalid-argument', `${needed} results of "${name}" do not fit in ${out.length}`);
    if (asked.some((query) => !this.live.has(query))) fail('invalid-argument', `a query is not in pool "${name}"`);
    // All copies are submitted now, so that they show the same frame.
    const reads = this.pools.map((pool) => pool.getResults(asked.map((query) => query.deviceQuery(pool.device.index))));
    for (const [i, result] of (await Promise.allSettled(reads)).entries()) {
      if (result.status === 'rejected') throw result.reason;
      out.set(result.value, (this.pools[i].device.index * needed) / this.rhi.devices.length);
    }
    return out;
  }

  dispose(): void {
    for (const pool of this.pools) pool.dispose();
    this.live.clear();
  }
}
