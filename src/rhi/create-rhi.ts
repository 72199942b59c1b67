import { host } from '#host/rhi/host';
import { fail, messageOf, type WarningHandler, warnOnConsole } from '../shared/errors.js';
import { checkOptions, type OptionNames } from '../shared/options.js';
import { bestDeviceDescriptor } from './capabilities.js';
import { checkInteger, oneLine } from './checks.js';
import { Device } from './device.js';
import { FramePacer } from './frame-pacer.js';
import type { Backend } from './host.js';
import { Rhi } from './rhi.js';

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
