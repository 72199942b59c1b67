import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import type { OptionNames } from '../../shared/options.js';
import { bytesOf, checkInteger } from '../checks.js';
import type { Device } from '../device.js';
import { readBack } from '../readback.js';
import { formatInfo } from './formats.js';
import type { Image } from './image.js';
import { mipLayout } from './image-descriptor.js';

/** A box of texels in one mip level. By default, all of one slice. */
export interface ImageRegion {
  /** Default: the finest that is resident. */
  mipLevel?: number;
  /** The first slice. Default 0. */
  arrayLayer?: number;
  /** Default 1. */
  arrayLayerCount?: number;
  /** The corner, in texels. Default 0. */
  x?: number;
  y?: number;
  z?: number;
  /** Default: the rest of the level, along each axis. */
  width?: number;
  height?: number;
  depth?: number;
  /** Needed for an image with both depth and stencil. */
  aspect?: GPUTextureAspect;
}

/** Where `image.write` puts its data. */
export interface ImageWriteOptions extends ImageRegion {
  /** Of the data. Default: tight rows. */
  bytesPerRow?: number;
}

/** What `image.read` gives. */
export interface ImageReadOptions extends ImageRegion {
  /** The index of the device whose copy is read. Default: the image's first. */
  device?: number;
}

// biome-ignore format: a list of names
export const REGION_NAMES: OptionNames<ImageRegion> = {
  mipLevel: 0, arrayLayer: 0, arrayLayerCount: 0, x: 0, y: 0, z: 0, width: 0, height: 0, depth: 0, aspect: 0,
};

interface Transfer {
  place: Omit<GPUTexelCopyTextureInfo, 'texture'>;
  size: [number, number, number];
  rowBytes: number;
  rowCount: number;
}

const COPY_ROW_ALIGNMENT = 256;

function texelBytesOf(image: Image, aspect: GPUTextureAspect, isWrite: boolean): number {
  const { format, aspects, name } = image;
  const chosen = aspects.filter((candidate) => aspect === 'all' || aspect === `${candidate}-only`);
  if (chosen.length !== 1) fail('invalid-argument', `choose one aspect that image "${name}" (${format}) has`);
  if (chosen[0] === 'stencil') return 1;
  if (chosen[0] === 'color' || format === 'depth16unorm') return formatInfo(format).blockBytes;
  if (isWrite || format.startsWith('depth24')) {
    fail('unsupported', `WebGPU cannot ${isWrite ? 'write' : 'read'} the depth of image "${name}" (${format})`);
  }
  return 4;
}

export function planTransfer(image: Image, region: ImageRegion, isWrite: boolean): Transfer {
  const { shape, name, residentMipLevel } = image;
  const { mipLevel = residentMipLevel, arrayLayer = 0, arrayLayerCount = 1, aspect = 'all' } = region;
  if (shape.sampleCount > 1) fail('invalid-argument', `image "${name}" is multisampled; copy its resolved image`);
  checkInteger(`the mip level in image "${name}"`, mipLevel, residentMipLevel, shape.mipLevels - 1);
  checkInteger(`the slice in image "${name}"`, arrayLayer, 0, shape.arraySize - 1);
  checkInteger(`the slice count in image "${name}"`, arrayLayerCount, 1, shape.arraySize - arrayLayer);
  const texelBytes = texelBytesOf(image, aspect, isWrite);
  const { blockWidth, blockHeight } = formatInfo(shape.format);
  const level = mipLayout(shape, mipLevel);
  const span = (axis: 'width' | 'height' | 'depth', start: number, block: number): number => {
    checkInteger(`the offset along the ${axis} of image "${name}"`, start, 0, level[axis] - 1);
    const rest = level[axis] - start;
    const length = checkInteger(`the ${axis} of a region of image "${name}"`, region[axis] ?? rest, 1, rest);
    const isPartial = length < level[axis] && image.aspects[0] !== 'color';
    if (isPartial || start % block || (length % block && length < rest)) {
      fail('invalid-argument', `a region of image "${name}" must cover whole ${isPartial ? 'levels' : 'blocks'}`);
    }
    return alignUp(length, block);
  };
  const { x = 0, y = 0, z = 0 } = region;
  const [width, height] = [span('width', x, blockWidth), span('height', y, blockHeight)];
  return {
    place: { mipLevel: mipLevel - image.firstStoredMip, origin: [x, y, z + arrayLayer], aspect },
    size: [width, height, span('depth', z, 1) * arrayLayerCount],
    rowBytes: (width / blockWidth) * texelBytes,
    rowCount: height / blockHeight,
  };
}

export function writeImage(image: Image, data: ArrayBufferView, options: ImageWriteOptions): void {
  const { place, size, rowBytes, rowCount } = planTransfer(image, options, true);
  const bytesPerRow = checkInteger(`bytesPerRow for image "${image.name}"`, options.bytesPerRow ?? rowBytes, rowBytes);
  const needed = bytesPerRow * (rowCount * size[2] - 1) + rowBytes;
  const bytes = bytesOf(data);
  if (bytes.length < needed) {
    fail('invalid-argument', `${size.join('×')} texels of "${image.name}" take ${needed} bytes, not ${bytes.length}`);
  }
  for (const device of image.devices) {
    const destination = { ...place, texture: image.nativeOn(device.index) };
    device.writeTexture(destination, bytes.subarray(0, needed), { bytesPerRow, rowsPerImage: rowCount }, size);
  }
}

export function readImage(image: Image, device: Device, region: ImageRegion): Promise<Uint8Array<ArrayBuffer>> {
  const { place, size, rowBytes, rowCount } = planTransfer(image, region, false);
  const source = { ...place, texture: image.nativeOn(device.index) };
  const bytesPerRow = alignUp(rowBytes, COPY_ROW_ALIGNMENT);
  const rows = rowCount * size[2];
  return readBack(
    device,
    image.name,
    bytesPerRow * rows,
    (encoder, buffer) => encoder.copyTextureToBuffer(source, { buffer, bytesPerRow, rowsPerImage: rowCount }, size),
    (padded) => {
      if (bytesPerRow === rowBytes) return padded.slice();
      const tight = new Uint8Array(rowBytes * rows);
      for (let row = 0; row < rows; row++) {
        tight.set(padded.subarray(row * bytesPerRow, row * bytesPerRow + rowBytes), row * rowBytes);
      }
      return tight;
    },
  );
}
