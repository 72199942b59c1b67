import { fail } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';
import { Buffer } from './buffers/buffer.js';
import { checkInteger } from './checks.js';
import type { Device } from './device.js';
import { Image } from './images/image.js';
import { type ImageDescriptor, resolveImageShape } from './images/image-descriptor.js';
import type { Rhi } from './rhi.js';
import { ALL_IMAGE_USAGES } from './usage.js';

/** For `wrapBuffer` and `wrapTexture`. */
export interface WrapOptions {
  /** Default: the object's label. */
  name?: string;
  /** The index of the device that made it. Default 0. */
  device?: number;
}

function ownerOf(rhi: Rhi, { device = 0 }: WrapOptions): Device[] {
  return rhi.devicesOf(1 << checkInteger('the device index', device, 0, rhi.devices.length - 1));
}

/** Gives the caller's own buffer a handle. `dispose()` drops the handle and leaves the buffer. Main thread only. */
export function wrapBuffer(rhi: Rhi, native: GPUBuffer, options: WrapOptions = {}): Buffer {
  if (typeof native?.mapAsync !== 'function') fail('invalid-argument', 'wrapBuffer takes a GPUBuffer');
  checkOptions('wrapBuffer', options, { name: 0, device: 0 });
  const name = options.name ?? (native.label || 'buffer');
  const traits = { usage: native.usage, heap: 'device', hostAccess: 'write' } as const;
  const buffer = new Buffer(rhi, name, ownerOf(rhi, options), undefined, native.size, traits);
  buffer.borrow(native);
  return buffer;
}

/** As {@link wrapBuffer}, for a texture. Main thread only. */
export function wrapTexture(
  rhi: Rhi,
  native: GPUTexture,
  options: WrapOptions & Pick<ImageDescriptor, 'isCubemap' | 'viewFormats'> = {},
): Image {
  if (typeof native?.createView !== 'function') fail('invalid-argument', 'wrapTexture takes a GPUTexture');
  checkOptions('wrapTexture', options, { name: 0, device: 0, isCubemap: 0, viewFormats: 0 });
  const { width, height, format, dimension, sampleCount, usage, depthOrArrayLayers, mipLevelCount } = native;
  const name = options.name ?? (native.label || 'image');
  const devices = ownerOf(rhi, options);
  const extent = dimension === '3d' ? { depth: depthOrArrayLayers } : { arraySize: depthOrArrayLayers };
  const descriptor = { ...options, ...extent, name, width, height, format, dimension, sampleCount };
  const shape = resolveImageShape({ ...descriptor, mipLevels: mipLevelCount }, devices, usage & ALL_IMAGE_USAGES);
  const image = new Image(rhi, name, devices, undefined, { ...shape, usage });
  image.borrow(native);
  return image;
}
