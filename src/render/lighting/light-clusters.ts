import type { FrameArena } from '../../shared/arena.js';
import { Owned } from '../../shared/disposable.js';
import type { JobPool } from '../../workers/job-pool.js';
import { COLUMNS, clusterLights, ROWS, SLICES, SPHERE_NUMBERS } from './jobs/cluster-lights.js';
import { type Lens, sphereInView } from './lens.js';
import { type PlacedLight, reachOf } from './light-rows.js';

const CLUSTERS = COLUMNS * ROWS * SLICES;
/** The floats of `LightClusters` in lights.wgsl before its `words`. */
const HEADER_WORDS = 3;
/** Fewer lights than this take less time than waking a worker. */
const LIGHTS_WORTH_SHARING = 64;

/** Lists, for each cluster of a view, the point and spot lights that reach it. */
export class LightClusters extends Owned {
  private readonly jobs: JobPool;
  private readonly cursors: Uint32Array;
  private spheres: Float32Array;
  private words: Uint32Array;

  constructor(jobs: JobPool) {
    super();
    this.jobs = jobs;
    this.cursors = jobs.heap.allocate(Uint32Array, CLUSTERS);
    this.spheres = jobs.heap.allocate(Float32Array, SPHERE_NUMBERS);
    this.words = jobs.heap.allocate(Uint32Array, 1);
  }

  /** The bytes of `LightClusters` for the lights from `first` on. They are valid until the next call. */
  build(
    lens: Lens,
    lights: readonly PlacedLight[],
    first: number,
    arena: FrameArena,
  ): Uint32Array | Promise<Uint32Array> {
    const { heap } = this.jobs;
    if (this.spheres.length < lights.length * SPHERE_NUMBERS) {
      const grown = heap.allocate(Float32Array, 2 * lights.length * SPHERE_NUMBERS);
      heap.free(this.spheres);
      this.spheres = grown;
    }
    const spheres = this.spheres;
    let [sphereCount, nearest, farthest] = [0, Infinity, -Infinity];
    for (let index = first; index < lights.length; index++) {
      const sphere = sphereInView(lens, reachOf(lights[index]));
      if (!sphere) continue;
      spheres.set(sphere, sphereCount * SPHERE_NUMBERS);
      spheres[sphereCount++ * SPHERE_NUMBERS + 4] = index;
      nearest = Math.min(nearest, sphere[2] - sphere[3]);
      farthest = Math.max(farthest, sphere[2] + sphere[3]);
    }

    // Slices span only the depths that lights reach, and thicken with distance as the tiles widen.
    const start = sphereCount > 0 ? Math.max(nearest, lens.near) : 0;
    const span = sphereCount > 0 ? Math.max(Math.min(farthest, lens.far) - start, 1e-6) : 1;
    const unit = lens.viewToClip[11] === 0 ? span * 4 : Math.max(start, span / 32);
    const sliceScale = SLICES / Math.log2(1 + span / unit);
    const depths = Array.from({ length: SLICES + 1 }, (_, slice) => start + unit * (2 ** (slice / sliceScale) - 1));

    const cursors = this.cursors.fill(0);
    const data = { spheres, sphereCount, viewToClip: Array.from(lens.viewToClip), depths, cursors };
    const options = { grain: sphereCount < LIGHTS_WORTH_SHARING ? SLICES : 3, arena, isBuiltIn: true };
    const list = (): Uint32Array | Promise<Uint32Array> => {
      const words = this.layOutLists([start, unit, sliceScale]);
      const listing = this.jobs.run(clusterLights, SLICES, { ...data, lists: words.subarray(HEADER_WORDS) }, options);
      return listing ? listing.then(() => words) : words;
    };
    const counting = this.jobs.run(clusterLights, SLICES, data, options);
    return counting ? counting.then(list) : list();
  }

  dispose(): void {
    for (const array of [this.cursors, this.spheres, this.words]) this.jobs.heap.free(array);
  }

  /** Turns each cluster's count into the start of its list, and writes all but the lists. */
  private layOutLists(header: readonly number[]): Uint32Array {
    const { cursors } = this;
    const { heap } = this.jobs;
    let end = CLUSTERS + 1;
    for (let cluster = 0; cluster < CLUSTERS; cluster++) {
      const count = cursors[cluster];
      cursors[cluster] = end;
      end += count;
    }
    if (this.words.length < HEADER_WORDS + end) {
      const grown = heap.allocate(Uint32Array, 2 * (HEADER_WORDS + end));
      heap.free(this.words);
      this.words = grown;
    }
    const words = this.words.subarray(0, HEADER_WORDS + end);
    new Float32Array(words.buffer, words.byteOffset, HEADER_WORDS).set(header);
    const lists = words.subarray(HEADER_WORDS);
    lists.set(cursors);
    lists[CLUSTERS] = end;
    return words;
  }
}
