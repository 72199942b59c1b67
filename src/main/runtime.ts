import type { TransientAttachmentPoolOptions, TransientStatistics } from '../rhi/attachments/transient-options.js';
import { createRhi, type Rhi, type RhiOptions } from '../rhi/rhi.js';
import { Owned } from '../shared/disposable.js';
import { fail } from '../shared/errors.js';
import { createJobPool, type JobPool } from '../workers/job-pool.js';
import type { JobPoolOptions } from '../workers/pool-options.js';
import type { CompiledGraph } from './execution/compiled-graph.js';
import { FrameGraphExecuter } from './execution/frame-graph-executer.js';
import { FrameRunner } from './frame-runner.js';
import { checkSupport, type FrameOptions, type FrameSettings, resolveSettings } from './frame-settings.js';
import type { FrameGraph } from './graph/frame-graph.js';
import type { FrameStatistics } from './statistics.js';

export interface RuntimeOptions extends JobPoolOptions, RhiOptions, FrameOptions {
  /** Budgets for transient attachments, and how long unused ones are kept. */
  transients?: TransientAttachmentPoolOptions;
}

/** The devices, the workers, and the frames that run on them. Made by {@link createRuntime}. Main thread. */
export class Runtime extends Owned {
  readonly executer = new FrameGraphExecuter();
  /** @internal */
  readonly runner: FrameRunner;
  private current: FrameSettings;
  private applied: FrameSettings | undefined;
  private isBusy = false;
  /** Wakes the calls that wait for their turn, oldest first. */
  private readonly waiting: (() => void)[] = [];
  private disposal: Promise<void> | undefined;
  private readonly executeAll = (graph: CompiledGraph): Promise<void> => this.executer.execute(graph);

  /** @internal */
  constructor(
    readonly rhi: Rhi,
    readonly jobs: JobPool,
    options: RuntimeOptions,
  ) {
    super();
    this.current = resolveSettings(options, { policy: jobs.workers > 0 ? 'parallel' : 'serial' });
    checkSupport(this.current, rhi);
    this.runner = new FrameRunner(rhi, jobs, options.transients);
    this.applySettings();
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
    const settings = resolveSettings(options, this.current);
    checkSupport(settings, this.rhi);
    this.current = settings;
    if (!this.isBusy) this.applySettings();
  }

  /**
   * Declares, compiles, records and submits one frame, and resolves once it is submitted. A second call waits its turn.
   * `execute` is for driving an executer by hand.
   *
   * @example
   * await runtime.frame((graph) => {
   *   const color = graph.attachments.importImage('color', target);
   *   graph.addScope('tiles', (scope) => {
   *     scope.useColorAttachment(color, { clear: [0, 0, 0, 1] });
   *     scope.setEstimatedItemCount(100_000);
   *     scope.record(drawTiles, { pipeline: pipeline.handle });
   *   });
   * });
   */
  async frame(
    declare: (graph: FrameGraph) => void,
    execute: (graph: CompiledGraph) => Promise<void> = this.executeAll,
  ): Promise<FrameStatistics> {
    if (typeof declare !== 'function') fail('invalid-argument', 'frame takes a function that declares the graph');
    if (this.isBusy) await this.turn();
    this.isBusy = true;
    try {
      if (this.disposal) fail('disposed', 'the runtime was disposed of');
      this.applySettings();
      return await this.runner.run(declare, execute, this.current);
    } finally {
      this.passTurn();
    }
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
    const stopped = this.jobs.dispose();
    this.rhi.dispose();
    if (this.isBusy) {
      await this.turn();
      this.passTurn();
    }
    this.executer.shutdown();
    this.runner.dispose();
    await stopped;
  }

  private turn(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private passTurn(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.isBusy = false;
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

/** Opens the GPU and starts the workers, side by side. The calling thread is the main thread from then on. */
export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  // Bad options are refused before anything starts.
  resolveSettings(options, { policy: 'serial' });
  const [jobs, rhi] = await Promise.allSettled([createJobPool(options), createRhi(options)]);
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
