import type { PipelineSettings } from '../render/post/pipeline-settings.js';
import type { Scene } from '../render/scene/scene.js';

export interface DemoOptions {
  /** How many objects. Each demo has its own default. */
  count?: number;
}

/** A scene built in code, the same on every run. Its workers must serve the jobs of `src/demos/jobs`. */
export interface Demo {
  /** How it is meant to be drawn, where that differs from the defaults. */
  readonly settings?: Partial<PipelineSettings>;
  /** Moves it and the scene's camera to a time in seconds. Call it before each frame. */
  update(time: number): void;
  /** Puts the motions that frames would advance where they are at a time, whatever frames came before. */
  seek?(time: number): void;
}

export type DemoFactory = (scene: Scene, options?: DemoOptions) => Demo | Promise<Demo>;

/** Each demo, loaded on demand. */
export const DEMOS = {
  weave: async () => (await import('./weave.js')).createWeave,
  swarm: async () => (await import('./swarm.js')).createSwarm,
  city: async () => (await import('./city.js')).createCity,
  crowd: async () => (await import('./crowd.js')).createCrowd,
} satisfies Record<string, () => Promise<DemoFactory>>;

export type DemoName = keyof typeof DEMOS;

/** How many objects each demo has unless told otherwise. */
export const DEMO_COUNTS: Record<DemoName, number> = { weave: 6400, swarm: 50_000, city: 20_000, crowd: 1000 };
