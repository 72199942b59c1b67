import type { FrameGraphDump, ScopeDump } from '../../main/dump.js';

/** Drawing more than this would stall the page and show nothing legible. */
export const MAX_SHOWN = 200;

export interface GraphNode {
  readonly scope: ScopeDump;
  /** Further than every scope that it follows. */
  readonly rank: number;
  /** Among the nodes of its rank. */
  readonly place: number;
  readonly inputs: { readonly from: GraphNode; readonly attachments: string[] }[];
}

/** Ranks scopes by the longest chain of dependencies that leads to them. */
export function layOutGraph({ scopes }: FrameGraphDump): GraphNode[] {
  const byId = new Map(scopes.slice(0, MAX_SHOWN).map((scope) => [scope.id, scope]));
  const nodes = new Map<string, GraphNode>();
  const counts: number[] = [];
  const nodeOf = (scope: ScopeDump): GraphNode => {
    const known = nodes.get(scope.id);
    if (known) return known;
    const inputs = scope.after.flatMap((id) => {
      const earlier = byId.get(id);
      if (!earlier) return [];
      const written = earlier.uses.filter(({ access }) => access !== 'read').map(({ attachment }) => attachment);
      const shared = scope.uses.map(({ attachment }) => attachment).filter((used) => written.includes(used));
      return [{ from: nodeOf(earlier), attachments: [...new Set(shared)] }];
    });
    const rank = Math.max(-1, ...inputs.map(({ from }) => from.rank)) + 1;
    counts[rank] = (counts[rank] ?? 0) + 1;
    const node = { scope, rank, place: counts[rank] - 1, inputs };
    nodes.set(scope.id, node);
    return node;
  };
  return [...byId.values()].map(nodeOf);
}
