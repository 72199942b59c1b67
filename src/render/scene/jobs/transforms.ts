import type { HeapView } from '../../../shared/heap-view.js';
import { type Range, rangeJob } from '../../../shared/jobs.js';
import { kernelsOf } from '../../../shared/kernels.js';
import type { Columns } from './columns.js';
import hex from './transforms.as';

type Kernel = (...numbers: number[]) => void;
const kernels = /* @__PURE__ */ kernelsOf<{ compose: Kernel; box: Kernel }>(hex);

/** The floats of one block's bounds. */
export const BLOCK_BOUNDS_SIZE = 8;

/** What `compose` in transforms.as takes after its range. `rows` are those of one depth, or undefined for the top. */
export function composeArguments(
  rows: Int32Array | undefined,
  columns: Columns,
  partSpheres: Float32Array,
  staleBlocks: Uint8Array,
): number[] {
  const { positions, rotations, scales, changed, parents, flags, links, worlds, spheres, states } = columns;
  const arrays = [positions, rotations, scales, changed, parents, flags, links, worlds, spheres, states];
  return [rows, ...arrays, columns.localMatrices, columns.localSpheres, partSpheres, staleBlocks].map(
    (array) => array?.byteOffset ?? 0,
  );
}

/** What `box` takes after its range. */
export function boxArguments(
  { spheres, states }: Columns,
  staleBlocks: Uint8Array,
  blockBounds: Float32Array,
): number[] {
  return [spheres.byteOffset, states.byteOffset, staleBlocks.byteOffset, blockBounds.byteOffset];
}

export function composeRows({ first, end }: Range, addresses: number[], { heap }: { heap: HeapView }): void {
  kernels(heap).compose(first, end, ...addresses);
}

export function boxBlocks({ first, end }: Range, addresses: number[], { heap }: { heap: HeapView }): void {
  kernels(heap).box(first, end, ...addresses);
}

export const composeTransforms = /* @__PURE__ */ rangeJob<number[]>('heddle/transforms', composeRows);
export const measureBlocks = /* @__PURE__ */ rangeJob<number[]>('heddle/block-bounds', boxBlocks);
