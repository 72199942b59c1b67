import { StreamCache } from '../../rhi/streams/stream-cache.js';
import type { FrameArena } from '../../shared/arena.js';
import type { Job } from '../../shared/jobs.js';
import type { CompiledGraph, FrameServices } from './compiled-graph.js';
import { submitRange } from './partition.js';
import { type Action, actionsOf, firstDifference } from './stream-actions.js';

/** Frames take these in turn, so that the seams move. */
const SPLITS = [7, 2, 13, 3, 5];

/** Records scopes into streams of its own, which are never replayed. */
class Rehearsal {
  private readonly streams: StreamCache;
  private readonly arena: FrameArena;
  private count = 0;

  constructor(
    private readonly services: FrameServices,
    private readonly graph: CompiledGraph,
  ) {
    this.streams = new StreamCache(services.rhi, services.jobs.heap, { bundles: false });
    this.arena = services.jobs.acquireArena();
  }

  async record(step: number, lists: number): Promise<Action[]> {
    const { graph, arena } = this;
    const { rhi, jobs } = this.services;
    const { id, job, device, itemCount } = graph.scopes[step];
    const isRenderPass = graph.plan.steps[step].targets !== undefined;
    const streams = Array.from({ length: lists }, () =>
      this.streams.open(String(this.count++), arena, rhi.devices[device], isRenderPass),
    );
    const request = { job: job as Job, data: graph.recorder.data[step], label: `scope "${id}"` };
    // The last range starts first, which shows up a job that counts on its ranges running in order.
    const tasks = [...streams.entries()]
      .reverse()
      .map(([list, { address }]) =>
        jobs.record(arena, [{ ...request, range: submitRange(itemCount, list, lists), stream: address }]),
      );
    for (const task of tasks) await jobs.wait(task);
    const { width, height } = graph.resources[step];
    return streams.flatMap((stream) => actionsOf(stream, width, height));
  }

  async end(): Promise<void> {
    await this.services.jobs.drain(this.arena);
    this.arena.release();
    this.streams.dispose();
  }
}

/** Records each scope whole and in pieces, and describes those whose commands differ, by scope id. */
export async function checkJobs(services: FrameServices, graph: CompiledGraph): Promise<Map<string, string>> {
  const findings = new Map<string, string>();
  const rehearsal = new Rehearsal(services, graph);
  const most = SPLITS[services.rhi.frameIndex % SPLITS.length];
  try {
    for (const [step, { id, job, itemCount, isDivisible }] of graph.scopes.entries()) {
      if (!job) continue;
      const lists = isDivisible ? Math.max(Math.min(most, itemCount), 1) : 1;
      const whole = await rehearsal.record(step, 1);
      const difference = firstDifference(whole, await rehearsal.record(step, lists));
      if (!difference) continue;
      const drift = lists === 1 ? difference : firstDifference(whole, await rehearsal.record(step, 1));
      const cause = drift
        ? `on when or where it runs: recorded again, ${drift}`
        : `on how its items are split: in ${lists} ranges, ${difference}`;
      findings.set(id, `scope "${id}": what job "${job.id}" records depends ${cause}`);
    }
  } finally {
    await rehearsal.end();
  }
  return findings;
}
