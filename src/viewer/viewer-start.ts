import type { DemoName } from '../demos/demo.js';
import type { RendererOptions } from '../render/renderer-options.js';

/** What the server says at `/start.json`. */
export interface ViewerStart {
  /** The name of the model that it serves at `/model`. */
  model?: string;
  /** The path of a material among the assets at `/assets/`, to show on the model or else on a sphere. */
  material?: string;
  demo?: DemoName;
  /** What the settings under `/Heddle` say. */
  options?: RendererOptions;
}

/** What the server says at `/events`: at once, and after each change of the model or the material. */
export interface LiveState {
  version: number;
  /** Why the material does not build. */
  error?: string;
}
