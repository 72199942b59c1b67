import type { Buffer } from '../../rhi/buffers/buffer.js';
import { BufferPool } from '../../rhi/buffers/buffer-pool.js';
import type { Device } from '../../rhi/device.js';
import { formatInfo } from '../../rhi/images/formats.js';
import type { Image } from '../../rhi/images/image.js';
import { mipLayout } from '../../rhi/images/image-descriptor.js';
import type { Rhi } from '../../rhi/rhi.js';
import { ImageUsage } from '../../rhi/usage.js';
import { alignUp } from '../../shared/heap-view.js';

/** Images that no pass can clear are copied over in bands of this size. It holds a row of any image. */
const ZERO_BYTES = 1 << 20;

/** Sets attachments to zero in a command encoder. */
export class Zeroer {
  private zeros: Buffer | undefined;

  constructor(private readonly rhi: Rhi) {}

  /** All of a buffer, or the mips of an image that have a bit in `mips`. */
  zero(device: Device, encoder: GPUCommandEncoder, resource: Image | Buffer, mips: number): void {
    if (resource.kind === 'buffer') {
      encoder.clearBuffer(resource.nativeOn(device.index));
      device.calls++;
      return;
    }
    const isTarget = resource.usage & ImageUsage.RENDER_ATTACHMENT && resource.shape.dimension === '2d';
    for (let mip = 0; mip < resource.mipLevels; mip++) {
      if (!(mips & (1 << mip))) continue;
      if (isTarget) clearMip(device, encoder, resource, mip);
      else {
        const name = 'zeros';
        this.zeros ??= new BufferPool(this.rhi, { name, usage: 0 }).createBuffer({ name, size: ZERO_BYTES });
        copyOverMip(device, encoder, resource, mip, this.zeros);
      }
    }
  }
}

function clearMip(device: Device, encoder: GPUCommandEncoder, image: Image, baseMipLevel: number): void {
  const { aspects } = image;
  for (let baseArrayLayer = 0; baseArrayLayer < image.arraySize; baseArrayLayer++) {
    const view = image.view({ dimension: '2d', baseMipLevel, mipLevelCount: 1, baseArrayLayer }).nativeOn(device.index);
    const depthStencilAttachment: GPURenderPassDepthStencilAttachment = {
      view,
      ...(aspects.includes('depth') && { depthLoadOp: 'clear', depthStoreOp: 'store', depthClearValue: 0 }),
      ...(aspects.includes('stencil') && { stencilLoadOp: 'clear', stencilStoreOp: 'store' }),
    };
    const descriptor: GPURenderPassDescriptor =
      aspects[0] === 'color'
        ? { colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] }
        : { colorAttachments: [], depthStencilAttachment };
    encoder.beginRenderPass(descriptor).end();
    device.calls += 2;
  }
}

function copyOverMip(device: Device, encoder: GPUCommandEncoder, image: Image, mipLevel: number, zeros: Buffer): void {
  const { blockWidth, blockHeight } = formatInfo(image.format);
  const level = mipLayout(image.shape, mipLevel);
  const bytesPerRow = alignUp(level.bytesPerRow, 256);
  const band = Math.floor(ZERO_BYTES / bytesPerRow);
  const source = { buffer: zeros.nativeOn(device.index), bytesPerRow };
  const texture = image.nativeOn(device.index);
  for (let z = 0; z < level.depth * image.arraySize; z++) {
    for (let row = 0; row < level.rowCount; row += band) {
      const size = [alignUp(level.width, blockWidth), Math.min(band, level.rowCount - row) * blockHeight];
      encoder.copyBufferToTexture(source, { texture, mipLevel, origin: [0, row * blockHeight, z] }, size);
      device.calls++;
    }
  }
}
