import { fail } from '../../shared/errors.js';
import { CompiledGraph } from './compiled-graph.js';
import { type ExecuteContext, ExecuteGroup, type JobPolicy } from './execute-group.js';
import { type PartitionOptions, partition, resolvePartitionOptions } from './partition.js';
import type { Recording } from './recorder.js';
import { SubmissionQueue } from './submission-queue.js';

/** From `begin` to `end`. */
interface Cycle {
  readonly graph: CompiledGraph;
  readonly groups: readonly ExecuteGroup[];
  readonly queue: SubmissionQueue;
  openGroups: number;
  endedGroups: number;
}

/** What one job records: a whole merged group, or one context of a split one. */
interface Unit {
  readonly group: ExecuteGroup;
  readonly first: number;
  readonly contexts: readonly ExecuteContext[];
  recording: Recording;
}

export function checkPolicy(policy: JobPolicy): JobPolicy {
  if (policy === 'serial' || policy === 'parallel') return policy;
  fail('invalid-argument', `the job policy must be 'serial' or 'parallel', not "${policy}"`);
}

/**
 * Partitions a compiled graph into execute groups, has them recorded, and submits them in index order. A runtime has
 * one, and calls {@link FrameGraphExecuter.execute}. The other calls are for driving a frame by hand. Main thread only.
 *
 * @example
 * ```ts
 * await runtime.frame(declare, async (graph) => {
 *   executer.begin(graph);
 *   for (let g = 0; g < executer.groupCount; g++) {
 *     const group = executer.beginGroup(g);
 *     for (let c = 0; c < group.contextCount; c++) {
 *       await group.beginContext(c).record();
 *       group.endContext(c);
 *     }
 *     executer.endGroup(g);
 *   }
 *   await executer.end();
 * });
 * ```
 */
export class FrameGraphExecuter {
  private options: PartitionOptions | undefined;
  private policy: JobPolicy = 'serial';
  private latest: Cycle | undefined;

  get isInitialized(): boolean {
    return this.options !== undefined;
  }

  /** Default `'serial'`. It cannot change between `begin` and `end`. */
  get jobPolicy(): JobPolicy {
    return this.policy;
  }

  set jobPolicy(policy: JobPolicy) {
    if (this.cycle) fail('invalid-operation', 'the job policy cannot change while a graph is being executed');
    this.policy = checkPolicy(policy);
  }

  /** 0 outside `begin` and `end`. */
  get groupCount(): number {
    return this.cycle?.groups.length ?? 0;
  }

  init(options?: Partial<PartitionOptions>): void {
    if (this.options) fail('invalid-operation', 'the executer is initialised already; shut it down first');
    this.options = resolvePartitionOptions(options);
  }

  /** Drops any groups. It can be initialised again. */
  shutdown(): void {
    this.drop();
    this.options = undefined;
  }

  /** Builds the groups of a graph, which `runtime.frame` passes to its second callback. */
  begin(graph: CompiledGraph): void {
    const options = this.checkInitialized();
    if (this.cycle) fail('invalid-operation', 'the executer has begun already; end it first');
    if (!(graph instanceof CompiledGraph)) fail('invalid-argument', 'the executer needs a compiled graph');
    const plans = partition(graph.plan.steps, graph.scopes, options);
    graph.begin(plans, this.policy);
    const advance = (): void => queue.advance();
    const groups = plans.map((plan, index) => new ExecuteGroup(graph, index, plan, this.policy, advance));
    const queue = new SubmissionQueue(graph, groups);
    this.latest = { graph, groups, queue, openGroups: 0, endedGroups: 0 };
  }

