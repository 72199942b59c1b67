import { host } from '#host/rhi/host';
import { Owned } from '../shared/disposable.js';
import { fail, messageOf, type WarningHandler, warnOnConsole } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { bestDeviceDescriptor } from './capabilities.js';
import { checkInteger, oneLine } from './checks.js';
import { descriptorKey } from './descriptor-key.js';
import { CONSTANTS_ENTRIES, Device } from './device.js';
import { FramePacer } from './frame-pacer.js';
import { HandleTable } from './handle-table.js';
import type { Backend } from './host.js';
import { BindGroup, type BindGroupEntry } from './pipelines/bind-group.js';
import { BindGroupLayout, Sampler } from './pipelines/bind-group-layout.js';
import { Pipeline } from './pipelines/pipeline.js';
import { PipelineCache } from './pipelines/pipeline-cache.js';
import type { ComputePipelineDescriptor, RenderPipelineDescriptor } from './pipelines/pipeline-descriptor.js';

const MAX_DEVICES = 8;

/** Which GPU to open, and how. */
export interface RhiOptions {
  /** The caller's own device, or several. They are never destroyed here. */
  device?: GPUDevice | readonly GPUDevice[];
  /** How many devices to open, at most 8. Default 1. */
  devices?: number;
  /** Default `'auto'`: hardware, or in Node a software driver. `'null'` validates and draws nothing; Node only. */
  backend?: Backend;
  /** False: use no optional feature, and only WebGPU's default limits. Default true. */
  optionalFeatures?: boolean;
  /** Keep what `captureFrame` needs and WebGPU cannot give back: each pipeline's source and state. Default false. */
  capture?: boolean;
  /** Gets problems that stop nothing. Default: the console. */
  onWarning?: WarningHandler;
}

// biome-ignore format: a list of names
export const RHI_NAMES: OptionNames<RhiOptions> = {
  device: 0, devices: 0, backend: 0, optionalFeatures: 0, capture: 0, onWarning: 0,
};

/** `'declaring'` lasts from `beginFrame` to `beginRecording`, and `'recording'` from there to `endFrame`. */
export type FramePhase = 'idle' | 'declaring' | 'recording';

/** The devices, and what all their objects share. Made by {@link createRhi}. Main thread only. */
export class Rhi extends Owned {
  /** It passes to the RHI that follows a lost one, so that an old handle never names a new object. @internal */
  handles = new HandleTable();
  /** The mask with a bit for every device. @internal */
  readonly allDevices: number;
  /** The layout of a group that a stream fills with `setConstants`. */
  readonly constantsLayout: BindGroupLayout;
  /** @internal */
  phase: FramePhase = 'idle';
  /** How many frames have ended. @internal */
  frameIndex = 0;
  /** What is disposed of along with this. @internal */
  readonly owned = new Set<Owned>();
  /** Buffers of device pools that are mapped now. @internal */
  readonly openMaps = new Set<{ readonly name: string }>();

  private isAlive = true;
  private readonly layouts = new Map<string, BindGroupLayout>();
  private readonly samplers = new Map<string, Sampler>();
  private readonly pipelines = new PipelineCache();
  private readonly retired: { destroy(): void }[] = [];

  /** @internal */
  constructor(
    readonly devices: readonly Device[],
    /** @internal */
    readonly onWarning: WarningHandler,
    private readonly pacer: FramePacer,
    private readonly ownsDevices: boolean,
    /** @internal */
    readonly canCapture: boolean,
  ) {
    super();
    this.allDevices = (1 << devices.length) - 1;
    this.constantsLayout = this.bindGroupLayout(CONSTANTS_ENTRIES);
  }

  get isDisposed(): boolean {
    return !this.isAlive;
  }

  /** Whether every device has timestamps. @internal */
  get hasTimestamps(): boolean {
    return this.devices.every(({ capabilities }) => capabilities.timestamps);
  }

  /** Frames that have ended and that the GPU has not yet reported as finished. */
  get framesInFlight(): number {
    return this.pacer.framesInFlight;
  }

  /** Opens a frame at once. Returns a promise, to await before submitting, when three frames are in flight. @internal */
  beginFrame(): Promise<void> | undefined {
    this.checkAlive();
    for (const device of this.devices) if (device.loss) throw device.loss;
    if (this.phase !== 'idle') fail('invalid-operation', 'a frame is already open; end it first');
    if (this.openMaps.size > 0) {
      const [{ name }] = this.openMaps;
      fail('invalid-operation', `buffer "${name}" is still mapped as a frame begins; unmap it first`);
    }
    this.phase = 'declaring';
    return this.pacer.vacancy();
  }

  /** Says that the frame is compiled. Until it ends, device pools refuse maps and image updates. @internal */
  beginRecording(): void {
    if (this.phase !== 'declaring') fail('invalid-operation', 'recording begins once a frame, after beginFrame');
    this.phase = 'recording';
  }

