import { existsSync, readdirSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { fail, messageOf } from '../shared/errors.js';
import { oneLine } from './checks.js';
import type { Backend, Host } from './host.js';
import { easePolling } from './polling-node.js';
import { loadSwiftShader } from './swiftshader-node.js';

const FLAG_GLOBALS = ['GPUBufferUsage', 'GPUTextureUsage', 'GPUShaderStage', 'GPUMapMode', 'GPUColorWrite'];
const ADAPTER: GPURequestAdapterOptions = { powerPreference: 'high-performance' };

/** Kept for good: Dawn crashes if an instance is collected before its devices. */
const instances: Partial<Record<Backend, Promise<GPU>>> = {};

async function importDawn(): Promise<typeof import('webgpu')> {
  try {
    return await import('webgpu');
  } catch (error) {
    const cause = oneLine(messageOf(error));
    return fail('no-gpu', `cannot load WebGPU for Node (${cause}); run "npm install webgpu"`, error);
  }
}

/** Dawn prints warnings when it finds no Vulkan driver, so it is asked only where there may be one. */
function mayHaveDriver(): boolean {
  if (process.platform !== 'linux' || process.env.VK_ICD_FILENAMES || process.env.VK_DRIVER_FILES) return true;
  try {
    return readdirSync('/dev').some((name) => /^(dri|dxg|nvidia\d|mali\d|kgsl)/.test(name));
  } catch {
    return existsSync('/dev/dri');
  }
}

async function openInstance(backend: Backend): Promise<GPU> {
  const { create, globals } = await importDawn();
  // WebGPU code expects these, as in a browser.
  for (const name of FLAG_GLOBALS) {
    if (!(name in globalThis)) Reflect.set(globalThis, name, Reflect.get(globals, name));
  }
  if (backend === 'null') return create(['backend=null']);

  const triesDriver = mayHaveDriver();
  if (triesDriver) {
    const gpu = create([]);
    if (await gpu.requestAdapter(ADAPTER)) return gpu;
  }
  if (process.platform !== 'linux') fail('no-gpu', 'Dawn found no GPU; install or update the graphics driver');

  const manifest = loadSwiftShader();
  // The attempt above may have left the system's loader in the process, and then that must be pointed at the driver.
  if (triesDriver) process.env.VK_DRIVER_FILES = process.env.VK_ICD_FILENAMES = manifest;
  const gpu = create([]);
  if (await gpu.requestAdapter(ADAPTER)) return gpu;
  return fail(
    'no-gpu',
    isMainThread
      ? 'Dawn found no GPU and could not use SwiftShader; install a Vulkan driver'
      : `Dawn found no GPU, and a worker thread cannot choose a driver; start Node with VK_ICD_FILENAMES=${manifest}`,
  );
}

export const host: Host = {
  async requestAdapter(backend) {
    instances[backend] ??= openInstance(backend).catch((error: unknown) => {
      instances[backend] = undefined;
      throw error;
    });
    const gpu = await instances[backend];
    return (await gpu.requestAdapter(ADAPTER)) ?? fail('no-gpu', 'the GPU has gone; check its driver and try again');
  },
  mayTrySharedViews: false,
  onWait: easePolling,
  copyBytes(target, source) {
    // `set` reads shared memory a word at a time, with atomics. `fill` is one memcpy, behind a dearer call.
    if (source.length < 4096) target.set(source);
    else Buffer.from(target.buffer, target.byteOffset, source.length).fill(source);
  },
};
