import type { FrameStatistics } from '../main/statistics.js';
import type { SwapChain } from '../rhi/swap-chain.js';
import type { DeviceResources } from './device-resources.js';
import { sortLists } from './drawing/jobs/sort-lists.js';
import { View } from './drawing/view.js';
import type { RenderFrame, SimulationFrame } from './frame.js';
import { MeshProcessor } from './meshes/mesh-processor.js';
import type { Shot } from './scene/pipeline-set.js';
import type { ScheduledJob } from './scene/scene.js';

/** With fewer objects than this, sorting all lists takes less time than waking a thread. */
const OBJECTS_WORTH_A_THREAD = 4096;

async function callProcessors(frame: SimulationFrame, hook: 'simulate' | 'render'): Promise<void> {
  const { scene } = frame;
  for (const processor of scene.processors) {
    const wait = processor[hook] && scene.store.gate.opened(() => processor[hook]?.(frame as RenderFrame));
    if (wait) await wait;
  }
}

/** The first half of a frame, which needs no view: the user's jobs, the processors' `simulate`, and transforms. */
export async function simulate(frame: SimulationFrame, scheduled: readonly ScheduledJob[]): Promise<void> {
  const { scene, runtime, arena } = frame;
  runtime.jobs.tracer?.stage('simulate');
  for (const { job, count, data, grain } of scheduled) {
    const { positions, rotations, scales, changed } = scene.store.columns;
    scene.store.hasChanges = true;
    await runtime.jobs.parallelFor(
      job,
      count,
      { ...data, objects: { positions, rotations, scales, changed } },
      { grain, arena },
    );
  }
  await callProcessors(frame, 'simulate');
  await scene.transforms.update(runtime.jobs, arena);
}

function sortDrawLists({ scene, views, runtime, arena }: RenderFrame): Promise<void> {
  const lists = views.flatMap((view) => view.drawLists.requests);
  const grain = scene.objectCount < OBJECTS_WORTH_A_THREAD ? Infinity : 1;
  return runtime.jobs.parallelFor(
    sortLists,
    lists.length,
    { packets: scene.drawPackets.arrays, lists },
    { grain, arena },
  );
}

/** The second half: views, culling, draw lists, and the frame graph. */
export async function draw(
  frame: RenderFrame,
  resources: DeviceResources,
  shots: readonly Shot[],
  screen: SwapChain,
): Promise<FrameStatistics> {
  const { scene, runtime, arena } = frame;
  const pipelines = shots.map(({ entry }) => entry.pipeline);
  runtime.jobs.tracer?.stage('prepare');
  scene.pipelineSet.update(frame, shots, screen);
  await callProcessors(frame, 'render');
  // A processor may have edited objects.
  if (scene.store.hasChanges) await scene.transforms.update(runtime.jobs, arena);
  scene.meshes ??= new MeshProcessor(scene, resources);
  await scene.meshes.render(frame);
  await sortDrawLists(frame);

  for (const view of frame.views) view.publish(frame.time);
  for (const { views } of pipelines) {
    for (const view of views.values())
      if (view instanceof View && !frame.views.includes(view)) view.publish(frame.time);
  }
  scene.srg.compile();
  for (const pipeline of pipelines) {
    const wait = pipeline.prepare(frame);
    const end = wait && runtime.jobs.tracer?.begin('wait', 'pipelines');
    if (wait) await wait;
    end?.();
  }
  return runtime.frame((graph) => {
    frame.graph = graph;
    for (const pipeline of pipelines) pipeline.emit(graph, frame);
  });
}
