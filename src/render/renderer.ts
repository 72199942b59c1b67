import { FRAME_NAMES, type FrameOptions } from '../main/frame-settings.js';
import { createRuntime, RUNTIME_NAMES, type Runtime, type RuntimeOptions } from '../main/runtime.js';
import type { FrameStatistics } from '../main/statistics.js';
import { checkInteger } from '../rhi/checks.js';
import { Owned } from '../shared/disposable.js';
import { fail, type HeddleError, messageOf } from '../shared/errors.js';
import { optionsIn } from '../shared/options.js';
import { Turns } from '../shared/turns.js';
import type { FrameLoop } from './canvas/frame-loop.js';
import { RenderFrame } from './frame.js';
import { draw, simulate } from './frame-steps.js';
import { MeshProcessor } from './meshes/mesh-processor.js';
import type { RenderPipeline } from './passes/render-pipeline.js';
import { createDefaultPipeline, type DefaultPipeline } from './post/default-pipeline.js';
import { changeSettings, DEFAULT_SETTINGS, type PipelineSettings } from './post/pipeline-settings.js';
import { type Pixels, readPixels } from './read-pixels.js';
import {
  checkChanges,
  checkRendererOptions,
  checkRenderOptions,
  pipelineSettingsIn,
  type RendererOptions,
  type RenderOptions,
} from './renderer-options.js';
import { Scene } from './scene/scene.js';
import type { ShaderSystem } from './shaders/shader-system.js';
import { Stage } from './stage.js';

/** Draws scenes to a canvas or off screen. Made by {@link createRenderer}. Main thread only. */
export class Renderer extends Owned {
  /** @internal */
  readonly loops = new Set<FrameLoop>();
  private pipelineSettings: PipelineSettings;
  private stage: Stage;
  private readonly waitForResources: boolean;
  private size: { width: number; height: number };
  private readonly scenes = new Set<Scene>();
  /** Those that it made itself, which follow its settings. */
  private readonly defaultPipelines = new WeakSet<RenderPipeline>();
  private readonly turns = new Turns();
  private disposal: Promise<void> | undefined;

  /** @internal */
  constructor(
    /** Its devices, workers and frame graph. `runtime.jobs.mode` and `.reason` say whether it has threads, and why. */
    readonly runtime: Runtime,
    private readonly options: RendererOptions,
  ) {
    super();
    const { canvas, width = canvas?.width ?? 1024, height = canvas?.height ?? 768 } = options;
    this.pipelineSettings = Object.freeze(changeSettings(DEFAULT_SETTINGS, pipelineSettingsIn(options)));
    this.size = { width, height };
    this.stage = this.createStage();
    runtime.onLoss = () => {
      this.recover().catch((error) => {
        if (!this.disposal) runtime.rhi.onWarning(`the renderer has no device: ${messageOf(error)}`);
      });
    };
    this.waitForResources = options.waitForResources ?? !canvas;
  }

  /** How the default pipelines of its scenes draw. Change them with `configure`. */
  get settings(): Readonly<PipelineSettings> {
    return this.pipelineSettings;
  }

  get canvas(): HTMLCanvasElement | OffscreenCanvas | undefined {
    return this.options.canvas ?? undefined;
  }

  get width(): number {
    return this.size.width;
  }

  get height(): number {
    return this.size.height;
  }

  /** @internal */
  get shaders(): ShaderSystem {
    return this.stage.resources.shaders;
  }

  /** A scene that is drawn by the default pipeline, or else by the one given. */
  createScene({ pipeline }: { pipeline?: RenderPipeline } = {}): Scene {
    this.checkAlive();
    const scene = new Scene(this);
    this.scenes.add(scene);
    scene.addRenderPipeline(pipeline ?? this.createPipeline());
    return scene;
  }

  /** Changes how frames run and how the default pipelines draw, from the next frame on. */
  configure(options: FrameOptions & Partial<PipelineSettings>): void {
    checkChanges(options);
    const changes = pipelineSettingsIn(options);
    const settings = changeSettings(this.settings, changes);
    this.runtime.configure(optionsIn<FrameOptions>(options, FRAME_NAMES));
    this.pipelineSettings = Object.freeze(settings);
    for (const pipeline of [...this.scenes].flatMap((scene) => scene.pipelines)) {
      if (this.defaultPipelines.has(pipeline)) (pipeline as DefaultPipeline).configure(changes);
    }
  }

  /** Sets the size of the picture, and of the canvas, from the next frame on. */
  resize(width: number, height: number): void {
    const limit = this.runtime.rhi.devices[0].limits.maxTextureDimension2D;
    this.size = {
      width: checkInteger('the width', width, 1, limit),
      height: checkInteger('the height', height, 1, limit),
    };
  }

  /**
   * Prepares, records and submits one frame, and resolves once it is submitted. Edits of the scene made meanwhile show in
   * the next one. A second call waits its turn.
   *
   * @example
   * ```ts
   * await renderer.render(scene, { time });
   * ```
   */
  render(scene: Scene, options: RenderOptions = {}): Promise<FrameStatistics> {
    const { width, height } = this.size;
    return this.inFrame(scene, options, async (frame, scheduled) => {
      const { screen, resources } = this.stage;
      if (screen.width !== width || screen.height !== height) screen.resize(width, height);
      const shots = scene.pipelineSet.shots(options.camera ?? scene.camera);
      const pending = simulate(frame, scheduled);
      if (pending) await pending;
      scene.meshes ??= new MeshProcessor(scene, resources);
      const statistics = await draw({ frame, meshes: scene.meshes, shots, screen });
      resources.shaders.endFrame();
      this.stage.pictureLoss = undefined;
      return statistics;
    });
  }

