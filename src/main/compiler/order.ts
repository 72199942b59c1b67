import { fail } from '../../shared/errors.js';
import type { Cells } from './cells.js';
import { type GraphDeclaration, NONE, writes } from './declarations.js';
import { MinHeap } from './min-heap.js';

export interface Ordering {
  /** Every scope, in execution order. */
  readonly sequence: readonly number[];
  /** For each scope, the scopes that it must follow. */
  readonly dependencies: readonly (readonly number[])[];
}

/** Says that scope `to` must follow scope `from`, because of that attachment or call. */
type Link = (from: number | undefined, to: number, reason: string) => void;

/** Sorts the scopes by their dependencies. Among those that are free to go, declaration order wins. */
export function order(graph: GraphDeclaration, cells: Cells): Ordering {
  const { length } = graph.scopes;
  // Edges are flat lists, since an array that grows for every scope makes a large graph slow to collect.
  const leaderAt: number[] = [];
  const followerAt: number[] = [];
  // The edges out of each scope, as a linked list.
  const newestEdge = new Int32Array(length).fill(-1);
  const olderEdge: number[] = [];
  const blockers = new Int32Array(length);
  // Edges come in the order of the scope that they lead to, so each scope's newest is enough to drop repeats.
  forEachEdge(graph, cells, (from, to) => {
    if (from === undefined || from === to || (newestEdge[from] >= 0 && followerAt[newestEdge[from]] === to)) return;
    leaderAt.push(from);
    olderEdge.push(newestEdge[from]);
    newestEdge[from] = followerAt.push(to) - 1;
    blockers[to]++;
  });
  let end = 0;
  const dependencies = graph.scopes.map((_, scope) => {
    end += blockers[scope];
    return leaderAt.slice(end - blockers[scope], end);
  });

  // A cursor walks declaration order. Only scopes that it passed while they were blocked need a queue.
  const sequence: number[] = [];
  const released = new MinHeap();
  for (let cursor = 0; cursor < length; cursor++) {
    if (blockers[cursor] > 0) continue;
    for (let scope: number | undefined = cursor; scope !== undefined; scope = released.pop()) {
      sequence.push(scope);
      for (let edge = newestEdge[scope]; edge >= 0; edge = olderEdge[edge]) {
        const follower = followerAt[edge];
        if (--blockers[follower] === 0 && follower < cursor) released.push(follower);
      }
    }
  }
  if (sequence.length < length) refuseCycle(graph, cells, blockers);
  return { sequence, dependencies };
}

function forEachEdge({ attachments, scopes }: GraphDeclaration, cells: Cells, link: Link): void {
  let indexOf: Map<string, number> | undefined;
  const named = (scope: string, call: string, id: string): number => {
    indexOf ??= new Map(scopes.map(({ id }, index) => [id, index]));
    return (
      indexOf.get(id) ?? fail('invalid-argument', `scope "${scope}" calls ${call}("${id}"), but no scope has that id`)
    );
  };
  const leaders = new Array<number[] | undefined>(scopes.length);
  scopes.forEach((scope, index) => {
    for (const id of scope.before) {
      const later = named(scope.id, 'executeBefore', id);
      leaders[later] ??= [];
      leaders[later].push(index);
    }
  });

  const writer = new Array<number | undefined>(cells.count);
  const readers = new Array<number[] | undefined>(cells.count);
  const lastUser: number[] = [];
  scopes.forEach((scope, index) => {
    for (let useIndex = 0; useIndex < scope.uses.length; useIndex++) {
      const use = scope.uses[useIndex];
      const { id } = attachments[use.attachment];
      for (const cell of cells.ofUse[index][useIndex]) {
        link(writer[cell], index, id);
        if (writes(use)) {
          for (const reader of readers[cell] ?? NONE) link(reader, index, id);
          readers[cell] = undefined;
          writer[cell] = index;
        } else {
          readers[cell] ??= [];
          readers[cell].push(index);
        }
      }
    }
    for (const fence of scope.waits) link(lastUser[fence], index, 'a fence');
    for (const fence of scope.signals) lastUser[fence] = index;
    for (const pool of scope.localQueryPools) {
      link(lastUser[pool], index, 'a query pool');
      lastUser[pool] = index;
    }
    for (const id of scope.after) link(named(scope.id, 'executeAfter', id), index, 'executeAfter');
    for (const earlier of leaders[index] ?? NONE) link(earlier, index, 'executeBefore');
  });
}

function refuseCycle(graph: GraphDeclaration, cells: Cells, blockers: Int32Array): never {
  // Every scope still blocked has a blocked predecessor, so walking back must come round.
  const edgeInto: { from: number; reason: string }[] = [];
  forEachEdge(graph, cells, (from, to, reason) => {
    if (from !== undefined && from !== to && blockers[from] > 0) edgeInto[to] ??= { from, reason };
  });
  const seen = new Set<number>();
  let start = blockers.findIndex((count) => count > 0);
  for (; !seen.has(start); start = edgeInto[start].from) seen.add(start);

  const links: string[] = [];
  let later = start;
  do {
    const { from, reason } = edgeInto[later];
    links.push(`"${graph.scopes[from].id}" → "${graph.scopes[later].id}" (${reason})`);
    later = from;
  } while (later !== start);
  fail('invalid-argument', `the scopes form a cycle: ${links.reverse().join(', ')}; remove one of these edges`);
}
