import { FrameTimeRecorder } from '../../settings/frame-time-recorder.js';
import { TickBus } from '../buses/app-buses.js';
import { Script } from './script.js';

/** `heddle/frame-time-recorder`. Its properties are the defaults of the recorder's settings. */
export class FrameTimeScript extends Script {
  activate = false;
  delayCount = 100;
  captureCount = 100;
  profileName = 'LevelFrameTiming';
  quitOnComplete = true;

  override onActivate(): void {
    const { app, activate, delayCount, captureCount, profileName, quitOnComplete } = this;
    const info = app.renderer?.runtime.rhi.devices[0].info;
    const gpuInfo = info && { description: info.description, driverVersion: '' };
    const options = { activate, delayCount, captureCount, profileName, quitOnComplete, gpuInfo };
    const recorder = new FrameTimeRecorder(app.settings, options);
    // A tick knows the time of the frame before it.
    if (!recorder.isFinished)
      this.connect(TickBus, { onTick: () => app.frameCount > 0 && recorder.recordFrame(app.frameMs) });
  }
}
