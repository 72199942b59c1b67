import { type GraphDeclaration, isDrawnTo, isPredicated, type ScopeDeclaration, writes } from './declarations.js';
import type { LoadsAndStores } from './load-store.js';
import type { TargetPlan, Targets } from './plan.js';

/** Joins neighbouring steps into one render pass where nobody could tell. Returns the first step of each step's pass. */
export function merge(
  { attachments, scopes }: GraphDeclaration,
  live: readonly number[],
  { targets, zeroings }: LoadsAndStores,
  slotOf: readonly number[],
): number[] {
  const passFirst: number[] = [];
  // WebGPU has no barrier inside a pass. This holds the memory that the open pass touches, and whether it writes it.
  const touched = new Map<number, boolean>();
  const memoryOf = (attachment: number): number =>
    slotOf[attachment] < 0 ? attachment : attachments.length + slotOf[attachment];

  live.forEach((index, step) => {
    const scope = scopes[index];
    const others = scope.uses.filter((use) => !isDrawnTo(use));
    const joins =
      step > 0 &&
      zeroings[step].length === 0 &&
      continues(scopes[live[step - 1]], targets[step - 1], scope, targets[step]) &&
      others.every((use) => {
        const isWritten = touched.get(memoryOf(use.attachment));
        return isWritten === undefined || !(isWritten || writes(use));
      });
    if (!joins) touched.clear();
    for (const use of others) {
      const memory = memoryOf(use.attachment);
      touched.set(memory, writes(use) || touched.get(memory) === true);
    }
    passFirst.push(joins ? passFirst[step - 1] : step);
  });
  return passFirst;
}

function sharesPasses(scope: ScopeDeclaration): boolean {
  return scope.work === 'stream' && !scope.usesQueries && !isPredicated(scope);
}

function continues(
  earlier: ScopeDeclaration,
  from: Targets | undefined,
  later: ScopeDeclaration,
  to: Targets | undefined,
): boolean {
  if (!from || !to || earlier.device !== later.device || from.colors.length !== to.colors.length) return false;
  if (earlier.signals.length > 0 || later.waits.length > 0 || !sharesPasses(earlier) || !sharesPasses(later)) {
    return false;
  }
  const carriesOver = (a: TargetPlan | undefined, b: TargetPlan | undefined): boolean => {
    if (!a || !b) return a === b;
    const before = earlier.uses[a.use];
    const after = later.uses[b.use];
    const isSameView =
      before.attachment === after.attachment &&
      before.firstMip === after.firstMip &&
      before.first === after.first &&
      before.viewFormat === after.viewFormat;
    const keepsContents =
      a.storeOp === undefined ? b.loadOp === undefined : a.storeOp === 'store' && b.loadOp === 'load';
    return isSameView && keepsContents && a.resolve < 0;
  };
  return (
    from.colors.every((color, index) => carriesOver(color, to.colors[index])) &&
    carriesOver(from.depth, to.depth) &&
    carriesOver(from.stencil, to.stencil)
  );
}
