import type { TransientAttachmentPoolOptions } from '../rhi/attachments/transient-options.js';
import type { Rhi } from '../rhi/rhi.js';
import { StreamCache } from '../rhi/streams/stream-cache.js';
import { Owned } from '../shared/disposable.js';
import { fail } from '../shared/errors.js';
import type { JobPool } from '../workers/job-pool.js';
import { compile } from './compiler/compile.js';
import { type GraphDeclaration, isPredicated } from './compiler/declarations.js';
import type { CompileOptions, Plan } from './compiler/plan.js';
import { PlanCache } from './compiler/plan-cache.js';
import { CompiledGraph, type FrameServices } from './execution/compiled-graph.js';
import type { GpuTimer } from './execution/gpu-timer.js';
import type { GroupPlan } from './execution/partition.js';
import type { FrameProbe } from './frame-probe.js';
import type { FrameSettings } from './frame-settings.js';
import { GpuErrorWatch } from './gpu-error-watch.js';
import { FrameGraph } from './graph/frame-graph.js';
import { AttachmentStore } from './resources/attachment-store.js';
import { BindGroupCache } from './resources/bind-group-cache.js';
import { Zeroer } from './resources/zeroer.js';
import { FrameMeter, type FrameStatistics } from './statistics.js';

const MAX_REMEMBERED_WARNINGS = 1024;

/** What a dump is made from. Plain data, so keeping it keeps nothing of the caller's alive. */
export interface FrameRecord {
  readonly graph: GraphDeclaration;
  readonly plan: Plan;
  /** By step. */
  readonly itemCounts: readonly number[];
  readonly groups: readonly GroupPlan[];
}

/** Takes one frame at a time from its declarations to the GPU, and holds what frames pass on to each other. */
export class FrameRunner extends Owned implements FrameServices {
  readonly streams: StreamCache;
  readonly bindGroups: BindGroupCache;
  readonly zeroer: Zeroer;
  readonly store: AttachmentStore;
  /** The last frame that compiled, whether or not it then failed. */
  lastFrame: FrameRecord | undefined;
  /** Replaced, never changed, so a frame keeps those that it began with. */
  probes: readonly FrameProbe[] = [];
  private readonly plans = new PlanCache();
  private readonly errors: GpuErrorWatch;
  private readonly meter: FrameMeter;
  private readonly warnings = new Set<string>();
  private timer: GpuTimer | undefined;

  constructor(
    readonly rhi: Rhi,
    readonly jobs: JobPool,
    transients: TransientAttachmentPoolOptions | undefined,
  ) {
    super();
    this.store = new AttachmentStore(rhi, transients);
    this.streams = new StreamCache(rhi, jobs.heap);
    this.bindGroups = new BindGroupCache(rhi);
    this.zeroer = new Zeroer(rhi);
    this.errors = new GpuErrorWatch(rhi);
    this.meter = new FrameMeter(rhi, jobs);
  }

