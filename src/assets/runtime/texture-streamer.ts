import type { TextureSourceOrStream, TextureStreamTarget } from '../../render/textures/texture-data.js';
import type { Device } from '../../rhi/device.js';
import type { Image } from '../../rhi/images/image.js';
import { StreamingImagePool } from '../../rhi/images/streaming-image-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { fail, HeddleError } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import { ASSET_TYPES, type AssetInfo } from '../catalog.js';
import { readTextureLayout, type TextureLayout } from '../formats/texture-file.js';
import { type ReadRange, readProduct, type Store } from './store.js';

/** The first read. It holds the levels up to 64 × 64 of a square texture. */
const TAIL_BYTES = 32 << 10;
/** Levels that together are smaller than this are read in one step. */
const STEP_BYTES = 512 << 10;

interface Tail {
  name: string;
  layout: TextureLayout;
  bytes: Uint8Array;
  isLocal: boolean;
}

/** The levels from `first` up to `end`, out of bytes that begin at `start` in the file. */
function levelsIn(bytes: Uint8Array, start: number, { ends }: TextureLayout, first: number, end: number): Uint8Array[] {
  return ends.slice(first, end).map((to, index) => bytes.subarray(ends[first + index + 1] - start, to - start));
}

/** Images cannot be written while a frame records. */
async function betweenRecordings(rhi: Rhi): Promise<void> {
  while (rhi.phase === 'recording') await new Promise((resolve) => setTimeout(resolve));
}

function roomIn({ memoryUsage: { budgetInBytes, reservedBytes } }: StreamingImagePool): number {
  return budgetInBytes > 0 ? budgetInBytes - reservedBytes : Number.POSITIVE_INFINITY;
}

/** Takes the finest levels off the largest images until `bytes` are free, or no image has more than its tail. */
function makeRoom(pool: StreamingImagePool, tails: ReadonlyMap<Image, number>, bytes: number): void {
  for (const goal = pool.memoryUsage.reservedBytes - bytes; pool.memoryUsage.reservedBytes > goal; ) {
    const open = [...tails].filter(([image, tail]) => image.residentMipLevel < tail).map(([image]) => image);
    if (open.length === 0) return;
    const largest = open.reduce((a, b) => (b.byteSize > a.byteSize ? b : a));
    pool.trimImage(largest, largest.residentMipLevel + 1);
  }
}

/** Makes the sources of built textures, and holds the pools that they stream into, one for each renderer. */
export class TextureStreamer {
  private readonly pools = new WeakMap<Device, StreamingImagePool>();
  private readonly live = new Set<WeakRef<StreamingImagePool>>();
  private readonly tailLevels = new WeakMap<Image, number>();
  private readonly warned = new WeakSet<StreamingImagePool>();
  private readonly turns = new Turns();
  private scratch: WeakRef<ArrayBuffer> | undefined;
  private budget = 0;

  /** The GPU memory that the pools hold. */
  get reservedBytes(): number {
    return this.livePools().reduce((sum, pool) => sum + pool.memoryUsage.reservedBytes, 0);
  }

  setBudget(bytes: number): void {
    if (!Number.isSafeInteger(bytes) || (bytes !== 0 && bytes < 16 << 20)) {
      fail('invalid-argument', `textureBudget must be 0 or at least 16 MiB, in bytes, not ${bytes}`);
    }
    this.budget = bytes;
    for (const pool of this.livePools()) {
      const apply = (): unknown => pool.isDisposed || pool.setMemoryBudget(this.budget);
      if (pool.rhi.phase !== 'recording') apply();
      else
        betweenRecordings(pool.rhi)
          .then(apply)
          .catch((error) => pool.rhi.onWarning(error.message));
    }
  }

  /** Reads the tail now, so that a damaged product fails the load. `srgb` defaults to how the texture was built. */
  async sourceOf(store: Store, product: AssetInfo, srgb?: boolean, mipmaps = true): Promise<TextureSourceOrStream> {
    const name = product.path;
    if (product.type === ASSET_TYPES.Ktx2) {
      const { createTextureSource } = await import('../../gltf/decoders/texture-source.js');
      const image = { name, type: 'ktx2', width: 0, height: 0, bytes: await readProduct(store, product) } as const;
      return createTextureSource(image, { image: 0, srgb: srgb ?? true, mipmaps, sampler: {} });
    }
    let opened: ReadRange | undefined = store.open(product);
    const take = (): ReadRange => {
      const read = opened ?? store.open(product);
      opened = undefined;
      return read;
    };
    let bytes = await opened(0, Math.min(product.size, TAIL_BYTES));
    const layout = readTextureLayout(bytes, product.size, name);
    const { width, height, ends, mipLevels } = layout;
    if (srgb !== undefined && (srgb !== layout.srgb || (!mipmaps && mipLevels > 1))) {
      // Its coarser levels were filtered in the other colour space, so the GPU makes them anew.
      const format = srgb ? 'rgba8unorm-srgb' : 'rgba8unorm';
      return async () => ({ width, height, format, pixels: await take()(ends[1], ends[0]) });
    }
    if (bytes.length < ends[mipLevels - 1]) bytes = await opened(0, ends[mipLevels - 1]);
    return { stream: (target) => this.stream({ name, layout, bytes, isLocal: store.isLocal }, take(), target) };
  }

