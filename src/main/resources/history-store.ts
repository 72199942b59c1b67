import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Image } from '../../rhi/images/image.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import type { Rhi } from '../../rhi/rhi.js';
import { mipSize, type Shape } from '../compiler/declarations.js';
import type { Plan } from '../compiler/plan.js';
import { sameShape } from '../compiler/plan-cache.js';
import type { AttachmentDatabase } from '../graph/attachment-database.js';
import { imageDescriptorOf } from '../graph/shapes.js';
import { IdleCache } from './idle-cache.js';

/** A history that this many frames in a row have not declared is forgotten. */
const HISTORY_IDLE_FRAMES = 256;

interface Pair {
  readonly shape: Shape;
  readonly usage: number;
  readonly viewFormat: GPUTextureFormat | undefined;
  readonly pool: ImagePool | BufferPool;
  /** Current, then previous. */
  readonly resources: (Image | Buffer)[];
  isWritten: boolean;
}

/** The resources behind history attachments. A frame changes nothing here unless it succeeds. */
export class HistoryStore {
  private readonly pairs = new IdleCache<string, Pair>(HISTORY_IDLE_FRAMES, (pair) => pair.pool.dispose());
  private readonly inFrame: { id: string; pair: Pair; isNew: boolean; advances: boolean }[] = [];

  constructor(private readonly rhi: Rhi) {}

  has(id: string, shape: Shape): boolean {
    const pair = this.usable(id);
    return pair?.isWritten === true && sameShape(pair.shape, shape);
  }

  /** Gives the frame's history attachments their resources. */
  attach({ histories, declarations, resources }: AttachmentDatabase, { lifetimes }: Plan): void {
    for (const [index, isReset] of histories) {
      const { id, shape } = declarations[index];
      const [current, previous] = [lifetimes[index], lifetimes[index + 1]];
      const known = this.usable(id);
      const old = known && sameShape(known.shape, shape) && !(isReset && known.isWritten) ? known : undefined;
      const usage = shape.usage | (old?.usage ?? 0) | (current?.usage ?? 0) | (previous?.usage ?? 0);
      const viewFormat = old?.viewFormat ?? current?.viewFormat ?? previous?.viewFormat;
      const fits = old?.usage === usage && old.viewFormat === viewFormat;
      const pair = fits ? old : this.create(id, shape, usage, viewFormat);
      this.inFrame.push({ id, pair, isNew: !fits, advances: current?.isWritten === true });
      if (old?.isWritten && !fits) this.carryOver(old, pair);
      [resources[index], resources[index + 1]] = pair.resources;
    }
  }

  endFrame(hasSucceeded: boolean): void {
    for (const { id, pair, isNew, advances } of this.inFrame) {
      if (isNew && hasSucceeded) this.pairs.set(id, pair);
      else if (isNew) pair.pool.dispose();
      if (!advances || !hasSucceeded) continue;
      pair.resources.reverse();
      pair.isWritten = true;
    }
    this.inFrame.length = 0;
    this.pairs.endFrame();
  }

  /** A pair whose memory the GPU refused is asked for again, and starts from zero. */
  private usable(id: string): Pair | undefined {
    const pair = this.pairs.get(id);
    return pair?.resources.some(({ isRefused }) => isRefused) ? undefined : pair;
  }

  private create(name: string, shape: Shape, usage: number, viewFormat: GPUTextureFormat | undefined): Pair {
    const pool = new (shape.format ? ImagePool : BufferPool)(this.rhi, { name, usage });
    const make = (): Image | Buffer =>
      pool instanceof ImagePool
        ? pool.createImage({ ...imageDescriptorOf(shape), name, usage, viewFormats: viewFormat && [viewFormat] })
        : pool.createBuffer({ name, size: shape.extent });
    try {
      return { shape, usage, viewFormat, pool, resources: [make(), make()], isWritten: false };
    } catch (error) {
      pool.dispose();
      throw error;
    }
  }

  /** A new kind of use needs resources with more usage flags. The past moves into them. */
  private carryOver(from: Pair, to: Pair): void {
    const { shape } = from;
    const [source, target] = [from.resources[1], to.resources[1]];
    for (const { index, native, queue } of this.rhi.devices) {
      const encoder = native.createCommandEncoder();
      if (source.kind === 'buffer' && target.kind === 'buffer') {
        encoder.copyBufferToBuffer(source.nativeOn(index), 0, target.nativeOn(index), 0, source.nativeOn(index).size);
      } else if (source.kind === 'image' && target.kind === 'image') {
        for (let mipLevel = 0; mipLevel < shape.mipLevels; mipLevel++) {
          const depth = shape.dimension === '3d' ? mipSize(shape.extent, mipLevel) : shape.extent;
          encoder.copyTextureToTexture(
            { texture: source.nativeOn(index), mipLevel },
            { texture: target.nativeOn(index), mipLevel },
            [mipSize(shape.width, mipLevel), mipSize(shape.height, mipLevel), depth],
          );
        }
      }
      queue.submit([encoder.finish()]);
    }
    to.isWritten = true;
  }
}
