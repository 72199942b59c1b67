// Compiling and partitioning alone. Declaring the scopes is the app's work, and the same whether or not the plan is reused.
import { createRuntime, type FrameGraph } from 'heddle/graph';
import { compile } from '../../src/main/compiler/compile.js';
import { PlanCache } from '../../src/main/compiler/plan-cache.js';
import { partition } from '../../src/main/execution/partition.js';
import type { FrameRecord } from '../../src/main/frame-runner.js';
import type { Setup, Trial } from '../trial.js';
import { runtimeOptions } from './options.js';

/** Five scopes draw into each attachment, and each reads two earlier ones. */
function declare(graph: FrameGraph, scopes: number): void {
  for (let index = 0; index < scopes; index++) {
    const image = Math.floor(index / 5);
    if (index % 5 === 0)
      graph.attachments.createTransientImage(`image ${image}`, { width: 4, height: 4, format: 'rgba8unorm' });
    graph.addScope(`scope ${index}`, (scope) => {
      scope.useColorAttachment(`image ${image}`, index % 5 === 0 ? { clear: [0, 0, 0, 0] } : {});
      for (const back of [1, 2 + (index % 7)]) if (image >= back) scope.useShaderAttachment(`image ${image - back}`);
      scope.setEstimatedItemCount(1 + ((index * 37) % 600));
      if (index === scopes - 1) scope.keep();
    });
  }
}

export default async function create(setup: Setup): Promise<Trial> {
  const scopes = (setup.count ?? 1000) / (setup.mode === 'cold-tenth' ? 10 : 1);
  const runtime = await createRuntime(runtimeOptions(setup));
  const frames: FrameRecord[] = [];
  while (frames.length < 2) {
    await runtime.frame((graph) => declare(graph, scopes));
    frames.push(runtime.runner.lastFrame as FrameRecord);
  }
  const [earlier, { graph, plan, itemCounts }] = frames;
  const { settings } = runtime;
  const cache = new PlanCache();
  if (setup.mode === 'cached') cache.add(earlier.graph, settings, earlier.plan);
  const workloads = plan.steps.map(({ scope }, step) => ({
    itemCount: itemCounts[step],
    useCount: graph.scopes[scope].uses.length,
    device: 0,
    isDivisible: true,
  }));
  return {
    frame: () =>
      partition((cache.find(graph, settings) ?? compile(graph, settings)).steps, workloads, settings.partition),
    idle: async () => {},
    counts: () => ({ triangles: 0 }),
    dispose: () => runtime.dispose(),
  };
}
