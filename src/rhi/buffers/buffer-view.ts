import type { Buffer } from './buffer.js';

/** Which elements of a buffer a view has. */
export interface BufferViewDescriptor {
  /** Default 0. */
  elementOffset?: number;
  /** Default: as many as fit. */
  elementCount?: number;
  /** In bytes. Default 1. */
  elementSize?: number;
  /** `BufferUsage` bits that the buffer must have. */
  usage?: GPUBufferUsageFlags;
}

/** A range of a buffer, for a bind group. Made by `buffer.view()`. Main thread only. */
export class BufferView {
  private version: number;

  /** @internal */
  constructor(
    readonly buffer: Buffer,
    /** In bytes. */
    readonly offset: number,
    /** In bytes. */
    readonly size: number,
  ) {
    this.version = buffer.version;
  }

  get isFullView(): boolean {
    return this.size === this.buffer.size;
  }

  /** True from a change of the buffer's version until the view's next use. */
  get isStale(): boolean {
    return this.version !== this.buffer.version;
  }

  nativeOn(deviceIndex: number): GPUBuffer {
    const native = this.buffer.nativeOn(deviceIndex);
    this.version = this.buffer.version;
    return native;
  }
}
