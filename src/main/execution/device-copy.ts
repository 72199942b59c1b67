import type { Buffer } from '../../rhi/buffers/buffer.js';
import type { Device } from '../../rhi/device.js';
import type { Image } from '../../rhi/images/image.js';
import { planTransfer } from '../../rhi/images/image-transfer.js';
import { alignUp } from '../../shared/heap-view.js';

/** Reads a resource on one device, and resolves with a function that writes it on another. Devices share no memory. */
export async function fetchForCopy(resource: Image | Buffer, from: number): Promise<(to: Device) => void> {
  if (resource.kind === 'buffer') {
    const words = new Uint8Array(alignUp(resource.size, 4));
    words.set(await resource.read({ device: from }));
    return (to) => to.writeBuffer(resource.nativeOn(to.index), 0, words);
  }
  const regions = Array.from({ length: resource.mipLevels - resource.residentMipLevel }, (_, level) => ({
    mipLevel: resource.residentMipLevel + level,
    arrayLayerCount: resource.arraySize,
    device: from,
  }));
  const levels = await Promise.all(regions.map((region) => resource.read(region)));
  return (to) => {
    regions.forEach((region, level) => {
      const { place, size, rowBytes, rowCount } = planTransfer(resource, region, true);
      const destination = { ...place, texture: resource.nativeOn(to.index) };
      to.writeTexture(destination, levels[level], { bytesPerRow: rowBytes, rowsPerImage: rowCount }, size);
    });
  };
}
