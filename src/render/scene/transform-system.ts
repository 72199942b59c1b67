import type { FrameArena } from '../../shared/arena.js';
import { inTurn, type Pending } from '../../shared/in-turn.js';
import { withRoomFor } from '../../shared/resize.js';
import type { JobPool } from '../../workers/job-pool.js';
import { type Box, emptyBox, growBox } from './box.js';
import {
  BLOCK_BOUNDS_SIZE,
  boxArguments,
  boxBlocks,
  composeArguments,
  composeRows,
  composeTransforms,
  measureBlocks,
} from './jobs/transforms.js';
import type { ObjectStore } from './object-store.js';

/** Up to this many rows with no parent take some 150 µs, which is about what it costs to wake a thread. */
const ROOTS_WORTH_A_THREAD = 24576;
const ROW_GRAIN = 4096;
const BLOCK_GRAIN = 1024;

/** Brings a scene's world matrices and bounds up to date. Main thread only. */
export class TransformSystem {
  /** Rises whenever an object may have moved, come, gone or changed its look. */
  version = 0;
  private blockBounds: Float32Array;
  private box = emptyBox();
  private boxVersion = 0;
  /** Whether anyone asked for the bounds since the last frame, in which case the next one is likely to ask too. */
  private wantsBounds = false;

  constructor(private readonly store: ObjectStore) {
    this.blockBounds = store.heap.allocate(Float32Array, 0);
  }

  /** Around the bounding spheres of all that is drawn, as of the last update. */
  get bounds(): Readonly<Box> {
    this.wantsBounds = true;
    if (this.boxVersion === this.version) return this.box;
    const { blockCount } = this.store;
    boxBlocks({ first: 0, end: blockCount }, this.boundsData(), this.store);
    const { blockBounds } = this;
    this.box = emptyBox();
    for (let at = 0; at < BLOCK_BOUNDS_SIZE * blockCount; at += BLOCK_BOUNDS_SIZE) {
      if (!(blockBounds[at] <= blockBounds[at + 4])) continue;
      growBox(this.box, blockBounds[at], blockBounds[at + 1], blockBounds[at + 2]);
      growBox(this.box, blockBounds[at + 4], blockBounds[at + 5], blockBounds[at + 6]);
    }
    this.boxVersion = this.version;
    return this.box;
  }

  update(jobs: JobPool, arena: FrameArena): Pending {
    const { store } = this;
    if (!store.hasChanges) return;
    const compose = ({ rows, count }: { rows?: Int32Array; count: number }): Pending => {
      const grain = rows || count > ROOTS_WORTH_A_THREAD ? ROW_GRAIN : Infinity;
      return jobs.run(composeTransforms, count, this.transformData(rows), { grain, arena, isBuiltIn: true });
    };
    const measure = (): Pending => {
      const { wantsBounds } = this;
      this.finish();
      this.wantsBounds = false;
      if (!wantsBounds || store.blockCount <= BLOCK_GRAIN) return;
      return jobs.run(measureBlocks, store.blockCount, this.boundsData(), { grain: BLOCK_GRAIN, arena });
    };
    const pending = inTurn([{ count: store.rowCount }, ...store.depths.levels], compose);
    return pending ? pending.then(measure) : measure();
  }

  /** The same on this thread alone, for a question asked between frames. During a frame it does nothing. */
  updateNow(): void {
    const { store } = this;
    if (!store.hasChanges || store.gate.isLocked) return;
    composeRows({ first: 0, end: store.rowCount }, this.transformData(undefined), store);
    for (const { rows, count } of store.depths.levels)
      composeRows({ first: 0, end: count }, this.transformData(rows), store);
    this.finish();
  }

  dispose(): void {
    this.store.heap.free(this.blockBounds);
  }

  private finish(): void {
    this.store.columns.changed.fill(0, 0, this.store.rowCount);
    this.store.hasChanges = false;
    this.version++;
  }

  private transformData(rows: Int32Array | undefined): number[] {
    const { columns, parts, staleBlocks } = this.store;
    return composeArguments(rows, columns, parts.spheres, staleBlocks);
  }

  private boundsData(): number[] {
    const { heap, columns, staleBlocks, blockCount } = this.store;
    this.blockBounds = withRoomFor(heap, this.blockBounds, BLOCK_BOUNDS_SIZE * blockCount);
    return boxArguments(columns, staleBlocks, this.blockBounds);
  }
}
