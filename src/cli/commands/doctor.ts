import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { importSharp } from '../../render/textures/decode-node.js';
import { createRhi } from '../../rhi/create-rhi.js';
import { ImagePool } from '../../rhi/images/image-pool.js';
import { ImageUsage } from '../../rhi/usage.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';
import { fail, messageOf } from '../../shared/errors.js';
import { createJobPool } from '../../workers/job-pool.js';
import type { JobPoolOptions } from '../../workers/pool-options.js';
import { counted, print, printWarning } from '../terminal.js';

/** Clears a pixel and reads it back, since a driver can hand out a device that draws nothing. */
async function checkGpu(): Promise<string> {
  using rhi = await createRhi({ onWarning: printWarning });
  const [{ native, info, limits }] = rhi.devices;
  const pool = new ImagePool(rhi, { usage: ImageUsage.RENDER_ATTACHMENT });
  const image = pool.createImage({ name: 'doctor', width: 1, height: 1, format: 'rgba8unorm' });
  const encoder = native.createCommandEncoder();
  const view = image.view().nativeOn(0);
  encoder
    .beginRenderPass({ colorAttachments: [{ view, clearValue: [1, 0, 1, 1], loadOp: 'clear', storeOp: 'store' }] })
    .end();
  native.queue.submit([encoder.finish()]);
  const name = [info.vendor, info.device || info.architecture].filter(Boolean).join(' ') || info.description;
  if (String(await image.read()) !== '255,0,255,255')
    fail('gpu-error', `${name} draws wrong pixels; update its driver`);
  const kind = info.isSoftware ? 'software; with a GPU and its Vulkan driver it would be faster' : 'hardware';
  return `adapter ${name} (${kind}), textures up to ${limits.maxTextureDimension2D} pixels a side`;
}

async function checkThreads(): Promise<string> {
  const wanted: JobPoolOptions = readOptions(globalSettings());
  const jobs = await createJobPool({ workers: wanted.workers, onWarning: printWarning });
  const { mode, workers, reason } = jobs;
  await jobs.dispose();
  const cores = counted(availableParallelism(), 'core');
  return `mode ${mode}: the main thread and ${counted(workers, 'worker')}, on ${cores}${reason ? ` (${reason})` : ''}`;
}

async function checkImages(): Promise<string> {
  const { versions } = await importSharp();
  return `sharp ${versions.sharp}, libvips ${versions.vips}`;
}

export function define(command: Command): void {
  command.action(async () => {
    print(`Node     ${process.versions.node} on ${process.platform} ${process.arch}`);
    for (const [name, check] of Object.entries({ GPU: checkGpu, Threads: checkThreads, Images: checkImages })) {
      const finding = await check().catch((error) => {
        process.exitCode = 1;
        return `FAILED: ${messageOf(error)}`;
      });
      print(`${name.padEnd(8)} ${finding}`);
    }
  });
}