  private livePools(): StreamingImagePool[] {
    for (const reference of this.live) if (reference.deref()?.isDisposed !== false) this.live.delete(reference);
    return [...this.live].flatMap((reference) => reference.deref() ?? []);
  }

  private poolFor(rhi: Rhi): StreamingImagePool {
    let pool = this.pools.get(rhi.devices[0]);
    if (!pool) {
      pool = new StreamingImagePool(rhi, { name: 'streamed textures', budgetInBytes: this.budget });
      this.pools.set(rhi.devices[0], pool);
      this.live.add(new WeakRef(pool));
    }
    return pool;
  }

  /** A tail may take room from the finer levels of others, so that every texture shows something. */
  private createTail(pool: StreamingImagePool, { name, layout, bytes }: Tail): Image {
    const { width, height, mipLevels, srgb, ends } = layout;
    const level = ends.findIndex((end) => end <= bytes.length);
    const tails = (): Map<Image, number> =>
      new Map([...pool.resources].map((image) => [image, this.tailLevels.get(image) ?? 0]));
    pool.onLowMemory = (lacking) => makeRoom(pool, tails(), lacking);
    try {
      const format = srgb ? 'rgba8unorm-srgb' : 'rgba8unorm';
      const image = pool.createImage(
        { name, width, height, mipLevels, format },
        levelsIn(bytes, 0, layout, level, mipLevels),
      );
      this.tailLevels.set(image, level);
      return image;
    } finally {
      pool.onLowMemory = undefined;
    }
  }

  private async stream(tail: Tail, read: ReadRange, target: TextureStreamTarget): Promise<void> {
    const { rhi, show, isWanted } = target;
    await betweenRecordings(rhi);
    if (!isWanted()) return;
    const pool = this.poolFor(rhi);
    const image = this.createTail(pool, tail);
    show(image);
    if (!tail.isLocal) return this.expand(pool, image, tail, read, target);
    // Fresh memory costs several times as much as reading into it, so textures take turns with one buffer.
    await this.turns.take(() => {
      const kept = this.scratch?.deref();
      const size = tail.layout.ends[0];
      const scratch = kept && kept.byteLength >= size ? kept : new ArrayBuffer(size);
      this.scratch = new WeakRef(scratch);
      return this.expand(pool, image, tail, (start, end) => read(start, end, scratch), target);
    });
  }

  private async expand(
    pool: StreamingImagePool,
    image: Image,
    tail: Tail,
    read: ReadRange,
    { rhi, show, isWanted }: TextureStreamTarget,
  ): Promise<void> {
    const { layout, name } = tail;
    const { ends } = layout;
    for (let end = image.residentMipLevel; end > 0 && isWanted(); end = image.residentMipLevel) {
      // Each step makes a new texture and copies the old, so steps are taken only where bytes are slow to come.
      const stepEnd = tail.isLocal ? ends[end] + roomIn(pool) : STEP_BYTES;
      const first = ends.findIndex((to) => to <= stepEnd);
      const level = first < 0 || first >= end ? end - 1 : first;
      const bytes = await read(ends[end], ends[level]);
      await betweenRecordings(rhi);
      // An image that was trimmed meanwhile is not to grow again.
      if (!isWanted() || image.residentMipLevel !== end) return;
      // Others may have taken the room meanwhile, and a smaller step may still fit.
      if (bytes.length > roomIn(pool) && tail.isLocal && level < end - 1) continue;
      if (bytes.length > roomIn(pool)) {
        if (!this.warned.has(pool))
          rhi.onWarning(`textureBudget is used up, so "${name}" and later textures stay coarse`);
        this.warned.add(pool);
        return;
      }
      // The next frame sees the levels whether or not the GPU has taken them yet.
      pool.expandImage(image, levelsIn(bytes, ends[end], layout, level, end)).catch((error) => {
        if (error instanceof HeddleError && error.code === 'out-of-memory') rhi.onWarning(error.message);
      });
      if (image.residentMipLevel !== level) return;
      show(image);
    }
  }
}
