import { anyMarked, type Cells, markWanted } from './cells.js';
import { type GraphDeclaration, type ScopeDeclaration, writes } from './declarations.js';
import type { Plan } from './plan.js';

export interface Culling {
  /** The scopes that run, in execution order. */
  readonly live: readonly number[];
  readonly culled: Plan['culled'];
}

/** Leaves out the scopes whose results nothing uses. Walks backwards, tracking the cells that a later scope wants. */
export function cull(graph: GraphDeclaration, cells: Cells, sequence: readonly number[]): Culling {
  const isWanted = new Uint8Array(cells.count);
  const live: number[] = [];
  const culled: { scope: number; reason: string }[] = [];

  for (let at = sequence.length - 1; at >= 0; at--) {
    const index = sequence[at];
    const scope = graph.scopes[index];
    const touched = cells.ofUse[index];
    if (mustRun(graph, scope, touched, isWanted)) {
      live.push(index);
      markWanted(scope, touched, isWanted);
    } else {
      const outputs = new Set(scope.uses.filter(writes).map((use) => `"${graph.attachments[use.attachment].id}"`));
      culled.push({ scope: index, reason: `no scope that runs reads what it writes to ${[...outputs].join(', ')}` });
    }
  }
  return { live: live.reverse(), culled: culled.reverse() };
}

/** Whether a later scope wants its results, or it matters outside the frame, or may for all that the graph can tell. */
function mustRun(
  { attachments }: GraphDeclaration,
  scope: ScopeDeclaration,
  touched: Cells['ofUse'][number],
  isWanted: Uint8Array,
): boolean {
  const { uses } = scope;
  for (let at = 0; at < uses.length; at++) {
    if (!writes(uses[at])) continue;
    if (attachments[uses[at].attachment].lifetime !== 'transient' || anyMarked(touched[at], isWanted)) return true;
  }
  return scope.isKept || scope.usesQueries || scope.signals.length > 0 || !uses.some(writes);
}
