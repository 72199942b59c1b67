import { fail } from '../../shared/errors.js';
import type { Heap, SharedArray, SharedArrayType } from '../../shared/heap.js';
import { resized } from '../../shared/resize.js';
import type { Geometry } from '../geometry/geometry.js';
import { DepthLevels } from './depth-levels.js';
import { EditGate } from './edit-gate.js';
import { BLOCK_SHIFT, type Columns, Flag, LINK_SIZE, WORLD_SIZE } from './jobs/columns.js';
import { PartTable } from './part-table.js';
import { PoseTable } from './pose-table.js';
import type { SceneObject } from './scene-object.js';

/** Their world matrices fill the 128 MiB that every device can bind. */
export const MAX_OBJECTS = 2_796_160;
/** Small, since spare rows count towards what an object costs. */
const GROWTH = 1.25;
const BLOCK_ROWS = 1 << BLOCK_SHIFT;

const COLUMNS: Record<keyof Columns, readonly [type: SharedArrayType<SharedArray>, size: number, flag?: number]> = {
  worlds: [Float32Array, WORLD_SIZE],
  spheres: [Float32Array, 4],
  rotations: [Float32Array, 4],
  positions: [Float32Array, 3],
  scales: [Float32Array, 3],
  links: [Uint32Array, LINK_SIZE],
  parents: [Int32Array, 1],
  flags: [Int32Array, 1],
  states: [Int32Array, 1],
  changed: [Uint8Array, 1],
  localMatrices: [Float32Array, WORLD_SIZE, Flag.ownMatrix],
  localSpheres: [Float32Array, 4, Flag.ownSphere],
  levelRanges: [Float32Array, 2, Flag.level],
};

export type TransformColumn = 'positions' | 'rotations' | 'scales';

/**
 * A scene's objects as rows of shared arrays. A `SceneObject` holds the truth about its place in the hierarchy and its
 * look, and `sync` copies that into its row whenever the gate allows. Main thread only.
 */
export class ObjectStore {
  readonly gate = new EditGate();
  readonly columns: Columns;
  readonly parts: PartTable;
  readonly poses: PoseTable;
  readonly depths: DepthLevels;
  /** By row. */
  readonly objects: (SceneObject | undefined)[] = [];
  /** The rows that the columns hold. Some may be free. */
  rowCount = 0;
  objectCount = 0;
  /** A multiple of the block size. */
  capacity = 0;
  /** `Stale` bits for each block of rows. */
  staleBlocks: Uint8Array;
  /** For each block, whether its links must be uploaded. */
  staleLinks: Uint8Array;
  hasStaleLinks = false;
  /** Whether any row may be marked as changed. Whoever lets a job mark rows sets it. */
  hasChanges = false;
  /** Transforms that were set while the gate was locked. */
  readonly staged = new Map<SceneObject, Partial<Record<TransformColumn, number[]>>>();
  /** Hears of each row whose flags, parent or part may have changed. The gate is open. */
  onRowWritten: ((row: number) => void) | undefined;
  private readonly freeRows: number[] = [];
  /** The flags whose optional columns exist. */
  private optionalFlags = 0;

  constructor(readonly heap: Heap) {
    const empty = Object.entries(COLUMNS).map(([name, [type]]) => [name, heap.allocate(type, 0)]);
    this.columns = Object.fromEntries(empty) as unknown as Columns;
    this.staleBlocks = heap.allocate(Uint8Array, 0);
    this.staleLinks = heap.allocate(Uint8Array, 0);
    this.parts = new PartTable(heap, this);
    this.poses = new PoseTable(heap);
    this.depths = new DepthLevels(heap);
  }

  get blockCount(): number {
    return Math.ceil(this.rowCount / BLOCK_ROWS);
  }

  /** Makes sure that so many more objects can be added, or throws. */
  reserve(count: number): void {
    const rows = this.objects.length + Math.max(count - this.freeRows.length, 0);
    if (rows > MAX_OBJECTS) fail('limit-exceeded', `a scene holds at most ${MAX_OBJECTS} objects`);
    if (rows > this.capacity) this.gate.whenEditable(() => this.grow(rows));
  }

  takeRow(): number {
    this.reserve(1);
    this.objectCount++;
    return this.freeRows.pop() ?? this.objects.push(undefined) - 1;
  }

