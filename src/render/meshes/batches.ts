import type { DrawPacket } from '../drawing/draw-packet.js';
import type { DrawPackets } from '../drawing/draw-packets.js';
import type { GeometryPage, GeometrySlot } from '../geometry/geometry-pool.js';
import type { MaterialBucket } from '../materials/material-buckets.js';
import type { Part } from '../scene/part-table.js';
import type { ObjectTables } from './object-tables.js';

/**
 * A merged draw has no index buffer, so it runs the vertex shader three times a triangle where an indexed one reuses
 * vertices. Up to this many indices that costs less than a draw call of the geometry's own.
 */
const MOST_MERGED_INDICES = 384;
const DEFORMED = { deformed: true };

/** The parts that one packet draws. */
export interface Batch {
  readonly key: string;
  readonly bucket: MaterialBucket;
  readonly page: GeometryPage;
  /** Undefined if its material draws in no list. */
  readonly packet: DrawPacket | undefined;
  users: number;
}

/** Whether the part is drawn along with other small geometries, by a shader that reads the indices itself. */
export function canMerge(part: Part, { data }: GeometrySlot, isPopular: boolean): boolean {
  return !isPopular && !part.isDeformed && data.topology === 'triangle-list' && data.drawCount <= MOST_MERGED_INDICES;
}

/** Rounds up to four significant bits of triangles, which wastes at most an eighth. */
function mergedCount(indexCount: number): number {
  const step = 1 << Math.max(28 - Math.clz32(indexCount / 3), 0);
  return 3 * step * Math.ceil(indexCount / 3 / step);
}

/** A scene's mesh packets. Parts share one unless they differ in pipeline, textures, page or, if not merged, geometry. */
export class Batches {
  private readonly byBucket = new Map<MaterialBucket, Map<string, Batch>>();

  constructor(
    private readonly packets: DrawPackets,
    private readonly tables: ObjectTables,
  ) {}

  join(part: Part, slot: GeometrySlot, bucket: MaterialBucket, isMerged: boolean): Batch {
    const { data, page, layout, start } = slot;
    const count = isMerged ? mergedCount(data.drawCount) : data.drawCount;
    const key = `${page.id} ${isMerged ? -count : slot.id} ${part.castsShadow} ${part.isDeformed}`;
    const batches = this.byBucket.get(bucket) ?? new Map<string, Batch>();
    let batch = batches.get(key);
    if (!batch) {
      const isIndexed = !isMerged && data.indices !== undefined;
      const packet = this.packets.create({
        items: bucket.items
          .filter(({ drawList }) => part.castsShadow || drawList !== 'shadow')
          .map(({ drawList, sortKey, stateId }) => ({
            drawList,
            sortKey,
            stateId: stateId(data.topology),
            systemOptions: part.isDeformed ? DEFORMED : undefined,
          })),
        count,
        first: isIndexed ? start + layout.indexStart : 0,
        indexBuffer: isIndexed ? page.buffer : undefined,
        bindGroups: [undefined, this.tables.groupFor(page).handle, bucket.bindGroup.handle],
        family: bucket.id,
      });
      batch = { key, bucket, page, packet, users: 0 };
      this.byBucket.set(bucket, batches.set(key, batch));
    }
    batch.users++;
    return batch;
  }

  leave(batch: Batch): void {
    if (--batch.users > 0) return;
    batch.packet?.dispose();
    const batches = this.byBucket.get(batch.bucket);
    batches?.delete(batch.key);
    if (batches?.size === 0) this.byBucket.delete(batch.bucket);
  }

  /** Points every packet at the tables' current bind groups. */
  rebind(): void {
    for (const batches of this.byBucket.values()) {
      for (const { packet, page } of batches.values()) packet?.setBindGroup(1, this.tables.groupFor(page).handle);
    }
  }
}
