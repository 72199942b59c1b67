import type { Dice } from './dice.js';
import { PART_WORDS } from './jobs/items.js';

/** Every graph chooses among these. An id's first word is its kind, and its second says who owns it. */
const BUFFERS = ['buffer transient 0', 'buffer transient 1', 'buffer transient 2', 'buffer transient 3'];
const IMAGES = ['image transient 0', 'image transient 1', 'image transient 2'];
const QUEUE_CLASSES = ['graphics', 'compute', 'copy'] as const;
const MOST_DISPATCHES = 500;

/** The imported buffer that is read back. Every frame folds its results into it, so none goes unchecked. */
export const LEDGER = 'buffer import';
export const PICTURE = 'image import';

export interface Part {
  readonly id: string;
  readonly part: number;
}

export interface GraphStep {
  readonly kind: 'render' | 'compute' | 'copy';
  readonly target: Part;
  /** At most one of each kind. */
  readonly sources: readonly Part[];
  readonly items: number;
  readonly salt: number;
  /** Its commands change every so many frames. */
  readonly period: number;
  /** It is left out of every so many frames, which changes the graph. */
  readonly gap: number;
  /** It waits for a scope that is declared last, so that only the graph's edges keep what depends on it in order. */
  readonly isLate: boolean;
  readonly clears: boolean;
  readonly hasDepth: boolean;
  readonly queueClass: (typeof QUEUE_CLASSES)[number];
  readonly fence: 'signal' | 'wait' | undefined;
}

/** A step as one frame has it. */
export interface GraphScope extends GraphStep {
  readonly id: string;
  /** Whether its target has contents that a scope may read. */
  readonly isTargetDefined: boolean;
  readonly clearsDepth: boolean;
}

export const isImage = (id: string): boolean => id.startsWith('image');
export const partCount = (id: string): number => (isImage(id) ? 4 : 2);
export const wordsIn = ({ id, part }: Part): number => (isImage(id) && part > 1 ? PART_WORDS / 4 : PART_WORDS);
export const keyOf = ({ id, part }: Part): string => `${id} part ${part}`;
const outlivesFrame = (id: string): boolean => id.endsWith('import') || id.endsWith('previous');

/** A list of scopes, with item counts up to `mostItems`, that ends by folding some of what they wrote into the ledger. */
export function randomGraph(dice: Dice, mostScopes: number, mostItems: number): GraphStep[] {
  const partOf = (id: string): Part => ({ id, part: dice.oneIn(2) ? 0 : dice.below(partCount(id)) });
  const readable = ['buffer previous', 'image previous', PICTURE, LEDGER].filter(() => dice.oneIn(3)).map(partOf);
  const step = (kind: GraphStep['kind'], target: Part, items: number): GraphStep => {
    // WebGPU lets a pass read one mip or layer of an image and draw to another, but has no such thing for buffers.
    const usable = readable.filter((part) =>
      kind === 'render' ? keyOf(part) !== keyOf(target) : part.id !== target.id,
    );
    const kinds = kind === 'copy' ? [usable] : [true, false].map((is) => usable.filter(({ id }) => isImage(id) === is));
    return {
      kind,
      target,
      sources: kinds.filter(({ length }) => length > 0).map((parts) => dice.pick(parts.slice(-3))),
      items,
      salt: dice.below(2 ** 30),
      period: dice.pick([1, 3, 7, 1000]),
      gap: dice.oneIn(12) ? 3 + dice.below(9) : Infinity,
      isLate: dice.oneIn(8),
      clears: dice.oneIn(3),
      hasDepth: wordsIn(target) === PART_WORDS && dice.oneIn(3),
      queueClass: kind === 'render' || !dice.oneIn(4) ? 'graphics' : kind,
      fence: dice.oneIn(16) ? dice.pick(['signal', 'wait'] as const) : undefined,
    };
  };
  const steps: GraphStep[] = [];
  for (let left = 1 + dice.below(mostScopes); left > 0; left--) {
    const kind = dice.pick(['render', 'render', 'compute', 'copy'] as const);
    const drawsToImage = kind === 'render' || (kind === 'copy' && dice.oneIn(2));
    const ids = drawsToImage ? [...IMAGES, 'image current', PICTURE] : [...BUFFERS, 'buffer current'];
    const before = steps.at(-1);
    // Neighbours with one target are what passes are merged for.
    const target = kind === 'render' && before?.kind === kind && dice.oneIn(3) ? before.target : partOf(dice.pick(ids));
    const most = kind === 'render' ? mostItems : Math.min(Math.ceil(mostItems / 4), MOST_DISPATCHES);
    steps.push(step(kind, target, dice.oneIn(8) ? most : dice.upTo(most)));
    readable.push(target);
  }
  for (let left = Math.ceil(steps.length / 4); left > 0; left--) {
    steps.push({ ...step('compute', partOf(LEDGER), 1), gap: Infinity });
    readable.splice(-2);
  }
  return steps;
}

/** One frame's scopes. Reads of what nothing wrote are dropped, so any selection of steps is a valid graph. */
export function scopesOf(steps: readonly GraphStep[], frame: number): GraphScope[] {
  const written = new Set<string>();
  const isDefined = (part: Part): boolean => outlivesFrame(part.id) || written.has(keyOf(part));
  const scopes: GraphScope[] = [];
  let isDepthWritten = false;
  let isSignalled = false;
  for (const [index, step] of steps.entries()) {
    const sources = step.sources.filter(isDefined);
    if ((frame + 1) % step.gap === 0 || (step.kind === 'copy' && sources.length === 0)) continue;
    const hasDepth = step.hasDepth && step.kind === 'render';
    scopes.push({
      ...step,
      id: `${step.kind} ${index}`,
      sources,
      salt: step.salt + Math.floor(frame / step.period),
      hasDepth,
      clearsDepth: !isDepthWritten || step.clears,
      isTargetDefined: isDefined(step.target),
      fence: step.fence && (isSignalled ? 'wait' : 'signal'),
    });
    written.add(keyOf(step.target));
    isDepthWritten ||= hasDepth;
    isSignalled ||= step.fence !== undefined;
  }
  return scopes;
}

export function describeGraphStep({ kind, items, target, sources }: GraphStep): string {
  return `${kind} ${items} items to ${keyOf(target)}${sources.map((part) => `, reading ${keyOf(part)}`).join('')}`;
}
