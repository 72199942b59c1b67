export type Host = 'node' | 'chromium';

/** So small that a software rasteriser takes no core from the frame. */
export const WIDTH = 64;
export const HEIGHT = 36;

/** One contender in one scene. It runs in a process or page of its own. */
export interface Entry {
  scene: string;
  contender: string;
  mode: string;
  workers: number;
  /** The file, under `bench/`, whose default export is a `TrialFactory`. */
  module: string;
  /** Default: both. */
  hosts?: readonly Host[];
}

export interface Setup extends Entry {
  host: Host;
  /** In place of the scene's own number of objects. */
  count?: number;
  /** Whether Fox.glb lies beside the bundles. Otherwise `crowd` is of a figure built in code. */
  hasFox: boolean;
  /** Frames are timed until there are `frames`, or `seconds` have passed. Warming up gets half as long again. */
  frames: number;
  seconds: number;
}

export interface Trial {
  /** Updates and draws, and returns when its last `queue.submit` has. */
  frame(time: number): unknown;
  /** Resolves when the GPU has finished. */
  idle(): Promise<unknown>;
  /** Of the last frame. */
  counts(): { triangles: number; gpuCalls?: number };
  /** The last frame as top-down RGBA, to be compared with the other contenders'. */
  picture?(): Promise<ArrayLike<number>>;
  dispose?(): unknown;
}

export type TrialFactory = (setup: Setup) => Promise<Trial>;

export interface Samples {
  frameMs: number[];
  gpuIdleMs: number[];
  triangles: number;
  gpuCalls?: number;
  picture?: number[];
}

const STEP_SECONDS = 1 / 60;
const LEAST_FRAMES = 3;
/** Counts and pictures are taken at this time, so that all contenders' are of the same frame. */
const REFERENCE_TIME = 10;

export async function measure(create: TrialFactory, setup: Setup): Promise<Samples> {
  const trial = await create(setup);
  let time = 0;
  const run = async (frames: number, seconds: number): Promise<Pick<Samples, 'frameMs' | 'gpuIdleMs'>> => {
    const [frameMs, gpuIdleMs]: number[][] = [[], []];
    const deadline = performance.now() + 1000 * seconds;
    while (frameMs.length < frames && (frameMs.length < LEAST_FRAMES || performance.now() < deadline)) {
      time += STEP_SECONDS;
      const start = performance.now();
      await trial.frame(time);
      frameMs.push(performance.now() - start);
      await trial.idle();
      gpuIdleMs.push(performance.now() - start);
    }
    return { frameMs, gpuIdleMs };
  };
  await run(1, 0);
  await run(setup.frames, 1.5 * setup.seconds);
  const times = await run(setup.frames, setup.seconds);
  await trial.frame(REFERENCE_TIME);
  // Node's null back end draws nothing.
  const picture = setup.host === 'chromium' ? await trial.picture?.() : undefined;
  const samples = { ...times, ...trial.counts(), picture: picture && Array.from(picture) };
  await trial.dispose?.();
  return samples;
}
