import type { TransientAttachmentPoolOptions, TransientStatistics } from '../rhi/attachments/transient-options.js';
import { createRhi, RHI_NAMES, type RhiOptions } from '../rhi/create-rhi.js';
import type { Rhi } from '../rhi/rhi.js';
import { Owned } from '../shared/disposable.js';
import { fail, type HeddleError } from '../shared/errors.js';
import { checkOptions, type OptionNames, optionsIn } from '../shared/options.js';
import { Turns } from '../shared/turns.js';
import { createJobPool, type JobPool } from '../workers/job-pool.js';
import type { JobPoolOptions } from '../workers/pool-options.js';
import type { CompiledGraph } from './execution/compiled-graph.js';
import { FrameGraphExecuter } from './execution/frame-graph-executer.js';
import { FrameRunner } from './frame-runner.js';
import { checkSupport, FRAME_NAMES, type FrameOptions, type FrameSettings, resolveSettings } from './frame-settings.js';
import type { FrameGraph } from './graph/frame-graph.js';
import type { FrameStatistics } from './statistics.js';

/** The options of the job pool, of the RHI and of frames, together. */
export interface RuntimeOptions extends JobPoolOptions, RhiOptions, FrameOptions {
  /** Budgets for transient attachments, and how long unused ones are kept. */
  transients?: TransientAttachmentPoolOptions;
  /** Called once when a device is lost, after all that waited on it has been rejected. */
  onDeviceLost?: (error: HeddleError) => void;
  /** Gives what takes the place of a lost `device` of the caller's own. Without it, such a loss is final. */
  replaceDevice?: () => Promise<GPUDevice | readonly GPUDevice[]>;
}

// biome-ignore format: a list of names
export const RUNTIME_NAMES: OptionNames<RuntimeOptions> = {
  workers: 0, worker: 0, mainThreadTakesJobs: 0, watchdogMs: 0, workerStartTimeoutMs: 0, heapLimit: 0, transients: 0,
  onDeviceLost: 0, replaceDevice: 0, ...RHI_NAMES, ...FRAME_NAMES,
};

const openRhi = (options: RhiOptions): Promise<Rhi> => createRhi(optionsIn(options, RHI_NAMES));

/** The devices, the workers, and the frames that run on them. Made by {@link createRuntime}. Main thread only. */
export class Runtime extends Owned {
  /** It runs every frame that is not driven by hand. */
  readonly executer = new FrameGraphExecuter();
  /** @internal */
  runner: FrameRunner;
  /** @internal Hears of a lost device before the caller does. */
  onLoss: (() => void) | undefined;
  /** Tools that look into its frames. They outlast a lost device, and are disposed of along with this. @internal */
  readonly tools = new Set<Owned>();
  private current: FrameSettings;
  private applied: FrameSettings | undefined;
  private readonly turns = new Turns();
  private disposal: Promise<void> | undefined;
  private readonly executeAll = (graph: CompiledGraph): Promise<void> => this.executer.execute(graph);

  /** @internal */
  constructor(
    rhi: Rhi,
    /** The workers, and the heap that they share. */
    readonly jobs: JobPool,
    private readonly options: RuntimeOptions,
  ) {
    super();
    this.current = resolveSettings(options, { policy: jobs.workers > 0 ? 'parallel' : 'serial' });
    checkSupport(this.current, rhi);
    this.runner = new FrameRunner(rhi, jobs, options.transients);
    this.applySettings();
    this.watchDevices();
  }

  /** The devices. `recover` replaces it. */
  get rhi(): Rhi {
    return this.runner.rhi;
  }

  /** Why frames cannot run, from the loss of a device until `recover` has succeeded. */
  get loss(): HeddleError | undefined {
    for (const { loss } of this.rhi.devices) if (loss) return loss;
    return undefined;
  }

  /** Every frame option, as the next frame will have it. */
  get settings(): FrameSettings {
    return this.current;
  }

  /** What the pool behind transient attachments holds. Attachments that share memory count once, by the first's id. */
  get transientStatistics(): TransientStatistics {
    return this.runner.store.transients.statistics;
  }

  /** Changes the given options from the next frame on. */
  configure(options: FrameOptions): void {
    checkOptions('configure', options, FRAME_NAMES);
    const settings = resolveSettings(options, this.current);
    checkSupport(settings, this.rhi);
    this.current = settings;
    if (this.turns.isIdle) this.applySettings();
  }

