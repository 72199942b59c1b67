import { ImagePool, ImageUsage, StreamingImagePool } from 'heddle/graph';
import { expect, test, vi } from 'vitest';
import { codeOf, failure } from '../support/errors.js';
import { useGpu } from '../support/gpu.js';
import { pattern, probe, refuseNextAllocation } from './support.js';

const gpu = useGpu();
const MIB = 1 << 20;
const square = (width: number) =>
  ({ width, height: width, mipLevels: Math.log2(width) + 1, format: 'rgba8unorm' }) as const;
/** Square levels, each filled with its own width. */
const mips = (...widths: number[]) => widths.map((width) => new Uint8Array(width * width * 4).fill(width));
/** A 2048-wide image of two levels: 16 MiB above a tail of 4. */
const large = (pool) => pool.createImage({ ...square(2048), mipLevels: 2 }, mips(1024));

test('a shader sees the tail first, then finer mips, then coarser ones again, through one bind group', async () => {
  const pool = new StreamingImagePool(gpu.rhi);
  const image = pool.createImage(square(16), mips(2, 1));
  const see = probe(gpu.rhi, image);
  expect(image).toMatchObject({ isStreamable: true, residentMipLevel: 3, width: 16 });
  expect(await see()).toEqual({ width: 2, levels: 2, texel: [2, 2, 2, 2] });

  await pool.expandImage(image, mips(8, 4));
  expect([image.residentMipLevel, image.view().isStale]).toEqual([1, true]);
  expect(await see()).toEqual({ width: 8, levels: 4, texel: [8, 8, 8, 8] });
  expect(await image.read({ mipLevel: 3 })).toEqual(mips(2)[0]);

  const destroy = vi.spyOn(image.native, 'destroy');
  pool.trimImage(image, 2);
  expect(await see()).toEqual({ width: 4, levels: 3, texel: [4, 4, 4, 4] });
  expect([destroy.mock.calls.length, pool.memoryUsage.reservedBytes]).toEqual([1, 84]);
  expect((await failure(image.read({ mipLevel: 1 }))).code).toBe('invalid-argument');

  const { version } = image;
  pool.trimImage(image, 1);
  expect([image.residentMipLevel, image.version]).toEqual([2, version]);
});

test('a compressed array streams from a tail smaller than a block', async ({ skip }) => {
  skip(!gpu.rhi.devices[0].features.has('texture-compression-bc'));
  const pool = new StreamingImagePool(gpu.rhi);
  const image = pool.createImage({ ...square(8), format: 'bc1-rgba-unorm', arraySize: 2 }, [pattern(16, 3)]);
  expect(pool.memoryUsage).toMatchObject({ usedBytes: 16, reservedBytes: 48 });
  expect(await probe(gpu.rhi, image)()).toMatchObject({ width: 1, levels: 1 });
  await pool.expandImage(image, [pattern(64), pattern(16, 1), pattern(16, 2)]);
  const levels = await Promise.all([0, 1, 2, 3].map((mipLevel) => image.read({ mipLevel, arrayLayerCount: 2 })));
  expect(levels).toEqual([pattern(64), pattern(16, 1), pattern(16, 2), pattern(16, 3)]);
});

test.each([
  ['no tail', {}, []],
  ['more tails than levels', {}, mips(4, 2, 1)],
  ['a tail of the wrong size', {}, mips(2)],
  ['a render target', { usage: ImageUsage.RENDER_ATTACHMENT }, mips(1)],
  ['a storage image', { usage: ImageUsage.STORAGE_BINDING }, mips(1)],
  ['a depth image', { format: 'depth32float' }, mips(1)],
])('%s is refused', (_, descriptor, tail) => {
  const pool = new StreamingImagePool(gpu.rhi);
  expect(codeOf(() => pool.createImage({ ...square(2), ...descriptor }, tail))).toBe('invalid-argument');
  expect([pool.resources.size, pool.memoryUsage.reservedBytes]).toEqual([0, 0]);
});

test('too many mips, wrong sizes and foreign images are refused, and change nothing', async () => {
  const pool = new StreamingImagePool(gpu.rhi);
  const image = pool.createImage(square(2), mips(1));
  const foreign = new ImagePool(gpu.rhi).createImage(square(2));
  for (const action of [
    () => pool.expandImage(image, mips(4, 2)),
    () => pool.expandImage(image, mips(4)),
    () => pool.expandImage(foreign, mips(2)),
    () => pool.trimImage(null, 1),
    () => pool.trimImage(image, 2),
    () => pool.setMemoryBudget(16 * MIB - 1),
    () => new StreamingImagePool(gpu.rhi, { budgetInBytes: 1 }),
  ]) {
    expect((await failure(action)).code).toBe('invalid-argument');
  }
  expect([image.residentMipLevel, image.version, pool.memoryUsage.budgetInBytes]).toEqual([1, 0, 0]);
});

test('going over the budget fails, unless the low-memory callback makes room', async () => {
  const pool = new StreamingImagePool(gpu.rhi, { budgetInBytes: 22 * MIB });
  const [kept, spare] = [large(pool), large(pool)];
  expect((await failure(pool.expandImage(kept, mips(2048)))).code).toBe('out-of-memory');
  expect([kept.residentMipLevel, pool.memoryUsage.reservedBytes]).toEqual([1, 8 * MIB]);
  pool.onLowMemory = vi.fn(() => spare.dispose());
  await pool.expandImage(kept, mips(2048));
  expect(pool.onLowMemory).toHaveBeenCalledExactlyOnceWith(2 * MIB);
  expect(pool.memoryUsage.reservedBytes).toBe(20 * MIB);
  pool.dispose();
});

test('a lowered budget evicts from the largest image, and never from tails', async () => {
  const pool = new StreamingImagePool(gpu.rhi);
  const [big, small] = [large(pool), pool.createImage(square(2), mips(1))];
  await Promise.all([pool.expandImage(big, mips(2048)), pool.expandImage(small, mips(2))]);
  const others = [1, 2, 3].map(() => large(pool));
  expect([codeOf(() => pool.setMemoryBudget(16 * MIB)), big.residentMipLevel]).toEqual(['out-of-memory', 0]);
  others[0].dispose();
  pool.setMemoryBudget(16 * MIB);
  expect([big.native.width, small.native.width, pool.memoryUsage.reservedBytes]).toEqual([1024, 2, 12 * MIB + 20]);
  pool.dispose();
});

test('an image keeps what it had if the GPU has no memory for more', async () => {
  const pool = new StreamingImagePool(gpu.rhi);
  const image = pool.createImage(square(2), mips(1));
  refuseNextAllocation(gpu.rhi);
  expect((await failure(pool.expandImage(image, mips(2)))).code).toBe('out-of-memory');
  expect([image.residentMipLevel, pool.memoryUsage.reservedBytes]).toEqual([1, 4]);
  expect(await image.read()).toEqual(mips(1)[0]);
});
