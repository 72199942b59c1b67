import type { FrameStatistics } from '../main/statistics.js';
import type { SwapChain } from '../rhi/swap-chain.js';
import { inTurn, type Pending } from '../shared/in-turn.js';
import { View } from './drawing/view.js';
import type { RenderFrame, SimulationFrame } from './frame.js';
import type { MeshProcessor } from './meshes/mesh-processor.js';
import type { Shot } from './scene/pipeline-set.js';
import type { ScheduledJob } from './scene/scene.js';
import { admitTextures } from './shaders/admit-textures.js';

/** What a frame draws, and where. */
export interface Drawing {
  readonly frame: RenderFrame;
  readonly meshes: MeshProcessor;
  readonly shots: readonly Shot[];
  readonly screen: SwapChain;
}

function runScheduled({ scene, runtime, arena }: SimulationFrame, { job, count, data, grain }: ScheduledJob): Pending {
  const { positions, rotations, scales, changed } = scene.store.columns;
  scene.store.hasChanges = true;
  const objects = { positions, rotations, scales, changed };
  return runtime.jobs.run(job, count, { ...data, objects }, { grain, arena });
}

function callProcessors(frame: SimulationFrame, hook: 'simulate' | 'render'): Pending {
  const { processors, store } = frame.scene;
  return inTurn(processors, (processor) => {
    const result = processor[hook] && store.gate.opened(() => processor[hook]?.(frame as RenderFrame));
    // A hook written in JavaScript may give anything.
    return result && Promise.resolve(result);
  });
}

function updateTransforms({ scene, runtime, arena }: SimulationFrame): Pending {
  return scene.transforms.update(runtime.jobs, arena);
}

const SIMULATION_STEPS: readonly ((frame: SimulationFrame, scheduled: readonly ScheduledJob[]) => Pending)[] = [
  (frame, scheduled) => inTurn(scheduled, (job) => runScheduled(frame, job)),
  (frame) => callProcessors(frame, 'simulate'),
  updateTransforms,
];

/** The first half of a frame, which needs no view: the user's jobs, the processors' `simulate`, and transforms. */
export function simulate(frame: SimulationFrame, scheduled: readonly ScheduledJob[]): Pending {
  frame.runtime.jobs.tracer?.stage('simulate');
  return inTurn(SIMULATION_STEPS, (step) => step(frame, scheduled));
}

function publishViews({ frame, shots }: Drawing): void {
  for (const view of frame.views) view.publish(frame.time);
  for (const { entry } of shots) {
    for (const view of entry.pipeline.views.values())
      if (view instanceof View && !frame.views.includes(view)) view.publish(frame.time);
  }
  frame.scene.srg.compile();
}

function preparePipelines({ frame, shots }: Drawing): Pending {
  const compiling = inTurn(shots, ({ entry }) => {
    const pending = entry.pipeline.prepare(frame);
    if (!pending) return;
    const end = frame.runtime.jobs.tracer?.begin('wait', 'pipelines');
    return pending.then(() => end?.());
  });
  // If filling throws, nobody waits for the pipelines.
  compiling?.catch(() => {});
  frame.scene.lighting.fillImages();
  return compiling;
}

const PREPARATION_STEPS: readonly ((drawing: Drawing) => Pending)[] = [
  ({ frame, shots, screen }) => frame.scene.pipelineSet.update(frame, shots, screen),
  ({ frame }) => callProcessors(frame, 'render'),
  // A processor may have edited objects.
  ({ frame }) => updateTransforms(frame),
  ({ frame }) => admitTextures(frame),
  ({ frame, meshes }) => meshes.admit(frame),
  ({ frame, meshes }) => meshes.cullAndSort(frame),
  publishViews,
  preparePipelines,
];

/** The second half: views, culling, draw lists, and the frame graph. */
export async function draw(drawing: Drawing): Promise<FrameStatistics> {
  const { frame, shots } = drawing;
  frame.runtime.jobs.tracer?.stage('prepare');
  const pending = inTurn(PREPARATION_STEPS, (step) => step(drawing));
  if (pending) await pending;
  return frame.runtime.frame((graph) => {
    frame.graph = graph;
    for (const { entry } of shots) entry.pipeline.emit(graph, frame);
  });
}