  async run(
    declare: (graph: FrameGraph) => void,
    execute: (graph: CompiledGraph) => Promise<void>,
    asked: FrameSettings,
  ): Promise<FrameStatistics> {
    const { rhi, errors, probes } = this;
    const { tracer } = this.jobs;
    let settings = asked;
    for (const probe of probes) settings = { ...settings, ...probe.settings };
    if (settings.gpuTiming) this.timer ??= new (await import('./execution/gpu-timer.js')).GpuTimer(rhi);
    const timer = settings.gpuTiming ? this.timer : undefined;
    const vacancy = rhi.beginFrame();
    const graph = new FrameGraph(this.store);
    let compiled: CompiledGraph | undefined;
    let statistics: FrameStatistics | undefined;
    let failure: unknown;
    const endFrame = tracer?.begin('frame', 'frame');
    try {
      if (vacancy) {
        const end = tracer?.begin('wait', 'GPU');
        await vacancy;
        end?.();
      }
      this.checkDevices();
      tracer?.stage('declare');
      const declaration = graph.declare(declare);
      tracer?.stage('compile');
      // A pass of one scope is what lets an error, or a timestamp, belong to that scope alone.
      const isHunting = errors.takeAlarm() || settings.checkGpuErrors;
      const options = isHunting || timer ? { ...settings, mergePasses: false } : settings;
      const cached = settings.planCache ? this.plans.find(declaration, options) : undefined;
      const plan = cached ?? this.compile(declaration, options, settings.planCache);
      const findsErrors = (!cached && errors.meet(declaration)) || isHunting;
      const transientBytes = this.store.attach(graph.attachments, plan);

      this.streams.bundles = settings.bundles;
      compiled = new CompiledGraph(this, graph, plan, {
        fenceTimeoutMs: settings.fenceTimeoutMs,
        findsErrors,
        timer,
        probes,
      });
      const itemCounts = compiled.scopes.map(({ itemCount }) => itemCount);
      try {
        compiled.recorder.gatherData();
        rhi.beginRecording();
        if (declaration.scopes.some(isPredicated)) await this.streams.loadPredication();
        if (settings.checkJobs) await this.checkJobs(compiled);
        tracer?.stage('execute');
        await execute(compiled);
      } finally {
        this.lastFrame = { graph: declaration, plan, itemCounts, groups: compiled.execution?.groups ?? [] };
      }
      const { execution, submitter } = compiled;
      if (!execution || submitter.submittedSteps < plan.steps.length) {
        fail('invalid-operation', 'the frame was not executed to its end; end every group, and await executer.end()');
      }
      const error = settings.checkGpuErrors && (await errors.firstOf(submitter.verdicts.splice(0)));
      if (error) throw error;
      this.checkDevices();

      for (const [index, swapChain] of graph.attachments.swapChains) if (plan.lifetimes[index]) swapChain.present();
      statistics = {
        workers: this.jobs.workers,
        policy: execution.policy,
        scopes: plan.steps.length,
        culledScopes: plan.culled.length,
        groups: execution.groups.length,
        contexts: execution.groups.reduce((sum, { first, end, lists }) => sum + (end - first) * lists, 0),
        ...compiled.counts,
        ...this.meter.take(),
        transientBytes,
        isPlanReused: cached !== undefined,
      };
      if (timer) {
        statistics.gpuTimes = timer.read(compiled.scopes);
        statistics.gpuTimes.catch(() => {});
      }
      return statistics;
    } catch (error) {
      failure = error;
      await this.abandon(graph, compiled, error);
      throw error;
    } finally {
      this.close(graph, compiled, statistics !== undefined);
      for (const probe of probes) probe.afterFrame(statistics, failure);
      endFrame?.();
    }
  }

  dispose(): void {
    this.errors.dispose();
    this.streams.dispose();
  }

  private checkDevices(): void {
    for (const { loss } of this.rhi.devices) if (loss) throw loss;
  }

  private compile(declaration: GraphDeclaration, options: CompileOptions, keeps: boolean): Plan {
    const plan = compile(declaration, options);
    if (keeps) this.plans.add(declaration, options, plan);
    if (this.warnings.size > MAX_REMEMBERED_WARNINGS) this.warnings.clear();
    for (const warning of plan.warnings) this.warnOnce(warning, warning);
    return plan;
  }

  private async checkJobs(graph: CompiledGraph): Promise<void> {
    const { checkJobs } = await import('./execution/check-jobs.js');
    for (const [scope, warning] of await checkJobs(this, graph)) this.warnOnce(`job of ${scope}`, warning);
  }

  private warnOnce(subject: string, warning: string): void {
    if (!this.warnings.has(subject)) this.rhi.onWarning(warning);
    this.warnings.add(subject);
  }

  /** Rejects the waits on fences that will now never be signalled, and lets the jobs that have started end. */
  private async abandon(graph: FrameGraph, compiled: CompiledGraph | undefined, error: unknown): Promise<void> {
    graph.attachments.isOpen = false;
    if (compiled) compiled.isClosed = true;
    for (const { signalledFences } of compiled?.scopes.slice(compiled.submitter.submittedSteps) ?? graph.scopes) {
      for (const fence of signalledFences) fence.signalAfter(Promise.reject(error));
    }
    await compiled?.recorder.drain();
    this.meter.take();
  }

  private close(graph: FrameGraph, compiled: CompiledGraph | undefined, hasSucceeded: boolean): void {
    graph.attachments.detach();
    if (compiled) {
      compiled.isClosed = true;
      compiled.recorder.release();
      this.errors.warnOf(compiled.submitter.verdicts);
    }
    this.store.endFrame(hasSucceeded);
    this.bindGroups.endFrame();
    this.streams.endFrame();
    this.rhi.endFrame();
  }
}
