import { mainShare } from '../profile.js';
import type { Result } from '../results.js';
import type { Host } from '../trial.js';

/** A row, and which of the saved runs it is from. */
export type Sourced = Result & { run: number };

export interface Verdict {
  scene: string;
  host: Host;
  claim: string;
  /** Such as "≥ 4". */
  target: string;
  /** Undefined if a row that it needs is missing. */
  value?: number;
  isHeld?: boolean;
  /** The row that ours was compared with. */
  against?: Result;
  isAcrossRuns?: boolean;
}

type Query = Partial<Pick<Result, 'scene' | 'host' | 'contender' | 'mode' | 'workers' | 'form'>>;
type Measure = 'medianMs' | 'gpuIdleMs' | 'triangles';
type Bound = ['≥' | '≤', number];

interface Target {
  scene: string;
  host: Host;
  claim: string;
  bound: Bound;
  ours: Query;
  /** The best row that fits any of these. With `≥` its figure is divided by ours, and with `≤` ours by it. */
  others?: Query[];
  measure?: Measure;
  /** In place of a ratio. */
  figure?: (ours: Result) => number | undefined;
}

function listTargets(): Target[] {
  const targets: Target[] = [];
  const add = (scene: string, host: Host, claim: string, bound: Bound, others: Query[], rest: Partial<Target> = {}) =>
    targets.push({ scene, host, claim, bound, others, ...rest, ours: { mode: 'plain', workers: 1, ...rest.ours } });
  const [plain, tuned, baked] = (['plain', 'tuned', 'baked'] as const).map((form): Query => ({ form }));
  const on = (scene: string, queries: Query[]): Query[] => queries.map((query) => ({ ...query, scene }));
  const alone: Query = { contender: 'heddle', mode: 'plain', workers: 0 };
  const hosts = ['chromium', 'node'] as const;
  // An engine whose plain form is its fastest is counted among the tuned ones too.
  const best = [plain, tuned];

  add('swarm', 'chromium', 'times faster than the fastest tuned peer', ['≥', 4], best);
  add('swarm', 'chromium', 'times faster than the fastest plain peer', ['≥', 25], [plain]);
  for (const host of hosts) {
    for (const [workers, threads] of ['one', 'two'].entries()) {
      const floor = { contender: 'floor', workers };
      add('swarm', host, `times the ${threads}-thread floor`, ['≤', 1.75], [floor], { ours: { workers } });
    }
  }
  add('swarm-main', 'chromium', 'times faster than the fastest tuned peer', ['≥', 2], on('swarm', best));
  add('city', 'chromium', 'times faster than the fastest tuned peer', ['≥', 3], best);
  add('city', 'chromium', 'times faster than the fastest plain peer', ['≥', 10], [plain]);
  add('city', 'node', 'times faster than tuned three.js', ['≥', 10], best);
  add('city', 'chromium', 'times faster than a peer that merges the boxes', ['≥', 3], [baked]);
  add('city', 'node', 'times faster than three.js with the boxes merged', ['≥', 10], [baked]);
  add('city-live', 'chromium', 'times faster than the fastest tuned peer without edits', ['≥', 2], on('city', best));
  add('city-live', 'node', 'times faster than tuned three.js without edits', ['≥', 7], on('city', best));
  for (const host of hosts)
    add('city-entities', host, 'times the time of city', ['≤', 1.1], [{ ...alone, scene: 'city', workers: 1 }]);
  add('spawn', 'node', '100,000 entities, times 10,000', ['≤', 12], [{ mode: '10000' }], {
    ours: { mode: '100000', workers: 0 },
  });
  add('crowd', 'chromium', 'times faster than three.js', ['≥', 10], [{ contender: 'three' }]);
  add('crowd', 'chromium', 'times faster than the fastest peer that poses skeletons', ['≥', 1], best);
  add('crowd', 'chromium', 'times faster than a peer that blends baked motions on the GPU', ['≥', 1], [baked]);

  const direct = [{ contender: 'direct' }];
  add('drawstress', 'node', 'changing: times the direct calls', ['≤', 1.15], direct, { ours: { mode: 'changing' } });
  add('drawstress', 'chromium', 'changing: times the direct calls', ['≤', 1.5], direct, { ours: { mode: 'changing' } });
  add('drawstress', 'node', 'unchanged: times faster than the direct calls', ['≥', 10], direct, {
    ours: { mode: 'unchanged' },
  });
  add('tiny', 'chromium', 'with a worker, times the time without', ['≤', 1.1], [alone]);
  add('tiny', 'chromium', 'times the time of three.js', ['≤', 1], [{ contender: 'three' }]);

  for (const host of hosts) {
    for (const scene of ['swarm', 'crowd']) {
      add(scene, host, 'times faster with one worker than none', ['≥', host === 'node' ? 1.7 : 1.4], [alone]);
    }
    add('swarm', host, '% of the one-thread time that only the main thread can do', ['≤', 20], [], {
      ours: { workers: 0 },
      figure: ({ profile }) => profile && 100 * mainShare(profile),
    });
    const tenth = { contender: 'heddle', mode: 'moving-tenth' };
    add('scale', host, '500,000 moving objects, times 50,000', ['≤', 12], [tenth], { ours: { mode: 'moving' } });
  }
  add('scale', 'node', 'GB at the peak for a million still objects', ['≤', 1], [], {
    ours: { mode: 'still' },
    figure: ({ memory }) => memory && memory.peakBytes / 1e9,
  });
  add('swarm', 'node', '% of a core that the process uses once it stops drawing', ['≤', 1], [], {
    figure: ({ idleLoad }) => idleLoad && 100 * idleLoad,
  });
  add('start', 'node', 'times three.js in a new Chromium', ['≤', 0.5], [{ host: 'chromium', contender: 'three' }], {
    ours: { workers: undefined },
  });
  for (const scene of ['swarm', 'city', 'crowd']) {
    add(scene, 'chromium', 'times the fewest triangles of a peer that culls each object', ['≤', 1.3], [plain], {
      measure: 'triangles',
    });
    add(scene, 'chromium', 'times the soonest that a peer has the GPU idle', ['≤', 1.3], [...best, baked], {
      measure: 'gpuIdleMs',
    });
  }
  return targets;
}

/** Holds the rows against each target. A row that drew another picture than the rest counts as missing. */
export function judge(results: readonly Sourced[]): Verdict[] {
  const rows = results.filter(({ picture }) => picture?.isSame !== false);
  const fits = (row: Result, query: Query): boolean =>
    Object.entries(query).every(([key, value]) => value === undefined || row[key as keyof Query] === value);
  return listTargets().map(({ scene, host, claim, bound: [sign, limit], measure = 'medianMs', ...target }) => {
    const verdict: Verdict = { scene, host, claim, target: `${sign} ${limit}` };
    const ours = rows.find((row) => fits(row, { scene, host, contender: 'heddle', ...target.ours }));
    const [against] = rows
      .filter((row) => target.others?.some((query) => fits(row, { scene, host, ...query })))
      .sort((a, b) => a[measure] - b[measure]);
    if (!ours) return verdict;
    const ratio = against && (sign === '≥' ? against[measure] / ours[measure] : ours[measure] / against[measure]);
    const value = target.figure ? target.figure(ours) : ratio;
    if (value === undefined) return verdict;
    const isHeld = sign === '≥' ? value >= limit : value <= limit;
    return { ...verdict, value, isHeld, against, isAcrossRuns: against && against.run !== ours.run };
  });
}
