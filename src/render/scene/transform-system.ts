import type { FrameArena } from '../../shared/arena.js';
import { withRoomFor } from '../../shared/resize.js';
import type { JobPool } from '../../workers/job-pool.js';
import { type Box, emptyBox, growBox } from './box.js';
import { type BoundsData, boxBlocks, measureBlocks } from './jobs/block-bounds.js';
import { composeRows, composeTransforms, type TransformData } from './jobs/transforms.js';
import type { ObjectStore } from './object-store.js';

/** Some 50 µs of work, which is about what it costs to wake a thread. */
const ROW_GRAIN = 2048;
const BLOCK_GRAIN = 256;

/** Brings a scene's world matrices and bounds up to date. Main thread. */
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
    boxBlocks(0, blockCount, this.boundsData());
    const { blockBounds } = this;
    this.box = emptyBox();
    for (let at = 0; at < 6 * blockCount; at += 6) {
      if (!(blockBounds[at] <= blockBounds[at + 3])) continue;
      growBox(this.box, blockBounds[at], blockBounds[at + 1], blockBounds[at + 2]);
      growBox(this.box, blockBounds[at + 3], blockBounds[at + 4], blockBounds[at + 5]);
    }
    this.boxVersion = this.version;
    return this.box;
  }

  async update(jobs: JobPool, arena: FrameArena): Promise<void> {
    const { store } = this;
    if (!store.hasChanges) return;
    const options = { grain: ROW_GRAIN, arena };
    await jobs.parallelFor(composeTransforms, store.rowCount, this.transformData(undefined), options);
    for (const { rows, count } of store.depths.levels) {
      await jobs.parallelFor(composeTransforms, count, this.transformData(rows), options);
    }
    this.finish();
    if (this.wantsBounds && store.blockCount > BLOCK_GRAIN) {
      await jobs.parallelFor(measureBlocks, store.blockCount, this.boundsData(), { grain: BLOCK_GRAIN, arena });
    }
    this.wantsBounds = false;
  }

  /** The same on this thread alone, for a question asked between frames. During a frame it does nothing. */
  updateNow(): void {
    const { store } = this;
    if (!store.hasChanges || store.gate.isLocked) return;
    composeRows(0, store.rowCount, this.transformData(undefined));
    for (const { rows, count } of store.depths.levels) composeRows(0, count, this.transformData(rows));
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

  private transformData(rows: Int32Array | undefined): TransformData {
    const { columns, parts, staleBlocks } = this.store;
    return { columns, partSpheres: parts.spheres, staleBlocks, rows };
  }

  private boundsData(): BoundsData {
    const { heap, columns, staleBlocks, blockCount } = this.store;
    this.blockBounds = withRoomFor(heap, this.blockBounds, 6 * blockCount);
    return { spheres: columns.spheres, states: columns.states, staleBlocks, blockBounds: this.blockBounds };
  }
}
