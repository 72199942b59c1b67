import {
  type GraphDeclaration,
  isDrawnTo,
  isPredicated,
  type ScopeDeclaration,
  type UseDeclaration,
  writes,
} from './declarations.js';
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
  // WebGPU has no barrier inside a pass. By memory, these hold the last pass that touched it and that wrote it.
  const touchedIn = new Int32Array(2 * attachments.length).fill(-1);
  const writtenIn = touchedIn.slice();
  const memoryOf = ({ attachment }: UseDeclaration): number =>
    slotOf[attachment] < 0 ? attachment : attachments.length + slotOf[attachment];

  for (let step = 0; step < live.length; step++) {
    const scope = scopes[live[step]];
    const open = passFirst[step - 1];
    let joins =
      step > 0 &&
      zeroings[step].length === 0 &&
      continues(scopes[live[step - 1]], targets[step - 1], scope, targets[step]);
    for (const use of scope.uses) {
      if (!isDrawnTo(use) && (writes(use) ? touchedIn : writtenIn)[memoryOf(use)] === open) joins = false;
    }
    passFirst.push(joins ? open : step);
    for (const use of scope.uses) {
      if (isDrawnTo(use)) continue;
      touchedIn[memoryOf(use)] = passFirst[step];
      if (writes(use)) writtenIn[memoryOf(use)] = passFirst[step];
    }
  }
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
  for (let at = 0; at < from.colors.length; at++) {
    if (!carriesOver(earlier, from.colors[at], later, to.colors[at])) return false;
  }
  return carriesOver(earlier, from.depth, later, to.depth) && carriesOver(earlier, from.stencil, later, to.stencil);
}

function carriesOver(
  earlier: ScopeDeclaration,
  from: TargetPlan | undefined,
  later: ScopeDeclaration,
  to: TargetPlan | undefined,
): boolean {
  if (!from || !to) return from === to;
  const a = earlier.uses[from.use];
  const b = later.uses[to.use];
  const isSameView =
    a.attachment === b.attachment && a.firstMip === b.firstMip && a.first === b.first && a.viewFormat === b.viewFormat;
  const keepsContents = from.storeOp ? from.storeOp === 'store' && to.loadOp === 'load' : !to.loadOp;
  return isSameView && keepsContents && from.resolve < 0;
}
