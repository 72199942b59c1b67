import type { CompiledGraph } from '../../main/execution/compiled-graph.js';
import { addProbe } from '../../main/frame-probe.js';
import type { Runtime } from '../../main/runtime.js';
import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import { formatInfo } from '../../rhi/images/formats.js';
import type { Image } from '../../rhi/images/image.js';
import { mipLayout } from '../../rhi/images/image-descriptor.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import { ALL_IMAGE_USAGES, BufferUsage, ImageUsage } from '../../rhi/usage.js';
import { Owned } from '../../shared/disposable.js';
import { messageOf } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import { PREVIEW_POOL, TexelSampler, type Texels } from './sample-texels.js';

export interface PreviewRequest {
  readonly attachment: string;
  /** Both are clamped to the image. A 3D image's layers are its slices. */
  readonly mipLevel: number;
  readonly layer: number;
}

export type Preview = { texels: Texels } | { bytes: Uint8Array<ArrayBuffer> } | { problem: string };

const MAX_SIZE = 512;
const MAX_BUFFER_BYTES = 1024;

/** Copies an attachment aside right after its last use, before another takes its memory, and reads the copy back. */
export class Previewer extends Owned {
  private sampler: TexelSampler;
  private readonly cancels = new Set<() => void>();

  constructor(private readonly runtime: Runtime) {
    super();
    this.sampler = new TexelSampler(runtime.rhi);
  }

  /** The attachment as the next frame leaves it. Never rejects. */
  take(request: PreviewRequest): Promise<Preview> {
    return new Promise((resolve) => {
      let pool: ImagePool | BufferPool | undefined;
      let copy: Image | Buffer | undefined;
      let problem: string | undefined;
      const cancel = (): void => {
        removeProbe();
        this.cancels.delete(cancel);
        problem = 'the preview was closed';
        resolve({ problem });
      };
      const afterPass = (graph: CompiledGraph, step: number, encoder: GPUCommandEncoder): void => {
        const index = graph.attachments.indexOf.get(request.attachment) ?? -1;
        const source = graph.attachments.resources[index];
        if (copy || problem || !source || step < (graph.plan.lifetimes[index]?.last ?? Infinity)) return;
        const { rhi } = this.runtime;
        const { device } = graph.scopes[step];
        try {
          if (source.kind === 'image') {
            const images = new ImagePool(rhi, { name: PREVIEW_POOL, usage: ALL_IMAGE_USAGES, deviceMask: 1 << device });
            pool = images;
            copy = copyImage(source, images, request, encoder);
          } else {
            const buffers = new BufferPool(rhi, { name: PREVIEW_POOL, usage: 0, deviceMask: 1 << device });
            pool = buffers;
            copy = copyBuffer(source, buffers, encoder);
          }
        } catch (error) {
          problem = messageOf(error);
        }
      };
      const afterFrame = async (statistics: unknown): Promise<void> => {
        removeProbe();
        this.cancels.delete(cancel);
        try {
          if (!statistics) resolve({ problem: 'the frame failed' });
          else if (problem || !copy) resolve({ problem: problem ?? 'no scope that ran used it' });
          else if (copy.kind === 'buffer') resolve({ bytes: await copy.read() });
          else resolve({ texels: await this.sample(copy) });
        } catch (error) {
          resolve({ problem: messageOf(error) });
        } finally {
          pool?.dispose();
        }
      };
      const removeProbe = addProbe(this.runtime, { settings: { discarding: false }, afterPass, afterFrame });
      this.cancels.add(cancel);
    });
  }

  dispose(): void {
    for (const cancel of this.cancels) cancel();
    this.sampler.dispose();
  }

  private sample(image: Image): Promise<Texels> {
    if (this.sampler.rhi !== image.rhi) this.sampler = new TexelSampler(image.rhi);
    return this.sampler.sample(image, MAX_SIZE);
  }
}

function copyBuffer(source: Buffer, pool: BufferPool, encoder: GPUCommandEncoder): Buffer {
  source.checkUsage(BufferUsage.COPY_SRC);
  const copy = pool.createBuffer({ name: 'preview', size: Math.min(source.size, MAX_BUFFER_BYTES) });
  const native = source.nativeOn(copy.devices[0].index);
  encoder.copyBufferToBuffer(native, 0, copy.native, 0, Math.min(alignUp(copy.size, 4), native.size & ~3));
  return copy;
}

function copyImage(source: Image, pool: ImagePool, request: PreviewRequest, encoder: GPUCommandEncoder): Image {
  source.checkUsage(ImageUsage.COPY_SRC);
  const { format, sampleCount, dimension, arraySize, mipLevels } = source.shape;
  const mipLevel = Math.min(Math.max(request.mipLevel, source.residentMipLevel), mipLevels - 1);
  const level = mipLayout(source.shape, mipLevel);
  const { blockWidth, blockHeight } = formatInfo(format);
  const [width, height] = [
    Math.ceil(level.width / blockWidth) * blockWidth,
    Math.ceil(level.height / blockHeight) * blockHeight,
  ];
  const usage = ImageUsage.TEXTURE_BINDING | (sampleCount > 1 ? ImageUsage.RENDER_ATTACHMENT : 0);
  const copy = pool.createImage({ name: 'preview', width, height, format, sampleCount, dimension, usage });
  const texture = source.nativeOn(copy.devices[0].index);
  const origin = [0, 0, Math.min(request.layer, level.depth * arraySize - 1)];
  const from = { texture, mipLevel: mipLevel - source.firstStoredMip, origin };
  encoder.copyTextureToTexture(from, { texture: copy.native }, [width, height]);
  return copy;
}
