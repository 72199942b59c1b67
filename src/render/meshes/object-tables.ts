import type { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { BindGroup } from '../../rhi/pipelines/bind-group.js';
import type { GeometryPage, GeometrySlot } from '../geometry/geometry-pool.js';
import { BLOCK_SHIFT, LINK_SIZE, Stale, WORLD_SIZE } from '../scene/jobs/columns.js';
import type { ObjectStore } from '../scene/object-store.js';
import type { Part } from '../scene/part-table.js';
import { POSE_BLOCK_SHIFT } from '../scene/pose-table.js';
import { GpuTable } from './gpu-table.js';
import { OBJECT_GROUP_ENTRIES } from './mesh-module.js';

/** The size of `MeshPart` in mesh.wgsl, and its flags. */
const PART_WORDS = 8;
const RECEIVES_SHADOWS = 1;
const POINTS_OR_LINES = 2;
const PULLS_INDICES = 4;

/** The buffers that `meshVertex` reads for one scene, and their bind group for each geometry page. Main thread only. */
export class ObjectTables {
  private readonly worlds: GpuTable;
  private readonly links: GpuTable;
  private readonly parts: GpuTable;
  private readonly poses: GpuTable;
  private partWords = new Uint32Array(PART_WORDS << BLOCK_SHIFT);
  private staleParts = new Uint8Array(1);
  private hasStaleParts = false;
  private uploadedVersion = -1;
  private readonly groups = new Map<GeometryPage, BindGroup>();

  constructor(private readonly pool: BufferPool) {
    this.worlds = new GpuTable(pool, 'world matrices', WORLD_SIZE << BLOCK_SHIFT);
    this.links = new GpuTable(pool, 'object links', LINK_SIZE << BLOCK_SHIFT);
    this.parts = new GpuTable(pool, 'mesh parts', PART_WORDS << BLOCK_SHIFT);
    this.poses = new GpuTable(pool, 'poses', 1 << POSE_BLOCK_SHIFT);
  }

  writePart(part: Part, { data, layout, start }: GeometrySlot, materialRow: number, isMerged: boolean): void {
    const block = part.id >> BLOCK_SHIFT;
    if (block >= this.staleParts.length) {
      const [words, stale] = [new Uint32Array((2 * block * PART_WORDS) << BLOCK_SHIFT), new Uint8Array(2 * block)];
      words.set(this.partWords);
      stale.set(this.staleParts);
      [this.partWords, this.staleParts] = [words, stale];
    }
    const flags =
      (part.receivesShadow ? RECEIVES_SHADOWS : 0) |
      (data.topology === 'triangle-list' ? 0 : POINTS_OR_LINES) |
      (isMerged && data.indices ? PULLS_INDICES : 0);
    const row = [
      start,
      layout.attributes | (layout.stride << 8) | (flags << 16),
      start + layout.indexStart,
      (isMerged ? data.drawCount : data.vertexCount) - 1,
      materialRow,
      start + layout.morphStart,
      layout.morphCount | (layout.morphStride << 16),
      data.vertexCount,
    ];
    this.partWords.set(row, part.id * PART_WORDS);
    this.staleParts[block] = 1;
    this.hasStaleParts = true;
  }

  /** Makes the buffers large enough, and uploads what changed. True if the bind groups must be asked for again. */
  upload(store: ObjectStore, transformVersion: number): boolean {
    const { columns, rowCount, poses } = store;
    const isFirst = this.uploadedVersion < 0;
    if (isFirst) for (const blocks of [store.staleBlocks, store.staleLinks, poses.staleBlocks]) blocks.fill(Stale.all);
    const grew = [
      transformVersion !== this.uploadedVersion &&
        this.worlds.upload(columns.worlds, rowCount * WORLD_SIZE, store.staleBlocks, Stale.upload),
      (isFirst || store.hasStaleLinks) && this.links.upload(columns.links, rowCount * LINK_SIZE, store.staleLinks),
      this.hasStaleParts && this.parts.upload(this.partWords, this.partWords.length, this.staleParts),
      (isFirst || poses.isStale) && this.poses.upload(poses.values, poses.end, poses.staleBlocks),
    ].includes(true);
    this.uploadedVersion = transformVersion;
    store.hasStaleLinks = this.hasStaleParts = poses.isStale = false;
    for (const [page, group] of this.groups) {
      if (!grew && !page.buffer.isDisposed) continue;
      group.dispose();
      this.groups.delete(page);
    }
    return grew;
  }

  groupFor(page: GeometryPage): BindGroup {
    let group = this.groups.get(page);
    if (!group) {
      const { rhi } = this.pool;
      const tables = [this.worlds, this.links, this.parts, page, this.poses];
      const entries = tables.map(({ buffer }, binding) => ({ binding, resource: buffer }));
      group = rhi.createBindGroup(rhi.bindGroupLayout(OBJECT_GROUP_ENTRIES), entries, 'objects');
      this.groups.set(page, group);
    }
    return group;
  }

  dispose(): void {
    for (const group of this.groups.values()) group.dispose();
    for (const { buffer } of [this.worlds, this.links, this.parts, this.poses]) buffer.dispose();
  }
}
