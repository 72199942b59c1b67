import type { FrameOptions } from '../main/frame-settings.js';
import { fail } from '../shared/errors.js';
import { Dice } from './dice.js';
import { describeGraphStep, type GraphStep, randomGraph } from './graph-case.js';
import { scramble } from './jobs/items.js';
import type { WorkerFault } from './jobs/stress-jobs.js';
import { describeSceneStep, randomEdits, type SceneStep } from './scene-case.js';

export type Fault = WorkerFault | 'device-lost';

/** One case in this many is a scene. */
const SCENE_PERIOD = 50;
const MOST_ITEMS = 100_000;

/** Which case of a seed, and how much of it. Written as `index`, or as `index:steps:frames:items`. */
export interface Selection {
  readonly index: number;
  readonly cut?: { readonly steps: readonly number[]; readonly frames: number; readonly items: number };
}

interface Conditions {
  readonly frames: number;
  readonly options: FrameOptions;
  readonly mainThreadTakesJobs: boolean;
  readonly delayMs: number;
  /** Used only if faults are asked for. */
  readonly fault: { readonly kind: Fault; readonly frame: number } | undefined;
}

export type GraphCase = Conditions & { readonly kind: 'graph'; readonly steps: readonly GraphStep[] };
export type SceneCase = Conditions & { readonly kind: 'scene'; readonly steps: readonly SceneStep[] };
export type Case = GraphCase | SceneCase;

export const PLAIN: FrameOptions = {
  policy: 'serial',
  partition: { commandListsPerScopeMax: 1 },
  bundles: false,
  planCache: false,
  culling: false,
  aliasing: false,
  discarding: false,
  mergePasses: false,
  asyncQueues: false,
};

function randomConditions(dice: Dice, frames: number, faultOdds: number): Conditions {
  const switches = Object.entries(PLAIN).filter(([, value]) => value === false);
  const partition = {
    itemCost: dice.pick([1, 1, 1, 0, 5]),
    attachmentCost: dice.pick([8, 0, 1]),
    commandListCostThresholdMin: 1 + dice.upTo(250),
    commandListsPerScopeMax: 1 + dice.upTo(15),
  };
  const policy = dice.oneIn(8) ? 'serial' : 'parallel';
  // After a lost device every pipeline is compiled again, which takes seconds.
  const kind = dice.oneIn(10) ? 'device-lost' : dice.pick<Fault>(['throw', 'exit', 'hang']);
  return {
    frames,
    options: { ...Object.fromEntries(switches.map(([name]) => [name, !dice.oneIn(8)])), partition, policy },
    mainThreadTakesJobs: !dice.oneIn(4),
    delayMs: dice.oneIn(4) ? 2 : 0,
    fault: dice.oneIn(faultOdds) ? { kind, frame: dice.below(frames) } : undefined,
  };
}

/** Most cases are many tiny frames, since races live at the seams between jobs. A few are a few huge ones. */
function wholeCase(seed: number, index: number): Case {
  const dice = new Dice(scramble(scramble(seed, 0), scramble(index, 1)));
  if (index % SCENE_PERIOD === 7) {
    const [frames, items] = dice.oneIn(12) ? [3, 5000] : [8, 2 + dice.upTo(60)];
    return { kind: 'scene', steps: randomEdits(dice, frames, items), ...randomConditions(dice, frames, 2) };
  }
  let [frames, scopes, items] = [16 + dice.below(500), dice.pick([1, 1, 2]), 4];
  if (dice.oneIn(2)) [frames, scopes, items] = [4 + dice.below(5), 14, 20];
  else if (dice.oneIn(20)) [frames, scopes, items] = [3, 4, dice.oneIn(3) ? MOST_ITEMS : 2000];
  return { kind: 'graph', steps: randomGraph(dice, scopes, items), ...randomConditions(dice, frames, 8) };
}

export function caseOf(seed: number, { index, cut }: Selection): Case {
  const whole = wholeCase(seed, index);
  if (!cut) return whole;
  const steps = (whole.steps as (GraphStep | SceneStep)[])
    .filter((_, at) => cut.steps.includes(at))
    .map((step) => ({ ...step, items: Math.min(step.items, cut.items) }));
  return { ...whole, steps, frames: Math.min(cut.frames, whole.frames) } as Case;
}

export const describeSteps = (subject: Case): string[] =>
  subject.kind === 'graph' ? subject.steps.map(describeGraphStep) : subject.steps.map(describeSceneStep);

export const formatSelection = ({ index, cut }: Selection): string =>
  cut ? `${index}:${cut.steps.join(',')}:${cut.frames}:${cut.items}` : String(index);

export function parseSelection(text: string): Selection {
  const [, index, steps, frames, items] =
    /^(\d{1,9})(?::([\d,]*):([1-9]\d{0,8}):(\d{1,9}))?$/.exec(text) ??
    fail('invalid-argument', `"${text}" names no case; give a number, or what a mismatch printed`);
  if (steps === undefined) return { index: Number(index) };
  const kept = steps.split(',').filter(Boolean).map(Number);
  return { index: Number(index), cut: { steps: kept, frames: Number(frames), items: Number(items) } };
}
