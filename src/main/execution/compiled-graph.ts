import type { Rhi } from '../../rhi/rhi.js';
import type { StreamCache } from '../../rhi/streams/stream-cache.js';
import { fail } from '../../shared/errors.js';
import type { JobPool } from '../../workers/job-pool.js';
import type { Tracer } from '../../workers/tracer.js';
import type { Plan } from '../compiler/plan.js';
import type { FrameProbe } from '../frame-probe.js';
import type { AttachmentDatabase } from '../graph/attachment-database.js';
import type { FrameGraph } from '../graph/frame-graph.js';
import type { ScopeState } from '../graph/scope-state.js';
import type { BindGroupCache } from '../resources/bind-group-cache.js';
import type { Zeroer } from '../resources/zeroer.js';
import type { JobPolicy } from './execute-group.js';
import type { GpuTimer } from './gpu-timer.js';
import type { GroupPlan } from './partition.js';
import { Recorder } from './recorder.js';
import { ScopeResources } from './scope-resources.js';
import { Submitter } from './submitter.js';

/** What outlives a frame and serves its execution. */
export interface FrameServices {
  readonly rhi: Rhi;
  readonly jobs: JobPool;
  readonly streams: StreamCache;
  readonly bindGroups: BindGroupCache;
  readonly zeroer: Zeroer;
}

/** How this one frame is run. */
export interface FrameMode {
  readonly fenceTimeoutMs: number;
  /** Whether each pass is encoded apart, inside error scopes. */
  readonly findsErrors: boolean;
  readonly timer: GpuTimer | undefined;
  readonly probes: readonly FrameProbe[];
}

/** A frame whose plan is made and whose attachments exist, ready for a `FrameGraphExecuter`. Main thread only. Valid until the frame ends. */
export class CompiledGraph {
  /** @internal */
  readonly attachments: AttachmentDatabase;
  /** By step. @internal */
  readonly scopes: readonly ScopeState[];
  /** By step. @internal */
  readonly resources: readonly ScopeResources[];
  /** The steps from the first use of a canvas to the last. @internal */
  readonly canvasSteps: { readonly first: number; readonly last: number } | undefined;
  /** @internal */
  readonly recorder: Recorder;
  /** @internal */
  readonly submitter: Submitter;
  /** @internal */
  readonly counts = { maxOpenGroups: 0, passes: 0, submits: 0, draws: 0, triangles: 0, bundleHits: 0 };
  /** How an executer chose to run it. @internal */
  execution: { readonly groups: readonly GroupPlan[]; readonly policy: JobPolicy } | undefined;
  /** @internal */
  readonly tracer: Tracer | undefined;
  /** @internal */
  isClosed = false;

  /** @internal */
  constructor(
    services: FrameServices,
    graph: FrameGraph,
    /** @internal */
    readonly plan: Plan,
    mode: FrameMode,
  ) {
    const { attachments } = graph;
    this.attachments = attachments;
    this.tracer = services.jobs.tracer;
    this.scopes = plan.steps.map(({ scope }) => graph.scopes[scope]);
    this.resources = this.scopes.map((scope) => new ScopeResources(scope, attachments, services.bindGroups));
    for (let index = 0; index < plan.lifetimes.length; index++) {
      const lifetime = plan.lifetimes[index];
      const resource = attachments.resources[index];
      if (!lifetime || resource?.kind !== 'image' || !resource.isCanvas) continue;
      const { first, last } = this.canvasSteps ?? lifetime;
      this.canvasSteps = { first: Math.min(first, lifetime.first), last: Math.max(last, lifetime.last) };
    }
    this.submitter = new Submitter(services, this, mode);
    this.recorder = new Recorder(services, this);
  }

  /** @internal */
  begin(groups: readonly GroupPlan[], policy: JobPolicy): void {
    if (this.execution || this.isClosed)
      fail('invalid-operation', 'a compiled graph is executed once, in its own frame');
    this.execution = { groups, policy };
  }
}