  /** Moves a scene on to a time as `render` does, with its jobs, animations and transforms, but draws nothing. */
  simulate(scene: Scene, options: Pick<RenderOptions, 'time'> = {}): Promise<void> {
    return this.inFrame(scene, options, async (frame, scheduled) => void (await simulate(frame, scheduled)));
  }

  /** The picture of the last `render` that was called before this. Off screen only. */
  async readPixels(): Promise<Pixels> {
    if (this.canvas) fail('invalid-operation', 'a canvas keeps no picture to read; make a renderer without one');
    const { pixels, stage } = await this.turns.take(() => {
      this.checkAlive();
      const { stage } = this;
      if (stage.pictureLoss) throw stage.pictureLoss;
      stage.checkMemory();
      return { stage, pixels: readPixels(stage.screen.presentedImage) };
    });
    return pixels.finally(() => stage.checkMemory());
  }

  /**
   * Resolves once the renderer has a working device. It moves to a new one by itself after a loss, with all its scenes, so
   * call this only to wait for that, or to try again after it failed.
   */
  recover(): Promise<void> {
    return this.turns.take(async () => {
      const { runtime } = this;
      this.checkAlive();
      const loss = runtime.loss ?? this.stage.screen.device.loss;
      if (!loss) return;
      this.leaveStage();
      await runtime.recover();
      this.checkAlive();
      this.replaceStage(loss);
      this.wakeLoops();
      this.options.onDeviceRestored?.();
    });
  }

  /** Disposes of its scenes, stops the workers and frees the GPU. Frames under way reject with `disposed`. */
  dispose(): Promise<void> {
    this.disposal ??= this.shutDown();
    return this.disposal;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** @internal Runs a scene's clean-up once no frame is under way. */
  retire(scene: Scene, cleanUp: () => void): void {
    this.scenes.delete(scene);
    if (this.turns.isIdle) cleanUp();
    else
      this.turns
        .take(cleanUp)
        .catch((error) => this.runtime.rhi.onWarning(`a scene was not freed: ${messageOf(error)}`));
  }

  private createStage(pictureLoss?: HeddleError): Stage {
    return new Stage(this.runtime.rhi, { canvas: this.canvas, ...this.size }, () => this.wakeLoops(), pictureLoss);
  }

  private leaveStage(): void {
    for (const scene of this.scenes) {
      scene.meshes?.dispose();
      scene.meshes = undefined;
    }
  }

  /** Passes and lighting see the new shader system in their next frame, and make their resources again. */
  private replaceStage(cause: HeddleError): void {
    this.stage.dispose();
    this.stage = this.createStage(cause);
    for (const scene of this.scenes) scene.drawPackets.restate();
  }

  /** Whatever was refused stays unusable, so everything is asked for again. The error is thrown once. */
  private outlastShortage(shortage: HeddleError): void {
    const { isShortageKnown } = this.stage;
    this.leaveStage();
    this.replaceStage(shortage);
    if (!isShortageKnown) throw shortage;
  }

  private wakeLoops(): void {
    for (const loop of this.loops) loop.wake();
  }

  private createPipeline(): RenderPipeline {
    const pipeline = createDefaultPipeline(this.settings);
    this.defaultPipelines.add(pipeline);
    return pipeline;
  }

  private inFrame<Result>(
    scene: Scene,
    options: RenderOptions,
    steps: (frame: RenderFrame, scheduled: Scene['scheduled']) => Promise<Result>,
  ): Promise<Result> {
    // Jobs belong to the call that follows them, even if that has to wait.
    const scheduled = scene instanceof Scene ? scene.scheduled.splice(0) : [];
    return this.turns.take(async () => {
      this.checkAlive();
      if (!(scene instanceof Scene) || scene.owner !== this)
        fail('invalid-argument', "the scene must come from this renderer's createScene");
      scene.checkAlive();
      if (this.runtime.loss) throw this.runtime.loss;
      checkRenderOptions(options);
      const { time = scene.time, waitForResources = this.waitForResources } = options;
      if (this.stage.shortage) this.outlastShortage(this.stage.shortage);
      const { stage } = this;
      const frame = new RenderFrame(
        this.runtime,
        stage.resources,
        scene,
        time,
        Math.max(time - scene.time, 0),
        waitForResources,
      );
      const end = this.runtime.jobs.tracer?.begin('frame', 'frame');
      try {
        scene.store.gate.lock();
        scene.time = time;
        stage.watch(true);
        return await steps(frame, scheduled);
      } catch (error) {
        stage.checkMemory();
        throw error;
      } finally {
        stage.watch(false);
        end?.();
        frame.end();
        scene.store.gate.unlock();
      }
    });
  }

  private async shutDown(): Promise<void> {
    for (const loop of this.loops) loop.dispose();
    // Between frames the scenes go first, so that their processors can still use the device. In mid-frame the device does, to end the frame.
    for (const scene of this.scenes) scene.dispose();
    const stopped = this.runtime.dispose();
    await this.turns.take(() => this.stage.resources.dispose());
    await stopped;
  }

  private checkAlive(): void {
    if (this.disposal) fail('disposed', 'the renderer was disposed of');
  }
}

/**
 * Opens the GPU and starts the workers. Any thread. The caller is the renderer's main thread from then on.
 *
 * @example
 * ```ts
 * const renderer = await createRenderer({ canvas });
 * const scene = renderer.createScene();
 * scene.add(await loadGltf('Fox.glb'));
 * await renderer.render(scene);
 * ```
 */
export async function createRenderer(options: RendererOptions = {}): Promise<Renderer> {
  checkRendererOptions(options);
  const runtime = await createRuntime(optionsIn<RuntimeOptions>(options, RUNTIME_NAMES));
  try {
    return new Renderer(runtime, options);
  } catch (error) {
    await runtime.dispose();
    throw error;
  }
}
