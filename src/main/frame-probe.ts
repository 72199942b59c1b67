import type { CompiledGraph } from './execution/compiled-graph.js';
import type { ExecuteContext } from './execution/execute-group.js';
import type { FrameSettings } from './frame-settings.js';
import type { Runtime } from './runtime.js';
import type { FrameStatistics } from './statistics.js';

/** How a tool looks into frames. It must not throw, nor change what they draw. */
export interface FrameProbe {
  /** In place of the runtime's own. */
  readonly settings?: Partial<FrameSettings>;
  /** The context is recorded, and none of its calls has been made. */
  beforeReplay?(graph: CompiledGraph, context: ExecuteContext): void;
  /** The step, and all before it, are encoded, and no pass is open. */
  afterPass?(graph: CompiledGraph, step: number, encoder: GPUCommandEncoder): void;
  /** A frame that failed has no statistics. */
  afterFrame(statistics: FrameStatistics | undefined, failure: unknown): void;
}

/** Shows the probe every frame that begins from now on, also on a new device, until the returned function is called. */
export function addProbe(runtime: Runtime, probe: FrameProbe): () => void {
  runtime.runner.probes = [...runtime.runner.probes, probe];
  return () => {
    runtime.runner.probes = runtime.runner.probes.filter((other) => other !== probe);
  };
}
