import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import { checkOptions } from '../../shared/options.js';
import { bytesOf, checkInteger, checkLimit } from '../checks.js';
import { POOL_NAMES, type PoolOptions, ResourcePool } from '../resource-pool.js';
import type { Rhi } from '../rhi.js';
import { ALL_BUFFER_USAGES, BufferUsage } from '../usage.js';
import { Buffer, type HeapLevel, type HostAccess } from './buffer.js';

/** For a `BufferPool`. */
export interface BufferPoolOptions extends PoolOptions {
  /** `BufferUsage` bits. Copying to and from is always added. */
  usage: GPUBufferUsageFlags;
  /** Default `'device'`. Buffers on the host heap can be orphaned, and mapped at any point of a frame. */
  heap?: HeapLevel;
  /** Which way the CPU moves data. Default `'write'`; `'read'` needs the host heap. */
  hostAccess?: HostAccess;
}

/** For `createBuffer`. */
export interface BufferDescriptor {
  name?: string;
  /** In bytes. */
  size: number;
  /** If given, it must be the pool's. */
  usage?: GPUBufferUsageFlags;
  /** Default: all of the pool's devices. */
  deviceMask?: number;
}

/** Makes buffers of one usage, within a budget. Main thread only. */
export class BufferPool extends ResourcePool<Buffer> {
  readonly usage: GPUBufferUsageFlags;
  readonly heap: HeapLevel;
  readonly hostAccess: HostAccess;

  constructor(rhi: Rhi, options: BufferPoolOptions) {
    checkOptions('a buffer pool', options, { ...POOL_NAMES, usage: 0, heap: 0, hostAccess: 0 });
    super(rhi, options, 'buffers');
    const { usage, heap = 'device', hostAccess = 'write' } = options;
    if (!Number.isInteger(usage) || usage & ~ALL_BUFFER_USAGES) {
      fail(
        'invalid-argument',
        `the usage of pool "${this.name}" must be BufferUsage bits, not ${usage}; for maps, set heap and hostAccess`,
      );
    }
    if (!['device write', 'host write', 'host read'].includes(`${heap} ${hostAccess}`)) {
      fail(
        'invalid-argument',
        `pool "${this.name}" cannot have ${hostAccess} access to the ${heap} heap; 'device' takes 'write', and 'host' also 'read'`,
      );
    }
    this.usage = usage | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;
    this.heap = heap;
    this.hostAccess = hostAccess;
    rhi.owned.add(this);
  }

  /** A buffer of zeros, with `initialData` at its start. */
  createBuffer(descriptor: BufferDescriptor, initialData?: ArrayBufferView): Buffer {
    checkOptions('createBuffer', descriptor, { name: 0, size: 0, usage: 0, deviceMask: 0 });
    const { name = 'buffer', size, usage = this.usage } = descriptor;
    const devices = this.devicesFor(name, descriptor.deviceMask);
    const what = `the size of buffer "${name}"`;
    const reserved = alignUp(checkInteger(what, size, 1), 4);
    if ((usage | BufferUsage.COPY_SRC | BufferUsage.COPY_DST) !== this.usage) {
      fail('invalid-argument', `the usage of buffer "${name}" differs from that of pool "${this.name}"`);
    }
    const data = initialData && bytesOf(initialData);
    if (data && this.hostAccess === 'read') {
      fail('invalid-argument', `buffer "${name}" cannot have initial data, since pool "${this.name}" is for reading`);
    }
    if (data && data.length > size) {
      fail('invalid-argument', `${data.length} bytes of initial data overrun buffer "${name}" of ${size} bytes`);
    }
    this.checkRoom(name, reserved);
    for (const device of devices) checkLimit(what, reserved, device.limits.maxBufferSize);

    const buffer = new Buffer(this.rhi, name, devices, this, size, this);
    buffer.renew();
    if (data) buffer.upload(0, data);
    return buffer;
  }
}
