import type { JobPolicy } from '../main/execution/execute-group.js';
import { FrameLoop } from '../render/canvas/frame-loop.js';
import { OrbitControls } from '../render/canvas/orbit-controls.js';
import { DEFAULT_SETTINGS, type PipelineSettings } from '../render/post/pipeline-settings.js';
import { createRenderer, type Renderer } from '../render/renderer.js';
import type { RendererOptions } from '../render/renderer-options.js';
import { Camera } from '../render/scene/camera.js';
import { Exhibit, type Subject } from './exhibit.js';
import { Figures } from './figures.js';
import { showError, showNotice } from './messages.js';

export type StageSettings = Partial<PipelineSettings> & { policy?: JobPolicy };

/** After a longer gap, such as a hidden tab makes, time goes on from where it was. */
const LONGEST_STEP = 0.25;

/** The canvas, with the renderer, the exhibit and the camera that it shows now. Calls must not overlap. */
export class Stage {
  renderer: Renderer | undefined;
  exhibit: Exhibit | undefined;
  isPaused = false;
  /** From the command's settings. They win over an exhibit's, and the user's choices over them. */
  options: RendererOptions = {};
  private loop: FrameLoop | undefined;
  /** What the user has changed. */
  private choices: StageSettings = {};
  private readonly controls: OrbitControls;
  private isAtHome = true;
  private readonly figures = new Figures();
  private time = 0;
  private lastTick: number | undefined;
  /** Whether the next frame is an exhibit's first, which waits so that the picture appears whole. */
  private isOpening = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    /** Called when an exhibit's first frame has been drawn, or any frame has failed. */
    private readonly onSettled: () => void,
  ) {
    const onChange = (): void => {
      this.isAtHome = false;
      this.loop?.requestFrame();
    };
    this.controls = new OrbitControls(new Camera(), canvas, { onChange });
  }

  /** Makes a renderer with that many workers, in place of any other, and shows on it what that one showed. */
  async start(workers?: number): Promise<void> {
    const subject = this.exhibit?.subject;
    await this.renderer?.dispose();
    this.renderer = this.exhibit = this.loop = undefined;
    const worker = new URL('./worker.js', location.href);
    this.renderer = await createRenderer({
      ...this.options,
      canvas: this.canvas,
      workers,
      worker,
      capture: true,
      onWarning: showNotice,
    });
    const maxPixelRatio = this.renderer.runtime.rhi.devices[0].info.isSoftware ? 1 : 2;
    const onError = (error: unknown): void => {
      this.onSettled();
      showError(error);
    };
    this.loop = new FrameLoop(this.renderer, (tick) => this.draw(tick), { continuous: false, maxPixelRatio, onError });
    if (subject) await this.show(subject);
  }

  /** If the subject cannot be shown, the last one stays. */
  async show(subject: Subject): Promise<void> {
    const exhibit = await Exhibit.create(this.renderer as Renderer, subject);
    this.exhibit?.scene.dispose();
    this.exhibit = exhibit;
    this.isOpening = true;
    this.configure({});
  }

  configure(changes: StageSettings): void {
    this.choices = { ...this.choices, ...changes };
    this.renderer?.configure({ ...DEFAULT_SETTINGS, ...this.exhibit?.settings, ...this.options, ...this.choices });
    this.refresh();
  }

  goHome(): void {
    this.isAtHome = true;
    this.refresh();
  }

  /** Call it after any change. */
  refresh(): void {
    this.lastTick = undefined;
    this.figures.reset();
    this.loop?.requestFrame();
  }

  private async draw(tick: number): Promise<void> {
    const { renderer, exhibit, loop, controls, isOpening } = this;
    if (!renderer || !exhibit || !loop) return;
    const { scene } = exhibit;
    loop.continuous = exhibit.moves && !this.isPaused;
    if (loop.continuous) this.time += Math.min(tick - (this.lastTick ?? tick), LONGEST_STEP);
    this.lastTick = tick;
    this.isOpening = false;

    const start = performance.now();
    exhibit.update(this.time);
    if (this.isAtHome) controls.camera = exhibit.homeCamera(renderer.width / renderer.height);
    const options = { time: this.time, camera: controls.camera, waitForResources: isOpening };
    const statistics = await renderer.render(scene, options).catch((error) => {
      // The frame may have waited its turn behind the exhibit that has since taken this one's place.
      if (exhibit === this.exhibit) throw error;
    });
    if (!statistics || exhibit !== this.exhibit) return;
    this.figures.add(statistics, scene.objectCount, performance.now() - start, loop.continuous && !isOpening);
    if (isOpening) this.onSettled();
  }
}