  /**
   * Declares, compiles, records and submits one frame, and resolves once it is submitted. A second call waits its turn.
   * `execute` is for driving an executer by hand.
   *
   * @example
   * ```ts
   * await runtime.frame((graph) => {
   *   const color = graph.attachments.importImage('color', target);
   *   graph.addScope('tiles', (scope) => {
   *     scope.useColorAttachment(color, { clear: [0, 0, 0, 1] });
   *     scope.setEstimatedItemCount(100_000);
   *     scope.record(drawTiles, { pipeline: pipeline.handle });
   *   });
   * });
   * ```
   */
  frame(
    declare: (graph: FrameGraph) => void,
    execute: (graph: CompiledGraph) => Promise<void> = this.executeAll,
  ): Promise<FrameStatistics> {
    return this.turns.take(() => {
      if (typeof declare !== 'function') fail('invalid-argument', 'frame takes a function that declares the graph');
      if (this.disposal) fail('disposed', 'the runtime was disposed of');
      this.applySettings();
      return this.runner.run(declare, execute, this.current);
    });
  }

  /**
   * After a lost device, replaces `rhi` with one on new devices, and keeps the workers, the heap and the settings. All that
   * was made on the old one is disposed of. It takes its turn among frames, and does nothing if no device is lost.
   *
   * @example
   * ```ts
   * const runtime = await createRuntime({ onDeviceLost: () => runtime.recover().then(createResources) });
   * ```
   */
  async recover(): Promise<void> {
    await this.turns.take(async () => {
      const { loss, options } = this;
      if (this.disposal) fail('disposed', 'the runtime was disposed of');
      if (!loss) return;
      const device = options.device && (await options.replaceDevice?.());
      if (options.device && !device) fail('device-lost', `${loss.message}, and give it through replaceDevice`, loss);
      this.moveTo(await openRhi({ ...options, device }));
    });
  }

  /** Stops the workers and frees the GPU. A frame under way, and those that wait, reject with `disposed`. */
  dispose(): Promise<void> {
    this.disposal ??= this.shutDown();
    return this.disposal;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  private async shutDown(): Promise<void> {
    for (const tool of this.tools) tool.dispose();
    const stopped = this.jobs.dispose();
    this.rhi.dispose();
    if (!this.turns.isIdle) await this.turns.take(() => {});
    this.executer.shutdown();
    this.runner.dispose();
    await stopped;
  }

  private moveTo(rhi: Rhi): void {
    if (this.disposal) {
      rhi.dispose();
      fail('disposed', 'the runtime was disposed of');
    }
    this.rhi.dispose();
    this.runner.dispose();
    rhi.handles = this.rhi.handles;
    rhi.handles.clear();
    const { probes } = this.runner;
    this.runner = new FrameRunner(rhi, this.jobs, this.options.transients);
    this.runner.probes = probes;
    if (!rhi.hasTimestamps) this.configure({ gpuTiming: false });
    this.watchDevices();
  }

  private watchDevices(): void {
    let isReported = false;
    for (const { lost } of this.rhi.devices) {
      void lost.then((error) => {
        if (isReported || error.code !== 'device-lost') return;
        isReported = true;
        this.onLoss?.();
        this.options.onDeviceLost?.(error);
      });
    }
  }

  private applySettings(): void {
    const { current, applied, executer } = this;
    if (current === applied) return;
    executer.shutdown();
    executer.init(current.partition);
    executer.jobPolicy = current.policy;
    this.applied = current;
  }
}

/** Opens the GPU and starts the workers, side by side. Any thread. The one that calls it is the main thread from then on. */
export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  // Bad options are refused before anything starts.
  checkOptions('createRuntime', options, RUNTIME_NAMES);
  resolveSettings(options, { policy: 'serial' });
  const [jobs, rhi] = await Promise.allSettled([createJobPool(options), openRhi(options)]);
  try {
    if (rhi.status === 'rejected') throw rhi.reason;
    if (jobs.status === 'rejected') throw jobs.reason;
    return new Runtime(rhi.value, jobs.value, options);
  } catch (error) {
    if (rhi.status === 'fulfilled') rhi.value.dispose();
    if (jobs.status === 'fulfilled') await jobs.value.dispose();
    throw error;
  }
}
