import { nearest } from '../shared/nearest.js';
import { parsePointer } from './pointer.js';
import type { SettingsRegistry } from './settings-registry.js';

/** What a key under `/Heddle` holds. The range of its value is for the option's owner to check. */
export interface Key {
  types: readonly ('boolean' | 'number' | 'string' | 'array' | 'object')[];
  /** What it goes back to when it is removed. Only a key that has one can change between frames. */
  fallback?: unknown;
  /** The keys that it may hold, if it is an object. */
  members?: Keys;
}

export type Keys = Readonly<Record<string, Key>>;

const number: Key = { types: ['number'] };
const list: Key = { types: ['array', 'string'] };
const live = (fallback: boolean | number | string): Key => ({ types: [typeof fallback as 'string'], fallback });
const group = (members: Keys): Key => ({ types: ['object'], members });
const numbers = (...names: string[]): Keys => Object.fromEntries(names.map((name) => [name, number]));

export const rendererKeys = (): Keys => ({
  ...numbers('workers', 'watchdogMs', 'workerStartTimeoutMs', 'heapLimit'),
  mainThreadTakesJobs: { types: ['boolean'] },
  transients: group({ budgets: group(numbers('buffer', 'image', 'renderTarget')), collectLatency: number }),

  policy: live('parallel'),
  partition: {
    ...group(
      numbers(
        'itemCost',
        'attachmentCost',
        'commandListCostThresholdMin',
        'commandListsPerScopeMax',
        'swapChainsPerCommandList',
      ),
    ),
    fallback: {},
  },
  ...Object.fromEntries(
    ['bundles', 'planCache', 'culling', 'aliasing', 'discarding', 'mergePasses', 'asyncQueues'].map((name) => [
      name,
      live(true),
    ]),
  ),
  gpuTiming: live(false),
  checkGpuErrors: live(false),
  checkJobs: live(false),
  fenceTimeoutMs: live(10_000),

  samples: live(4),
  shadows: live(true),
  bloom: { types: ['boolean', 'object'], members: numbers('strength', 'threshold'), fallback: true },
  toneMapping: live('neutral'),
  exposure: live(1),
  show: live('lit'),
  background: { types: ['string', 'array'], fallback: 'transparent' },
});

export const assetKeys = (): Keys => ({ textureBudget: live(0) });
export const bundlerKeys = (): Keys => ({ bundleRoots: list, platforms: list });

export const processorKeys = (): Keys => ({
  scanFolders: list,
  platforms: list,
  builders: list,
  exclude: list,
  ...numbers('concurrency', 'jobTimeoutMs'),
  metadataExtension: { types: ['string'] },
});

function* pointersOf(keys: Keys, parent: string): Iterable<string> {
  for (const [name, { members }] of Object.entries(keys)) {
    yield `${parent}/${name}`;
    if (members) yield* pointersOf(members, `${parent}/${name}`);
  }
}

const warned = new WeakMap<SettingsRegistry, Set<string>>();

/** Warns of each key under `/Heddle` that nothing reads, once for each registry, and suggests the nearest. */
export function warnOfUnknownKeys(registry: SettingsRegistry): void {
  if (registry.getType('/Heddle') === 'none') return;
  const known = [
    ...pointersOf(
      { ...rendererKeys(), Assets: group({ ...processorKeys(), ...bundlerKeys(), ...assetKeys() }) },
      '/Heddle',
    ),
  ];
  const lastOf = (pointer: string): string => parsePointer(pointer).pop() ?? '';
  const said = warned.get(registry) ?? new Set();
  warned.set(registry, said);
  const warn = (path: string): void => {
    if (said.has(path)) return;
    said.add(path);
    // A name in the wrong group is nearer than another name in the right one.
    const siblings = known.filter((other) => other.startsWith(path.slice(0, path.lastIndexOf('/') + 1)));
    const name = nearest(lastOf(path), [...siblings, ...known].map(lastOf));
    const suggestion = [...siblings, ...known].find((other) => lastOf(other) === name);
    registry.onWarning(`"${path}" is not a setting; did you mean "${suggestion}"?`);
  };
  registry.visit('/Heddle', ({ path, type }) => {
    const isKnown = path === '/Heddle' || known.includes(path);
    if (!isKnown && type !== 'object') warn(path);
    if (!isKnown && registry.dumpSettings(path) === '{}') warn(path);
    return type === 'object' ? undefined : 'skip';
  });
}