  beginGroup(index: number): ExecuteGroup {
    const cycle = this.checkBegun();
    const group = groupAt(cycle, index);
    if (group.phase !== 'waiting') fail('invalid-operation', `group ${index} has begun already`);
    if (this.policy === 'serial' && index !== cycle.endedGroups) {
      fail('invalid-operation', `under the serial policy group ${cycle.endedGroups} must end before ${index} begins`);
    }
    group.phase = 'open';
    const { counts, tracer } = cycle.graph;
    group.endSpan = tracer?.begin('group', `group ${index}`, group.contexts);
    counts.maxOpenGroups = Math.max(counts.maxOpenGroups, ++cycle.openGroups);
    return group;
  }

  /** The group reaches the GPU as soon as all before it have. */
  endGroup(index: number): void {
    const cycle = this.checkBegun();
    const group = groupAt(cycle, index);
    if (group.phase !== 'open') fail('invalid-operation', `group ${index} is not open`);
    if (!group.isComplete) fail('invalid-operation', `group ${index} has contexts that have not ended`);
    group.phase = 'ended';
    cycle.openGroups--;
    cycle.endedGroups++;
    cycle.queue.advance();
  }

  /** Drops the groups. Resolves when all are submitted, which is later only if one waits for a fence or a device. */
  end(): Promise<void> {
    const { groups, queue } = this.checkBegun();
    const unfinished = groups.find(({ phase }) => phase !== 'ended');
    if (unfinished) fail('invalid-operation', `cannot end: group ${unfinished.index} has not ended`);
    this.latest = undefined;
    return queue.flush();
  }

  /** One whole cycle under the job policy: one job for each merged group and for each context of a split one. */
  async execute(graph: CompiledGraph): Promise<void> {
    this.begin(graph);
    try {
      const units = this.checkBegun().groups.flatMap(unitsOf);
      const items = graph.scopes.reduce((sum, scope) => sum + (scope.job ? scope.itemCount : 0), 0);
      // Waking a worker costs more than a few items do, and gains nothing when there is a single job.
      const isSmall = units.length === 1 || items < this.checkInitialized().commandListCostThresholdMin;
      const isParallel = this.policy === 'parallel';
      if (isParallel) for (const unit of units) this.start(graph, unit, isSmall);
      for (const unit of units) {
        if (!isParallel) this.start(graph, unit, isSmall);
        const running = graph.recorder.wait(unit.recording);
        if (running) await running;
        this.finish(unit);
      }
      await this.end();
    } finally {
      this.drop();
    }
  }

  /** A cycle whose frame has ended, as after a failure, is over. */
  private get cycle(): Cycle | undefined {
    if (this.latest?.graph.isClosed) this.drop();
    return this.latest;
  }

  private start(graph: CompiledGraph, unit: Unit, isSmall: boolean): void {
    if (unit.first === 0) this.beginGroup(unit.group.index);
    unit.group.beginContext(unit.first);
    unit.recording = graph.recorder.start(unit.contexts, isSmall);
  }

  private finish({ group, first, contexts }: Unit): void {
    contexts.forEach((context, at) => {
      if (at > 0) group.beginContext(first + at);
      context.recording = 'done';
      group.endContext(first + at);
    });
    if (group.isComplete) this.endGroup(group.index);
  }

  private drop(): void {
    this.latest?.queue.stop();
    for (const group of this.latest?.groups ?? []) if (group.phase === 'open') group.phase = 'waiting';
    this.latest = undefined;
  }

  private checkInitialized(): PartitionOptions {
    return this.options ?? fail('invalid-operation', 'the executer is not initialised; call init first');
  }

  private checkBegun(): Cycle {
    this.checkInitialized();
    return this.cycle ?? fail('invalid-operation', 'the executer has not begun; call begin first');
  }
}

function groupAt({ groups }: Cycle, index: number): ExecuteGroup {
  return groups[index] ?? fail('invalid-argument', `there are ${groups.length} groups, so none is number ${index}`);
}

function unitsOf(group: ExecuteGroup): Unit[] {
  if (group.kind === 'merged') return [{ group, first: 0, contexts: group.contexts, recording: undefined }];
  return group.contexts.map((context, first) => ({ group, first, contexts: [context], recording: undefined }));
}
