import { createRuntime, type FrameStatistics } from 'heddle/graph';
import type { Setup, Trial } from '../trial.js';
import { DRAWS, recordStress } from './drawstress.js';
import { createStressObjects } from './drawstress-objects.js';
import { runtimeOptions } from './options.js';

export default async function create(setup: Setup): Promise<Trial> {
  const runtime = await createRuntime(runtimeOptions(setup));
  const { target, pipeline, indices, groups } = await createStressObjects(runtime.rhi);
  const handles = { pipeline: pipeline.handle, indices: indices.handle, groups: groups.map(({ handle }) => handle) };
  let statistics: FrameStatistics;
  return {
    async frame(time) {
      statistics = await runtime.frame((graph) => {
        const color = graph.attachments.importSwapChain('color', target);
        graph.addScope('stress', (scope) => {
          scope.useColorAttachment(color, { clear: [0, 0, 0, 1] });
          scope.setEstimatedItemCount(setup.count ?? DRAWS);
          scope.record(recordStress, { ...handles, shift: setup.mode === 'changing' ? Math.round(60 * time) : 0 });
        });
      });
    },
    idle: () => runtime.rhi.devices[0].idle(),
    counts: () => ({ triangles: statistics.triangles, gpuCalls: statistics.gpuCalls }),
    jobs: runtime.jobs,
    dispose: () => runtime.dispose(),
  };
}