  /** Closes the frame, whether it was submitted or failed. Does nothing if none is open. @internal */
  endFrame(): void {
    if (this.phase === 'idle') return;
    this.phase = 'idle';
    this.frameIndex++;
    this.pacer.submitted();
    while (this.retired.length) this.retired.pop()?.destroy();
  }

  /** Destroys a WebGPU object once no unsubmitted work can refer to it. The device itself waits for submitted work. @internal */
  retire(native: { destroy(): void }): void {
    if (this.phase === 'idle') native.destroy();
    else this.retired.push(native);
  }

  /** The devices that `deviceMask` selects. Bits of devices that do not exist are ignored. @internal */
  devicesOf(deviceMask: number): Device[] {
    this.checkAlive();
    const devices = this.devices.filter(({ index }) => (deviceMask >> index) & 1);
    if (devices.length) return devices;
    return fail('invalid-argument', `the device mask ${deviceMask} selects none of the ${this.devices.length} devices`);
  }

  /** Equal entries give the same object. */
  bindGroupLayout(entries: readonly GPUBindGroupLayoutEntry[]): BindGroupLayout {
    const sorted = [...entries].sort((a, b) => a.binding - b.binding);
    return this.intern(this.layouts, sorted, (id) => new BindGroupLayout(this, id, structuredClone(sorted)));
  }

  /** Equal descriptors give the same object. */
  sampler(descriptor: GPUSamplerDescriptor = {}): Sampler {
    return this.intern(this.samplers, descriptor, (id) => new Sampler(this, id, { ...descriptor }));
  }

  /** One entry for each of the layout's. `name` is what errors call it. */
  createBindGroup(layout: BindGroupLayout, entries: readonly BindGroupEntry[], name = 'bind group'): BindGroup {
    this.checkAlive();
    return new BindGroup(this, layout, entries, name);
  }

  /** Starts compiling, and returns at once. Pipelines that differ only in name share one compilation. */
  createRenderPipeline(descriptor: RenderPipelineDescriptor): Pipeline {
    return new Pipeline(this, this.pipelines, 'render', descriptor);
  }

  /** As {@link Rhi.createRenderPipeline}. */
  createComputePipeline(descriptor: ComputePipelineDescriptor): Pipeline {
    return new Pipeline(this, this.pipelines, 'compute', descriptor);
  }

  /** Frees every pool and resource, and the devices that were opened here. Pending promises reject. */
  dispose(): void {
    if (this.isDisposed) return;
    this.endFrame();
    this.isAlive = false;
    for (const device of this.devices) device.stop('disposed', 'the RHI was disposed of');
    for (const owned of this.owned) owned.dispose();
    if (this.ownsDevices) for (const device of this.devices) device.native.destroy();
  }

  private checkAlive(): void {
    if (this.isDisposed) fail('disposed', 'the RHI was disposed of');
  }

  private intern<T>(cache: Map<string, T>, descriptor: object, create: (id: number) => T): T {
    this.checkAlive();
    const key = descriptorKey(descriptor);
    const value = cache.get(key) ?? create(cache.size);
    cache.set(key, value);
    return value;
  }
}

async function openDevice(backend: Backend, optionalFeatures: boolean, onWarning: WarningHandler): Promise<GPUDevice> {
  const adapter = await host.requestAdapter(backend);
  const device = await adapter
    .requestDevice(optionalFeatures ? bestDeviceDescriptor(adapter) : {})
    .catch((error: unknown) =>
      fail('no-gpu', `the GPU gave no device (${oneLine(messageOf(error))}); try optionalFeatures: false`, error),
    );
  device.addEventListener('uncapturederror', (event) => {
    event.preventDefault();
    onWarning(`WebGPU: ${oneLine(event.error.message)}`);
  });
  return device;
}

/**
 * Opens the GPU. Rejects with `no-gpu`, and the remedy, if there is none.
 * Any thread. The one that calls it is the main thread of the RHI and of all that is made on it.
 */
export async function createRhi(options: RhiOptions = {}): Promise<Rhi> {
  checkOptions('createRhi', options, RHI_NAMES);
  const { device, backend = 'auto', optionalFeatures = true, onWarning = warnOnConsole } = options;
  if (backend !== 'auto' && backend !== 'null') {
    fail('invalid-argument', `backend must be 'auto' or 'null', not "${backend}"`);
  }
  const natives = device === undefined ? [] : [device].flat();
  if (natives.some((native) => !native?.queue)) fail('invalid-argument', '`device` must be a GPUDevice');
  if (device && (backend !== 'auto' || (options.devices ?? natives.length) !== natives.length)) {
    fail('invalid-argument', '`devices` and `backend` say what to open, so they cannot go with `device`');
  }
  const count = checkInteger('the number of devices', device ? natives.length : (options.devices ?? 1), 1, MAX_DEVICES);
  try {
    while (natives.length < count) natives.push(await openDevice(backend, optionalFeatures, onWarning));
  } catch (error) {
    for (const native of natives) native.destroy();
    throw error;
  }
  const devices = natives.map((native, index) => new Device(index, native, optionalFeatures));
  return new Rhi(devices, onWarning, await FramePacer.create(devices), !device, options.capture === true);
}
