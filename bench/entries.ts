import type { Entry } from './trial.js';

const WORKER_COUNTS = [0, 1];

function ours(scene: string, module: string, mode = 'plain', counts = WORKER_COUNTS, contender = 'heddle'): Entry[] {
  return counts.map((workers) => ({ scene, contender, mode, workers, module: `trials/${module}.ts` }));
}

/** Every row of the benchmark. */
export const ENTRIES: readonly Entry[] = [
  ...ours('swarm', 'heddle-scene'),
  ...ours('swarm', 'heddle-scene', 'defaults', [1]),
  ...ours('swarm', 'floor', 'hand-written', WORKER_COUNTS, 'floor'),
  ...ours('swarm-main', 'heddle-scene'),
  ...ours('city', 'heddle-scene'),
  ...ours('city-live', 'heddle-scene'),
  ...ours('crowd', 'heddle-scene'),
  ...ours('drawstress', 'heddle-drawstress', 'changing'),
  ...ours('drawstress', 'heddle-drawstress', 'unchanged'),
  ...ours('drawstress', 'direct-drawstress', 'changing', [0], 'direct'),
  ...['cold', 'cached', 'cold-tenth'].flatMap((mode) => ours('graph', 'heddle-graph', mode, [0])),
  ...ours('tiny', 'heddle-scene'),
];
