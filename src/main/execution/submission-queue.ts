import { isPredicated } from '../compiler/declarations.js';
import type { CompiledGraph } from './compiled-graph.js';
import type { ExecuteGroup } from './execute-group.js';

/** Takes groups to the GPU in index order, each context as soon as it and all before it have ended. */
export class SubmissionQueue {
  private nextGroup = 0;
  private nextContext = 0;
  /** The groups before this one have nothing more to wait for. */
  private admitted = 0;
  /** The fences or device copy that the next group waits for. It never rejects. */
  private obstacle: Promise<void> | undefined;
  private failure: { error: unknown } | undefined;
  private isStopped = false;

  constructor(
    private readonly graph: CompiledGraph,
    private readonly groups: readonly ExecuteGroup[],
  ) {}

  /** Replays and submits all that is ready. Throws what went wrong, now or during an earlier wait. */
  advance(): void {
    if (!this.failure && !this.obstacle && !this.isStopped && !this.graph.isClosed) {
      try {
        while (this.nextGroup < this.groups.length && this.admit() && this.replayGroup()) this.nextGroup++;
      } catch (error) {
        this.failure = { error };
      }
    }
    if (this.failure) throw this.failure.error;
  }

  /** Once all groups have ended: resolves when they are submitted. */
  async flush(): Promise<void> {
    this.advance();
    while (this.obstacle) await this.obstacle;
    this.advance();
  }

  stop(): void {
    this.isStopped = true;
  }

  private admit(): boolean {
    const { groups, nextGroup } = this;
    if (nextGroup < this.admitted) return true;
    // A canvas's texture does not survive an await, so the groups that use it are admitted together, once recorded.
    const { canvasSteps, submitter } = this.graph;
    let last = nextGroup;
    const { first, end } = groups[nextGroup].plan;
    if (canvasSteps && end > canvasSteps.first && first <= canvasSteps.last) {
      while (groups[last].plan.end <= canvasSteps.last) last++;
      for (let at = nextGroup; at <= last; at++) if (groups[at].phase !== 'ended') return false;
      submitter.verify(canvasSteps.first, groups[last].plan.end);
    }
    this.admitted = last + 1;
    this.obstacle = submitter
      .prepare(first, groups[last].plan.end)
      ?.then(() => {
        this.obstacle = undefined;
        this.advance();
      })
      .catch((error: unknown) => {
        this.obstacle = undefined;
        this.failure = { error };
      });
    return !this.obstacle;
  }

  private replayGroup(): boolean {
    const { contexts, phase, plan, isComplete, endSpan } = this.groups[this.nextGroup];
    const { submitter, scopes } = this.graph;
    if (plan.lists > 1 && !isComplete && isPredicated(scopes[plan.first].declaration)) return false;
    while (contexts[this.nextContext]?.phase === 'ended') submitter.replay(contexts[this.nextContext++], plan.end);
    if (phase !== 'ended') return false;
    submitter.endGroup(plan.end);
    endSpan?.();
    this.nextContext = 0;
    return true;
  }
}
