import type { Command } from 'commander';
import type { Renderer } from '../../render/renderer.js';
import type { RendererOptions } from '../../render/renderer-options.js';
import { FRAME_TIME_RECORDING, FrameTimeRecorder } from '../../settings/frame-time-recorder.js';
import { readOptions } from '../../settings/options.js';
import { globalSettings } from '../../settings/settings-registry.js';

/** The options under `/Heddle`, but for those that the command was given a flag of the same name for. */
export function settingsBelowFlags(command: Command): RendererOptions {
  const options = Object.entries(readOptions(globalSettings()));
  return Object.fromEntries(options.filter(([name]) => command.getOptionValueSource(name) !== 'cli'));
}

/** If the settings ask for frame times, draws numbered frames until they are recorded. */
export async function recordFrameTimes(
  renderer: Renderer,
  drawFrame: (frame: number) => Promise<unknown>,
): Promise<void> {
  const registry = globalSettings();
  if ((registry.getObject(`${FRAME_TIME_RECORDING}/Activate`) ?? false) === false) return;
  const [device] = renderer.runtime.rhi.devices;
  const { vendor, architecture, description } = device.info;
  const gpuInfo = {
    description: [vendor, device.info.device || architecture].join(' ').trim(),
    driverVersion: description,
  };
  // The command ends after the recording in any case.
  using _quit = registry.registerCommand('quit', () => {});
  const recorder = new FrameTimeRecorder(registry, { gpuInfo });
  for (let frame = 1; !recorder.isFinished; frame++) {
    // Otherwise the time would be that of waiting for the GPU.
    await device.idle();
    const start = performance.now();
    await drawFrame(frame);
    recorder.recordFrame(performance.now() - start);
  }
}
