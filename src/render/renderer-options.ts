import { FRAME_NAMES, type FrameOptions } from '../main/frame-settings.js';
import { RUNTIME_NAMES, type RuntimeOptions } from '../main/runtime.js';
import { fail } from '../shared/errors.js';
import { checkOptions, type OptionNames, optionsIn } from '../shared/options.js';
import { changeSettings, DEFAULT_SETTINGS, type PipelineSettings } from './post/pipeline-settings.js';
import { Camera } from './scene/camera.js';

/** For `createRenderer`. */
export interface RendererOptions extends RuntimeOptions, Partial<PipelineSettings> {
  /** Without one, the renderer draws off screen. Null, which a failed `querySelector` gives, is refused. */
  canvas?: HTMLCanvasElement | OffscreenCanvas | null;
  /** In pixels. Default: the canvas's, or 1024 by 768. */
  width?: number;
  height?: number;
  /** Whether a frame waits for its pipelines and textures. Default: true off screen, false on a canvas. */
  waitForResources?: boolean;
  /** Called once it is on a new device, before the next frame. The place to make your own buffers and images again. */
  onDeviceRestored?: () => void;
}

/** For one frame. */
export interface RenderOptions {
  /** The scene's time in seconds, which moves its animations. Default: that of its last frame, at first 0. */
  time?: number;
  /** In place of the scene's camera. */
  camera?: Camera;
  /** In place of the renderer's setting. */
  waitForResources?: boolean;
}

// biome-ignore format: a list of names
const START_NAMES: OptionNames<Omit<RendererOptions, keyof RuntimeOptions | keyof PipelineSettings>> = {
  canvas: 0, width: 0, height: 0, waitForResources: 0, onDeviceRestored: 0,
};
const RENDER_NAMES: OptionNames<RenderOptions> = { time: 0, camera: 0, waitForResources: 0 };

export function pipelineSettingsIn(options: Partial<PipelineSettings>): Partial<PipelineSettings> {
  return optionsIn(options, DEFAULT_SETTINGS);
}

/** Refuses bad options before anything starts. The runtime checks the values of its own. */
export function checkRendererOptions(options: RendererOptions): void {
  checkOptions('createRenderer', options, { ...START_NAMES, ...DEFAULT_SETTINGS, ...RUNTIME_NAMES });
  if (options.canvas === null) fail('invalid-argument', 'the canvas is null; to draw off screen, leave it out');
  changeSettings(DEFAULT_SETTINGS, pipelineSettingsIn(options));
}

export function checkChanges(options: FrameOptions & Partial<PipelineSettings>): void {
  checkOptions('configure', options, { ...DEFAULT_SETTINGS, ...FRAME_NAMES });
}

export function checkRenderOptions(options: RenderOptions): void {
  if (options instanceof Camera) fail('invalid-argument', 'a camera goes among the options: render(scene, { camera })');
  checkOptions('a frame', options, RENDER_NAMES);
  const { time = 0, camera } = options;
  if (!Number.isFinite(time)) fail('invalid-argument', `time must be a finite number of seconds, not ${time}`);
  if (camera !== undefined && !(camera instanceof Camera)) fail('invalid-argument', 'camera must be a Camera');
}