  /** Copies the object's state into its row, now or when the frame lets go. */
  sync(object: SceneObject): void {
    this.gate.whenEditable(() => {
      if (!object.isRemoved) this.writeRow(object);
    });
  }

  /** Empties the row of an object that was removed. */
  freeRow(row: number): void {
    this.objectCount--;
    this.gate.whenEditable(() => {
      const { flags, parents } = this.columns;
      this.objects[row] = undefined;
      this.depths.place(row, 0);
      this.link(row, 0, 0, 0);
      flags[row] = 0;
      parents[row] = -1;
      this.touch(row);
      this.freeRows.push(row);
    });
  }

  /** Holds back a transform that is set while the gate is locked, or while an earlier one is held back. */
  stage(object: SceneObject, column: TransformColumn, values: number[]): void {
    const staged = this.staged.get(object);
    if (staged) {
      staged[column] = values;
      return;
    }
    this.staged.set(object, { [column]: values });
    this.gate.whenEditable(() => {
      for (const [name, held] of Object.entries(this.staged.get(object) ?? {})) {
        this.columns[name as TransformColumn].set(held, object.index * held.length);
      }
      this.staged.delete(object);
      this.touch(object.index);
    });
  }

  geometryChanged(geometry: Geometry): void {
    this.gate.whenEditable(() => {
      const ids = new Set(this.parts.refresh(geometry).map(({ id }) => id));
      const { links } = this.columns;
      for (let row = 0; row < this.rowCount; row++) if (ids.has(links[row * LINK_SIZE])) this.touch(row);
    });
  }

  dispose(): void {
    for (const array of [...Object.values(this.columns), this.staleBlocks, this.staleLinks]) this.heap.free(array);
    this.parts.dispose();
    this.poses.dispose();
    this.depths.dispose();
  }

  private touch(row: number): void {
    this.columns.changed[row] = 1;
    this.hasChanges = true;
  }

  private writeRow(object: SceneObject): void {
    const { index: row, parent, details, flags } = object;
    const needed = flags & (Flag.ownMatrix | Flag.ownSphere | Flag.level) & ~this.optionalFlags;
    if (needed !== 0) {
      this.resizeColumns(this.capacity, this.optionalFlags | needed);
      this.optionalFlags |= needed;
    }
    this.depths.place(row, object.depth);
    if (object.part) object.part = this.parts.acquire(object.part);
    this.link(row, object.part?.id ?? 0, details?.palette ?? 0, details?.morphWeights ?? 0);
    this.columns.flags[row] = flags;
    this.columns.parents[row] = parent?.index ?? -1;
    if (details?.levelRange) this.columns.levelRanges.set(details.levelRange, 2 * row);
    this.rowCount = Math.max(this.rowCount, row + 1);
    this.touch(row);
    this.onRowWritten?.(row);
  }

  /** Takes over one count of `part`. */
  private link(row: number, part: number, palette: number, morphWeights: number): void {
    const { links } = this.columns;
    const at = row * LINK_SIZE;
    if (links[at] > 0) this.parts.release(links[at]);
    if (links[at] === part && links[at + 1] === palette && links[at + 2] === morphWeights) return;
    links[at] = part;
    links[at + 1] = palette;
    links[at + 2] = morphWeights;
    this.staleLinks[row >> BLOCK_SHIFT] = 1;
    this.hasStaleLinks = true;
  }

  private grow(rows: number): void {
    if (rows <= this.capacity) return;
    const blocks = Math.ceil(Math.min(Math.max(rows, this.capacity * GROWTH), MAX_OBJECTS) / BLOCK_ROWS);
    this.resizeColumns(blocks * BLOCK_ROWS, this.optionalFlags);
    for (const name of ['staleBlocks', 'staleLinks'] as const) {
      if (this[name].length < blocks) this[name] = resized(this.heap, this[name], blocks);
    }
    this.capacity = blocks * BLOCK_ROWS;
  }

  /** One column at a time, so that each can reuse the memory that the one before gave up. */
  private resizeColumns(capacity: number, optionalFlags: number): void {
    const columns: Record<keyof Columns, SharedArray> = this.columns;
    for (const name of Object.keys(COLUMNS) as (keyof Columns)[]) {
      const [, size, flag] = COLUMNS[name];
      if (flag !== undefined && !(flag & optionalFlags)) continue;
      if (columns[name].length < capacity * size) columns[name] = resized(this.heap, columns[name], capacity * size);
    }
  }
}
