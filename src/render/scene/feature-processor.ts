import type { RenderFrame, SimulationFrame } from '../frame.js';
import type { Scene } from './scene.js';

/**
 * Handles one kind of data in a scene, and turns it into draw packets. Main thread only. The hooks run in the order in
 * which the processors were enabled, and may schedule jobs. Edits that a hook makes before its first `await` show in that frame.
 */
export interface FeatureProcessor {
  /** Called when it is enabled. */
  activate?(scene: Scene): void;
  /** Called before transforms are worked out. */
  simulate?(frame: SimulationFrame): void | Promise<void>;
  /** Called once `frame.views` is known. The place to add packets to them and to fill resource groups. */
  render?(frame: RenderFrame): void | Promise<void>;
  /** Called when it is disabled, or its scene is disposed of. */
  deactivate?(): void;
}

/** What `scene.enableFeatureProcessor` takes. */
export type FeatureProcessorClass<Processor extends FeatureProcessor> = new (scene: Scene) => Processor;
