import { rangeJob } from '../../../shared/jobs.js';
import { BLOCK_SHIFT, Flag, Stale } from './columns.js';

export interface BoundsData {
  spheres: Float32Array;
  states: Int32Array;
  staleBlocks: Uint8Array;
  /** For each block, the least and then the greatest x, y and z. */
  blockBounds: Float32Array;
}

/** Boxes the drawn rows of each block in the range that has changed. */
export function boxBlocks(first: number, end: number, { spheres, states, staleBlocks, blockBounds }: BoundsData): void {
  for (let block = first; block < end; block++) {
    if ((staleBlocks[block] & Stale.bounds) === 0) continue;
    staleBlocks[block] &= ~Stale.bounds;
    let [minX, minY, minZ] = [Infinity, Infinity, Infinity];
    let [maxX, maxY, maxZ] = [-Infinity, -Infinity, -Infinity];
    for (let row = block << BLOCK_SHIFT; row < (block + 1) << BLOCK_SHIFT; row++) {
      if ((states[row] & Flag.drawn) === 0) continue;
      const x = spheres[row * 4];
      const y = spheres[row * 4 + 1];
      const z = spheres[row * 4 + 2];
      const radius = spheres[row * 4 + 3];
      if (x - radius < minX) minX = x - radius;
      if (y - radius < minY) minY = y - radius;
      if (z - radius < minZ) minZ = z - radius;
      if (x + radius > maxX) maxX = x + radius;
      if (y + radius > maxY) maxY = y + radius;
      if (z + radius > maxZ) maxZ = z + radius;
    }
    blockBounds[block * 6] = minX;
    blockBounds[block * 6 + 1] = minY;
    blockBounds[block * 6 + 2] = minZ;
    blockBounds[block * 6 + 3] = maxX;
    blockBounds[block * 6 + 4] = maxY;
    blockBounds[block * 6 + 5] = maxZ;
  }
}

export const measureBlocks = rangeJob<BoundsData>('heddle/block-bounds', ({ first, end }, data) =>
  boxBlocks(first, end, data),
);
