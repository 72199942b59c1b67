import type { Cells } from './cells.js';
import { type GraphDeclaration, observes, type ScopeDeclaration, writes } from './declarations.js';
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
    const isNeeded = scope.uses.some((use, i) => writes(use) && touched[i].some((cell) => isWanted[cell]));
    if (isNeeded || hasEffect(graph, scope)) {
      live.push(index);
      scope.uses.forEach((use, i) => {
        for (const cell of touched[i]) isWanted[cell] = observes(use) ? 1 : 0;
      });
    } else {
      const outputs = new Set(scope.uses.filter(writes).map((use) => `"${graph.attachments[use.attachment].id}"`));
      culled.push({ scope: index, reason: `no scope that runs reads what it writes to ${[...outputs].join(', ')}` });
    }
  }
  return { live: live.reverse(), culled: culled.reverse() };
}

/** Whether the scope matters outside the frame, or may do so for all that the graph can tell. */
function hasEffect({ attachments }: GraphDeclaration, scope: ScopeDeclaration): boolean {
  if (scope.isKept || scope.usesQueries || scope.signals.length > 0 || !scope.uses.some(writes)) return true;
  return scope.uses.some((use) => writes(use) && attachments[use.attachment].lifetime !== 'transient');
}
