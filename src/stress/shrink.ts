import { type Case, caseOf, type Selection } from './cases.js';

type Cut = NonNullable<Selection['cut']>;

function* smallerThan({ steps, frames, items }: Cut): Generator<Cut> {
  for (const fewer of new Set([1, frames >> 1, frames - 1])) {
    if (fewer > 0 && fewer < frames) yield { steps, frames: fewer, items };
  }
  for (let run = steps.length >> 1; run > 0; run >>= 1) {
    for (let at = 0; at < steps.length; at += run) yield { steps: steps.toSpliced(at, run), frames, items };
  }
  if (items > 1) yield { steps, frames, items: items >> 1 };
}

/** Drops frames, steps and items for as long as the case still fails, or until the time is up. */
export async function shrink(
  seed: number,
  selection: Selection,
  fails: (subject: Case) => Promise<boolean>,
  milliseconds: number,
): Promise<Selection> {
  const deadline = performance.now() + milliseconds;
  const { index } = selection;
  const { steps, frames } = caseOf(seed, { index });
  let cut = selection.cut ?? { steps: [...steps.keys()], frames, items: Math.max(...steps.map(({ items }) => items)) };
  for (let hasShrunk = true; hasShrunk; ) {
    hasShrunk = false;
    for (const smaller of smallerThan(cut)) {
      if (performance.now() > deadline) return { index, cut };
      hasShrunk = await fails(caseOf(seed, { index, cut: smaller }));
      if (!hasShrunk) continue;
      cut = smaller;
      break;
    }
  }
  return { index, cut };
}
