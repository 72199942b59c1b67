import { availableParallelism } from 'node:os';
import { defaultWorkerCount } from '../src/workers/pool-options.js';
import type { Entry, Form } from './trial.js';

const WORKER_COUNTS = [0, 1];

function ours(scene: string, module: string, mode = 'plain', counts = WORKER_COUNTS, contender = 'heddle'): Entry[] {
  return counts.map((workers) => ({ scene, contender, mode, workers, module: `trials/${module}.ts` }));
}

const withFields = (fields: Partial<Entry>, entries: Entry[]): Entry[] =>
  entries.map((entry) => ({ ...entry, ...fields }));

/** A profile is of one thread, where no job overlaps another. The row with a worker shows what that costs when idle. */
const profiled = (entries: Entry[]): Entry[] =>
  entries.map((entry) => ({ ...entry, extra: entry.workers === 0 ? 'profile' : 'idle' }));

/** A peer's plain row, and one for each of its other modes. Only three.js's boxes run in Node too. */
function peer(scene: string, contender: string, modes: Record<string, Form> = {}): Entry[] {
  const isCrowd = scene === 'crowd';
  return Object.entries<Form>({ plain: 'plain', ...modes }).map(([mode, form]) => ({
    scene,
    contender,
    mode,
    form,
    workers: 0,
    module: `peers/${contender}/${isCrowd ? 'crowd' : 'boxes'}.ts`,
    hosts: contender === 'three' && !isCrowd ? undefined : ['chromium'],
    needsFox: isCrowd,
  }));
}

const START: Entry[] = [
  ...['plain', 'defaults'].map((mode) => ({
    contender: 'heddle',
    mode,
    workers: defaultWorkerCount(availableParallelism()),
    module: '',
    hosts: ['node'] as const,
  })),
  ...['webgl', 'webgpu'].map((mode) => ({
    contender: 'three',
    mode,
    form: 'plain' as const,
    workers: 0,
    module: `peers/three/start-${mode}.ts`,
    hosts: ['chromium'] as const,
  })),
].map((entry) => ({ ...entry, scene: 'start', needsFox: true }));

/** Every row of the benchmark. */
export const ENTRIES: readonly Entry[] = [
  ...profiled(ours('swarm', 'heddle-scene')),
  ...ours('swarm', 'heddle-scene', 'defaults', [1]),
  ...ours('swarm', 'floor', 'hand-written', WORKER_COUNTS, 'floor'),
  ...peer('swarm', 'three', { instanced: 'tuned' }),
  ...peer('swarm', 'babylon', { 'thin-instances': 'tuned' }),
  ...peer('swarm', 'babylon-lite', { 'thin-instances': 'tuned', 'thin-gpu-culled': 'tuned' }),
  ...peer('swarm', 'playcanvas', { instanced: 'tuned' }),
  ...ours('swarm-main', 'heddle-scene'),
  ...ours('city', 'heddle-scene'),
  ...peer('city', 'three', { bundled: 'tuned', batched: 'tuned', merged: 'baked' }),
  ...peer('city', 'babylon', { snapshot: 'tuned' }),
  ...peer('city', 'babylon-lite'),
  ...peer('city', 'playcanvas', { 'static-batches': 'baked' }),
  ...ours('city-live', 'heddle-scene'),
  ...ours('city-entities', 'heddle-entities'),
  ...['10000', '100000'].flatMap((mode) =>
    withFields({ hosts: ['node'] }, ours('spawn', 'heddle-entities', mode, [0])),
  ),
  ...profiled(ours('crowd', 'heddle-scene')),
  ...peer('crowd', 'three'),
  ...peer('crowd', 'babylon'),
  ...peer('crowd', 'babylon-lite', { 'baked-textures': 'baked' }),
  ...peer('crowd', 'playcanvas'),
  // A software rasteriser would take most of the run's time over these.
  ...withFields({ count: 10_000, hosts: ['node'] }, ours('crowd-10k', 'heddle-scene')),
  ...ours('drawstress', 'heddle-drawstress', 'changing'),
  ...ours('drawstress', 'heddle-drawstress', 'unchanged'),
  ...ours('drawstress', 'direct-drawstress', 'changing', [0], 'direct'),
  ...['cold', 'cached', 'cold-tenth'].flatMap((mode) => ours('graph', 'heddle-graph', mode, [0])),
  ...ours('tiny', 'heddle-scene'),
  ...peer('tiny', 'three'),
  ...['moving-tenth', 'moving'].flatMap((mode) =>
    withFields({ count: 500_000 }, ours('scale', 'heddle-scene', mode, [1])),
  ),
  ...withFields({ count: 1_000_000, extra: 'memory' }, ours('scale', 'heddle-scene', 'still', [1])),
  ...START,
];
