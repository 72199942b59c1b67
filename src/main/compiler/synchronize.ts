import type { Cells } from './cells.js';
import { type GraphDeclaration, writes } from './declarations.js';
import type { Plan, Step } from './plan.js';

type Boundaries = { -readonly [Key in 'queueClass' | 'isSubpass' | 'waits' | 'signals' | 'presents']: Step[Key] };

/** Finds, for each step, what the partition needs to know of its queue, fences, subpasses and swap chains. */
export function synchronize(
  { attachments, scopes }: GraphDeclaration,
  cells: Cells,
  live: readonly number[],
  { dependencies, lifetimes }: Pick<Plan, 'dependencies' | 'lifetimes'>,
  asyncQueues: boolean,
): Boundaries[] {
  const byScope = new Array<Boundaries | undefined>(scopes.length);
  const writer = new Array<Boundaries | undefined>(cells.count);

  const steps = live.map((index) => {
    const scope = scopes[index];
    const isDeviceCopy = scope.work === 'deviceCopy';
    const step: Boundaries = {
      queueClass: asyncQueues ? scope.queueClass : 'graphics',
      isSubpass: false,
      waits: isDeviceCopy || scope.waits.length > 0,
      signals: isDeviceCopy || scope.signals.length > 0,
      presents: 0,
    };
    byScope[index] = step;
    for (const other of dependencies[index]) {
      const earlier = byScope[other];
      if (earlier && (earlier.queueClass !== step.queueClass || scopes[other].device !== scope.device)) {
        earlier.signals = true;
        step.waits = true;
      }
    }
    for (let at = 0; at < scope.uses.length; at++) {
      const use = scope.uses[at];
      for (const cell of cells.ofUse[index][at]) {
        if (writes(use)) writer[cell] = step;
        if (use.usage !== 'subpassInput') continue;
        step.isSubpass = true;
        if (writer[cell]) writer[cell].isSubpass = true;
      }
    }
    return step;
  });

  lifetimes.forEach((lifetime, index) => {
    if (lifetime && attachments[index].lifetime === 'swapChain') steps[lifetime.last].presents++;
  });
  return steps;
}
