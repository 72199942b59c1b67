import type { Pending } from '../../shared/in-turn.js';
import { withRoomFor } from '../../shared/resize.js';
import type { DeviceResources } from '../device-resources.js';
import { sortLists } from '../drawing/jobs/sort-lists.js';
import type { RenderFrame } from '../frame.js';
import type { GeometrySlot } from '../geometry/geometry-pool.js';
import type { MaterialBinding } from '../materials/material-system.js';
import type { Part } from '../scene/part-table.js';
import type { Scene } from '../scene/scene.js';
import { type Batch, Batches, canMerge } from './batches.js';
import { describeForCulling } from './cull-view.js';
import { type CullData, cullArguments, cullMeshes } from './jobs/cull.js';
import { ObjectTables } from './object-tables.js';

/** In rows times views. Up to the first takes some 100 µs to cull, which is about what it costs to wake a thread. */
const WORTH_A_THREAD = 32768;
const CULL_GRAIN = 8192;
/** With fewer objects than this, sorting all lists takes less time than waking a thread. */
const OBJECTS_WORTH_A_SORTER = 4096;

/** A part as the GPU has it. */
interface Resident {
  readonly part: Part;
  readonly slot: GeometrySlot;
  readonly binding: MaterialBinding;
  batch: Batch | undefined;
}

/** Turns a scene's objects into packets in its views. Every scene has one, which runs after its feature processors. */
export class MeshProcessor {
  private readonly tables: ObjectTables;
  private readonly batches: Batches;
  /** By part id. */
  private readonly residents: (Resident | undefined)[] = [];
  private readonly unbatched = new Set<number>();
  /** Each part's packet, or -1. */
  private packets: Int32Array;
  private bucketChanges = 0;

  constructor(
    private readonly scene: Scene,
    readonly resources: DeviceResources,
  ) {
    const { heap, parts } = scene.store;
    this.tables = new ObjectTables(resources.storageBuffers);
    this.batches = new Batches(scene.drawPackets, this.tables);
    this.packets = heap.allocate(Int32Array, 64);
    for (const id of parts.parts.keys()) parts.stale.add(id);
  }

  /** Brings geometries and materials up to date on the GPU. It comes before `cullAndSort`. */
  admit(frame: RenderFrame): Pending {
    this.scene.store.gate.opened(() => this.admitParts());
    return this.resources.materials.update({ wait: frame.waitForResources });
  }

  /** Culls for every view and uploads what moved, and then sorts the views' lists, to which nobody adds later. */
  cullAndSort(frame: RenderFrame): Pending {
    const { store, transforms, drawPackets, pipelineSet } = this.scene;
    const { rowCount } = store;
    store.gate.opened(() => this.batchParts());

    const { arena, runtime } = frame;
    const views = frame.views.map((view) => describeForCulling(view, arena, pipelineSet.levelOrigin));
    const sorting = { packets: drawPackets.arrays, lists: frame.views.flatMap((view) => view.drawLists.requests) };
    const data: CullData = { addresses: cullArguments(store.columns, this.packets), views };
    const isShared = rowCount * views.length > WORTH_A_THREAD;
    if (isShared && sorting.lists.length === 1 && runtime.jobs.workers > 0) {
      // One list is no work to share, but a worker can sort it while the upload goes on.
      data.finale = { ...sorting, rowsLeft: arena.allocate(4) >> 2 };
      arena.heap.i32[data.finale.rowsLeft] = rowCount;
    }
    const meanwhile = (): void => {
      if (this.tables.upload(store, transforms.version)) store.gate.opened(() => this.batches.rebind());
    };
    const sort = (): Pending => {
      if (data.finale) return;
      const grain = store.objectCount < OBJECTS_WORTH_A_SORTER ? Infinity : 1;
      return runtime.jobs.run(sortLists, sorting.lists.length, sorting, { grain, arena, isBuiltIn: true });
    };
    const grain = isShared ? Math.ceil(CULL_GRAIN / views.length) : Infinity;
    const culling = runtime.jobs.run(cullMeshes, rowCount, data, { grain, arena, meanwhile, isBuiltIn: true });
    return culling ? culling.then(sort) : sort();
  }

  dispose(): void {
    for (const id of this.residents.keys()) this.evict(id);
    this.resources.flush();
    this.tables.dispose();
    this.scene.store.heap.free(this.packets);
  }

  /** Gives new and changed parts their geometry and material on the GPU, and takes them from parts that have gone. */
  private admitParts(): void {
    const { geometries, materials } = this.resources;
    const { heap, parts: table } = this.scene.store;
    if (table.stale.size === 0) return;
    this.packets = withRoomFor(heap, this.packets, table.parts.length);
    let expectedWords = 0;
    for (const data of new Set(Array.from(table.stale, (id) => table.parts[id]?.geometry.checked))) {
      if (data) expectedWords += geometries.wordsNeededFor(data);
    }
    try {
      for (const id of table.stale) {
        const part = table.parts[id];
        const data = part?.geometry.checked;
        const before = this.residents[id];
        if (before?.part !== part || before?.slot.data !== data) this.evict(id);
        this.packets[id] = -1;
        if (!this.residents[id] && part && data?.drawCount && !part.material.isDisposed) {
          const slot = geometries.acquire(data, expectedWords);
          try {
            this.residents[id] = { part, slot, binding: materials.acquire(part.material), batch: undefined };
          } catch (error) {
            geometries.release(slot);
            throw error;
          }
        }
        this.unbatched.add(id);
        table.stale.delete(id);
      }
    } finally {
      geometries.flush();
    }
  }

  private batchParts(): void {
    const { bucketChanges } = this.resources.materials;
    if (bucketChanges !== this.bucketChanges) {
      for (const [id, resident] of this.residents.entries()) {
        if (resident && resident.batch?.bucket !== resident.binding.bucket) this.unbatched.add(id);
      }
      this.bucketChanges = bucketChanges;
    }
    for (const id of this.unbatched) {
      const resident = this.residents[id];
      if (resident) {
        const { part, slot, binding, batch } = resident;
        const isMerged = canMerge(part, slot, this.scene.store.parts.geometries.get(part.geometry)?.isPopular ?? false);
        resident.batch = this.batches.join(part, slot, binding.bucket, isMerged);
        if (batch) this.batches.leave(batch);
        this.tables.writePart(part, slot, binding.row, isMerged);
        this.packets[id] = resident.batch.packet?.id ?? -1;
      }
      this.unbatched.delete(id);
    }
  }

  private evict(id: number): void {
    const resident = this.residents[id];
    if (!resident) return;
    if (resident.batch) this.batches.leave(resident.batch);
    this.resources.geometries.release(resident.slot);
    this.resources.materials.release(resident.binding);
    this.residents[id] = undefined;
  }
}
