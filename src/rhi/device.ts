import { host } from '#host/rhi/host';
import { type ErrorCode, HeddleError } from '../shared/errors.js';
import { type Capabilities, capabilitiesOf } from './capabilities.js';
import { bytesOf, oneLine } from './checks.js';

/** Which adapter a device runs on. */
export interface DeviceInfo {
  readonly vendor: string;
  readonly architecture: string;
  readonly device: string;
  readonly description: string;
  /** True for a driver that runs on the CPU, such as SwiftShader. */
  readonly isSoftware: boolean;
}

export const CONSTANTS_ENTRIES: GPUBindGroupLayoutEntry[] = [
  { binding: 0, visibility: 7, buffer: { type: 'uniform', hasDynamicOffset: true } },
];

/** A larger upload from shared memory is copied through memory that is not kept. */
const MAX_SCRATCH_BYTES = 64 << 20;

/** One `GPUDevice` with its queue. Found in `rhi.devices`. Main thread only. */
export class Device {
  readonly queue: GPUQueue;
  readonly limits: GPUSupportedLimits;
  readonly features: ReadonlySet<string>;
  readonly info: DeviceInfo;
  readonly capabilities: Capabilities;
  /** One uniform buffer at binding 0, with a dynamic offset, for all stages. @internal */
  readonly constantsLayout: GPUBindGroupLayout;
  /** Resolves once, when the device stops working, with an error whose code is `device-lost` or `disposed`. */
  readonly lost: Promise<HeddleError>;
  /** A running count of the WebGPU calls that frames and uploads make. @internal */
  calls = 0;
  /** A running count of uploaded bytes. @internal */
  uploadedBytes = 0;

  /** Hears if memory that is asked for while it is set is refused. @internal */
  onShortage: ((error: HeddleError) => void) | undefined;

  private readonly waiters = new Set<(error: HeddleError) => void>();
  private cause: HeddleError | undefined;
  private takesSharedViews = host.mayTrySharedViews;
  private scratch = new Uint8Array(0);

  /** @internal */
  constructor(
    /** Its place in `rhi.devices`, and its bit in a device mask. */
    readonly index: number,
    readonly native: GPUDevice,
    optionalFeatures: boolean,
  ) {
    this.queue = native.queue;
    this.limits = native.limits;
    this.features = new Set(native.features);
    const adapter: Partial<GPUAdapterInfo> = native.adapterInfo ?? {};
    const { vendor = '', architecture = '', device = '', description = '', isFallbackAdapter = false } = adapter;
    this.info = { vendor, architecture, device, description, isSoftware: isFallbackAdapter };
    this.capabilities = capabilitiesOf(native, optionalFeatures);
    this.constantsLayout = native.createBindGroupLayout({ label: 'constants', entries: CONSTANTS_ENTRIES });
    this.lost = new Promise((resolve) => this.waiters.add(resolve));
    native.lost.then(({ message, reason }) =>
      this.stop('device-lost', `device ${index} was lost (${oneLine(message) || reason}); create a new one`),
    );
  }

  /** What `lost` resolves with, from then on. */
  get loss(): HeddleError | undefined {
    return this.cause;
  }

  /** Settles as `promise` does, or rejects as soon as the device is lost. @internal */
  guard<T>(promise: Promise<T>): Promise<T> {
    // Not a race with `lost`, which would keep every result alive for as long as the device.
    const guarded = new Promise<T>((resolve, reject) => {
      if (this.loss) reject(this.loss);
      else this.waiters.add(reject);
      promise.then(
        (result) => this.waiters.delete(reject) && resolve(result),
        (error: unknown) => this.waiters.delete(reject) && reject(error),
      );
    });
    host.onWait?.(guarded);
    return guarded;
  }

  /** Resolves when the GPU has finished all that was submitted so far. */
  idle(): Promise<void> {
    return this.guard(this.queue.onSubmittedWorkDone());
  }

  /** Runs `action`, and resolves with the first thing that the device found wrong with its calls, if any. @internal */
  errorsOf(what: string, action: () => void): Promise<HeddleError | undefined> {
    const pop = async (code: ErrorCode, remedy: string): Promise<HeddleError | undefined> => {
      const error = await this.native.popErrorScope().catch(() => null);
      return error ? new HeddleError(code, `${what}: ${oneLine(error.message)}${remedy}`) : undefined;
    };
    const { onShortage } = this;
    this.native.pushErrorScope('out-of-memory');
    this.native.pushErrorScope('validation');
    let errors: Promise<(HeddleError | undefined)[]>;
    try {
      action();
    } finally {
      errors = Promise.all([pop('gpu-error', ''), pop('out-of-memory', '; the GPU is out of memory, so free some')]);
    }
    return this.guard(errors).then(
      ([invalid, exhausted]) => {
        if (exhausted) onShortage?.(exhausted);
        return exhausted ?? invalid;
      },
      () => this.loss,
    );
  }

  /** `queue.writeBuffer`, safe for views of shared memory. @internal */
  writeBuffer(buffer: GPUBuffer, byteOffset: number, data: ArrayBufferView): void {
    this.upload(data, (bytes) => this.queue.writeBuffer(buffer, byteOffset, bytes));
  }

  /** `queue.writeTexture`, safe for views of shared memory. @internal */
  writeTexture(
    destination: GPUTexelCopyTextureInfo,
    data: ArrayBufferView,
    layout: GPUTexelCopyBufferLayout,
    size: GPUExtent3D,
  ): void {
    this.upload(data, (bytes) => this.queue.writeTexture(destination, bytes, layout, size));
  }

  /** A view with the same bytes that WebGPU takes on every host. A copy is good until the next call. */
  unshared(data: ArrayBufferView): Uint8Array<ArrayBuffer> {
    const bytes = bytesOf(data);
    if (bytes.buffer instanceof ArrayBuffer) return bytes as Uint8Array<ArrayBuffer>;
    if (bytes.length > MAX_SCRATCH_BYTES) return bytes.slice();
    if (bytes.length > this.scratch.length) this.scratch = new Uint8Array(2 ** Math.ceil(Math.log2(bytes.length)));
    host.copyBytes(this.scratch, bytes);
    return this.scratch.subarray(0, bytes.length);
  }

  /** Rejects all that waits on this device. @internal */
  stop(code: 'device-lost' | 'disposed', message: string): void {
    if (this.cause) return;
    this.cause = new HeddleError(code, message);
    for (const waiter of this.waiters) waiter(this.cause);
    this.waiters.clear();
    this.scratch = new Uint8Array(0);
  }

  private upload(data: ArrayBufferView, write: (bytes: Uint8Array<ArrayBuffer>) => void): void {
    this.calls++;
    this.uploadedBytes += data.byteLength;
    if (this.takesSharedViews) {
      try {
        write(bytesOf(data) as Uint8Array<ArrayBuffer>);
        return;
      } catch {
        // Some browsers refuse shared views. Any other fault is thrown again below.
      }
    }
    write(this.unshared(data));
    this.takesSharedViews = false;
  }
}
