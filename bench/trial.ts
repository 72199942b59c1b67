import type { JobPool } from '../src/workers/job-pool.js';
import type { Profile } from './profile.js';

export type Host = 'node' | 'chromium';

/** So small that a software rasteriser takes no core from the frame. */
export const WIDTH = 64;
export const HEIGHT = 36;
export const STEP_SECONDS = 1 / 60;

/**
 * How a peer is used. `plain`: an object each, as its tutorial has it. `tuned`: the fastest form in which each object
 * can still be changed by itself. `baked`: geometry merged, or motions sampled, ahead of time.
 */
export type Form = 'plain' | 'tuned' | 'baked';

/** One contender in one scene. It runs in a process or page of its own. */
export interface Entry {
  scene: string;
  contender: string;
  mode: string;
  workers: number;
  /** The file, under `bench/`, whose default export is a `TrialFactory`. For the scene `start`, see start.ts. */
  module: string;
  /** Default: both. */
  hosts?: readonly Host[];
  /** Peers only. */
  form?: Form;
  /** In place of the scene's own number of objects. */
  count?: number;
  needsFox?: boolean;
  /** What is measured besides time: each job's share of a frame, or in Node the process's memory or idle load. */
  extra?: 'profile' | 'memory' | 'idle';
}

export interface Setup extends Entry {
  host: Host;
  /** Whether Fox.glb lies beside the bundles. Otherwise `crowd` is of a figure built in code. */
  hasFox: boolean;
  /** Frames are timed until there are `frames`, or `seconds` have passed. Warming up gets as long again. */
  frames: number;
  seconds: number;
}

export interface Counts {
  triangles: number;
  gpuCalls?: number;
}

export interface Trial {
  /** Updates and draws, and returns when its last `queue.submit` has. */
  frame(time: number): unknown;
  /** Resolves when the GPU has finished. */
  idle(): Promise<unknown>;
  /** Called before the last frame, which is not timed. */
  beginCounting?(): void;
  /** Of the last frame. */
  counts(): Counts | Promise<Counts>;
  /** For a profile. */
  jobs?: JobPool;
  /** The last frame as top-down RGBA, to be compared with the other contenders'. */
  picture?(): Promise<ArrayLike<number>>;
  dispose?(): unknown;
}

export type TrialFactory = (setup: Setup) => Promise<Trial>;

export interface Samples extends Counts {
  frameMs: number[];
  gpuIdleMs: number[];
  picture?: number[];
  profile?: Profile;
  memory?: Memory;
  /** The share of one core that the process uses once it has stopped drawing. */
  idleLoad?: number;
}

export interface Memory {
  /** The most that the process had resident, loading included. */
  peakBytes: number;
  /** How much more it holds at the end than before the engine started, over the number of objects. */
  bytesPerObject: number;
}
