import type { DemoName } from '../demos/demo.js';

/** What the server says at `/start.json`. */
export interface ViewerStart {
  /** The name of the model that it serves at `/model`. */
  model?: string;
  demo?: DemoName;
}
