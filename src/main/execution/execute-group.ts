import { fail } from '../../shared/errors.js';
import type { Range } from '../../shared/jobs.js';
import type { CompiledGraph } from './compiled-graph.js';
import { type GroupPlan, submitRange } from './partition.js';

/** Under `'serial'` things are recorded one at a time in index order; under `'parallel'`, in any order at once. */
export type JobPolicy = 'serial' | 'parallel';

type Phase = 'waiting' | 'open' | 'ended';

/** One scope's share of one command list. Main thread only. */
export class ExecuteContext {
  readonly scopeId: string;
  /** The items that it may submit. */
  readonly submitRange: Range;
  /** @internal */
  phase: Phase = 'waiting';
  /** @internal */
  recording: 'none' | 'running' | 'done' = 'none';

  /** @internal */
  constructor(
    private readonly graph: CompiledGraph,
    /** @internal */
    readonly step: number,
    readonly commandListIndex: number,
    readonly commandListCount: number,
  ) {
    const { id, itemCount } = graph.scopes[step];
    this.scopeId = id;
    this.submitRange = submitRange(itemCount, commandListIndex, commandListCount);
  }

  /** Runs the scope's job over the range, on whichever thread is free. Await it before the context ends. */
  async record(): Promise<void> {
    if (this.phase !== 'open' || this.recording !== 'none') {
      fail('invalid-operation', `a context of scope "${this.scopeId}" records once, while it is open`);
    }
    this.recording = 'running';
    await this.graph.recorder.wait(this.graph.recorder.start([this], false));
    this.recording = 'done';
  }
}

/**
 * Work that is submitted together: several small scopes that share a list (merged), or one large scope over several
 * lists (split). Main thread only. Valid from `beginGroup` to `endGroup`.
 */
export class ExecuteGroup {
  readonly kind: 'merged' | 'split';
  /** A merged group is always serial. */
  readonly jobPolicy: JobPolicy;
  /** @internal */
  readonly contexts: ExecuteContext[] = [];
  /** @internal */
  phase: Phase = 'waiting';
  /** While tracing, from its beginning until it is submitted. @internal */
  endSpan: (() => void) | undefined;
  private openContexts = 0;
  private endedContexts = 0;

  /** @internal */
  constructor(
    graph: CompiledGraph,
    readonly index: number,
    /** @internal */
    readonly plan: GroupPlan,
    policy: JobPolicy,
    private readonly onContextEnd: () => void,
  ) {
    this.kind = plan.kind;
    this.jobPolicy = plan.kind === 'merged' ? 'serial' : policy;
    for (let step = plan.first; step < plan.end; step++) {
      for (let list = 0; list < plan.lists; list++)
        this.contexts.push(new ExecuteContext(graph, step, list, plan.lists));
    }
  }

  get contextCount(): number {
    return this.contexts.length;
  }

  /** Whether all of its contexts have ended. */
  get isComplete(): boolean {
    return this.endedContexts === this.contexts.length;
  }

  beginContext(index: number): ExecuteContext {
    const context = this.contextAt(index);
    if (context.phase !== 'waiting') this.refuse(index, 'has begun already');
    if (this.jobPolicy === 'serial' && (this.openContexts > 0 || index !== this.endedContexts)) {
      this.refuse(index, `cannot begin: the group is serial, and context ${this.endedContexts} has not ended`);
    }
    context.phase = 'open';
    this.openContexts++;
    return context;
  }

  /** It is replayed as soon as all before it have been. One that never recorded is empty. */
  endContext(index: number): void {
    const context = this.contextAt(index);
    if (context.phase !== 'open') this.refuse(index, 'is not open');
    if (context.recording === 'running') this.refuse(index, 'has not finished recording; await record()');
    context.phase = 'ended';
    this.openContexts--;
    this.endedContexts++;
    this.onContextEnd();
  }

  private contextAt(index: number): ExecuteContext {
    if (this.phase !== 'open') fail('invalid-operation', `group ${this.index} is not open`);
    return (
      this.contexts[index] ??
      fail('invalid-argument', `group ${this.index} has ${this.contexts.length} contexts, so none is number ${index}`)
    );
  }

  private refuse(index: number, problem: string): never {
    fail(
      'invalid-operation',
      `context ${index} of group ${this.index} (scope "${this.contexts[index].scopeId}") ${problem}`,
    );
  }
}
