import { BufferUsage, ImageUsage, TransientAttachmentPool } from 'heddle/graph';
import { expect, test } from 'vitest';
import { codeOf } from '../support/errors.js';
import { submit, useGpu } from '../support/gpu.js';
import { pattern } from './support.js';

const gpu = useGpu();
const target = (width = 4) =>
  ({ width, height: 4, format: 'rgba8unorm', usage: ImageUsage.RENDER_ATTACHMENT }) as const;

/** One frame of scopes, each of which reads the image before its own. */
function chain(pool: TransientAttachmentPool, length: number, { width = 4, aliasing = true } = {}) {
  pool.begin({ aliasing });
  const images = Array.from({ length }, (_, i) => {
    pool.beginScope(`effect ${i}`);
    if (i) pool.deactivateImage(`image ${i - 1}`);
    const image = pool.activateImage(`image ${i}`, target(width));
    pool.endScope();
    return image;
  });
  pool.end();
  return images;
}

test('a chain of 20 carries its picture through two images, the same two every frame', async () => {
  const pool = new TransientAttachmentPool(gpu.rhi);
  const images = chain(pool, 20);
  images[0].write(pattern(64));
  submit(gpu.rhi, (encoder) => {
    for (let i = 1; i < 20; i++)
      encoder.copyTextureToTexture({ texture: images[i - 1].native }, { texture: images[i].native }, [4, 4]);
  });
  expect(await images[19].read()).toEqual(pattern(64));
  expect(new Set(images).size).toBe(2);
  expect(chain(pool, 20).map(({ handle }) => handle)).toEqual(images.map(({ handle }) => handle));
  expect(new Set(chain(pool, 20, { aliasing: false })).size).toBe(20);
});

test('statistics give scopes, heaps and intervals, and start again with each frame', () => {
  const pool = new TransientAttachmentPool(gpu.rhi, { budgets: { buffer: 99 } });
  chain(pool, 3);
  const { scopes, attachments, heaps, reservedBytes } = pool.statistics;
  expect([scopes, reservedBytes]).toEqual([['effect 0', 'effect 1', 'effect 2'], 128]);
  expect(attachments.map((a) => [a.id, a.sizeInBytes, a.firstScope, a.lastScope])).toEqual([
    ['image 0', 64, 0, 1],
    ['image 1', 64, 1, 2],
    ['image 2', 64, 2, 2],
  ]);
  expect(heaps.map(Object.values)).toEqual([
    ['buffer', 99, 0, 0],
    ['image', 0, 0, 0],
    ['renderTarget', 0, 128, 2],
  ]);
  pool.begin();
  expect(pool.statistics).toMatchObject({ scopes: [], attachments: [] });
});

test('buffers share memory only when size and usage are the same', () => {
  const pool = new TransientAttachmentPool(gpu.rhi);
  const { STORAGE, VERTEX } = BufferUsage;
  pool.begin();
  const [first, ...rest] = [
    [16, STORAGE],
    [32, STORAGE],
    [16, VERTEX],
    [16, STORAGE],
  ].map(([size, usage]) => {
    pool.beginScope('scope');
    const buffer = pool.activateBuffer('data', { size, usage });
    pool.deactivateBuffer('data');
    pool.endScope();
    return buffer;
  });
  expect(rest.map((buffer) => buffer === first)).toEqual([false, false, true]);
});

test('each heap has its own budget, and what earlier frames left makes way', () => {
  const pool = new TransientAttachmentPool(gpu.rhi, { budgets: { renderTarget: 128 } });
  const [old] = chain(pool, 2);
  pool.begin();
  pool.beginScope('scope');
  expect([codeOf(() => pool.activateImage('wide', target(9))), old.isDisposed]).toEqual(['out-of-memory', false]);
  pool.activateImage('wide', target(8));
  pool.activateImage('sampled', { ...target(64), usage: ImageUsage.TEXTURE_BINDING });
  expect([old.isDisposed, pool.statistics.heaps[2].reservedBytes]).toEqual([true, 128]);
});

test.each([
  [{}, 64],
  [{ scale: 3 }, 192],
  [{ strategy: 'paging', pageSizeInBytes: 256 }, 256],
  [{ strategy: 'fixed', budgets: { renderTarget: 1024 } }, 384],
])('with %j, %i bytes are kept once frames need less', (options, kept) => {
  const pool = new TransientAttachmentPool(gpu.rhi, options);
  chain(pool, 6, { aliasing: false });
  for (let frame = 0; frame < 3; frame++) chain(pool, 1);
  expect(pool.statistics.reservedBytes).toBe(384);
  chain(pool, 1);
  expect(pool.statistics.reservedBytes).toBe(kept);
});

test('a new size every frame does not make it grow', () => {
  const pool = new TransientAttachmentPool(gpu.rhi);
  for (let width = 1; width < 40; width++) chain(pool, 1, { width });
  expect(pool.statistics.heaps[2].resourceCount).toBe(4);
});

test.each([
  { strategy: 'fixed' },
  { strategy: 'paging' },
  { strategy: 'paging', pageSizeInBytes: 65, budgets: { image: 64 } },
  { scale: 0.5 },
  { strategy: 'guess' },
  { budgets: { buffer: -1 } },
])('it cannot be made with %j', (options) => {
  expect(codeOf(() => new TransientAttachmentPool(gpu.rhi, options))).toBe('invalid-argument');
});

test('calls out of order, and unknown or repeated ids, are refused', () => {
  const pool = new TransientAttachmentPool(gpu.rhi);
  expect([codeOf(() => pool.beginScope('a')), codeOf(() => pool.end())]).toEqual(Array(2).fill('invalid-operation'));
  pool.begin();
  for (const call of [() => pool.begin(), () => pool.endScope(), () => pool.activateImage('a', target())]) {
    expect(codeOf(call)).toBe('invalid-operation');
  }
  pool.beginScope('a');
  const image = pool.activateImage('a', target());
  for (const call of [
    () => pool.activateImage('a', target()),
    () => pool.deactivateBuffer('a'),
    () => pool.deactivateImage('b'),
  ]) {
    expect(codeOf(call)).toBe('invalid-argument');
  }
  pool.end();
  pool.dispose();
  expect([image.isDisposed, codeOf(() => pool.begin())]).toEqual([true, 'invalid-operation']);
});
