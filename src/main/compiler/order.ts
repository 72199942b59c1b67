import { fail } from '../../shared/errors.js';
import type { Cells } from './cells.js';
import { type GraphDeclaration, writes } from './declarations.js';

export interface Ordering {
  /** Every scope, in execution order. */
  readonly sequence: readonly number[];
  /** For each scope, the scopes that it must follow. */
  readonly dependencies: readonly (readonly number[])[];
}

/** For each scope: the scopes that it must follow, each with the attachment or call that says so. */
type Edges = Map<number, string>[];

/** Sorts the scopes by their dependencies. Among those that are free to go, declaration order wins. */
export function order(graph: GraphDeclaration, cells: Cells): Ordering {
  const edges = findEdges(graph, cells);
  const followers = edges.map((): number[] => []);
  const dependencies = edges.map((earlier) => [...earlier.keys()]);
  dependencies.forEach((earlier, scope) => {
    for (const other of earlier) followers[other].push(scope);
  });

  // A cursor walks declaration order. Only scopes that it passed while they were blocked need a queue, kept descending.
  const blockers = dependencies.map((earlier) => earlier.length);
  const sequence: number[] = [];
  const released: number[] = [];
  for (let cursor = 0; cursor < edges.length; cursor++) {
    if (blockers[cursor] > 0) continue;
    for (let scope: number | undefined = cursor; scope !== undefined; scope = released.pop()) {
      sequence.push(scope);
      const before = released.length;
      for (const follower of followers[scope]) {
        if (--blockers[follower] === 0 && follower < cursor) released.push(follower);
      }
      if (released.length > before) released.sort((a, b) => b - a);
    }
  }
  if (sequence.length < edges.length) refuseCycle(graph, edges, blockers);
  return { sequence, dependencies };
}

function findEdges({ attachments, scopes }: GraphDeclaration, cells: Cells): Edges {
  const edges: Edges = scopes.map(() => new Map());
  const link = (from: number | undefined, to: number, reason: string): void => {
    if (from !== undefined && from !== to) edges[to].set(from, reason);
  };
  const indexOf = new Map(scopes.map(({ id }, index) => [id, index]));
  const named = (scope: string, call: string, id: string): number =>
    indexOf.get(id) ?? fail('invalid-argument', `scope "${scope}" calls ${call}("${id}"), but no scope has that id`);

  const writer = new Array<number | undefined>(cells.count);
  const readers = new Array<number[] | undefined>(cells.count);
  const lastUser: number[] = [];
  scopes.forEach((scope, index) => {
    scope.uses.forEach((use, useIndex) => {
      const { id } = attachments[use.attachment];
      for (const cell of cells.ofUse[index][useIndex]) {
        link(writer[cell], index, id);
        if (writes(use)) {
          for (const reader of readers[cell] ?? []) link(reader, index, id);
          readers[cell] = undefined;
          writer[cell] = index;
        } else {
          readers[cell] ??= [];
          readers[cell].push(index);
        }
      }
    });
    for (const fence of scope.waits) link(lastUser[fence], index, 'a fence');
    for (const fence of scope.signals) lastUser[fence] = index;
    for (const pool of scope.localQueryPools) {
      link(lastUser[pool], index, 'a query pool');
      lastUser[pool] = index;
    }
    for (const id of scope.after) link(named(scope.id, 'executeAfter', id), index, 'executeAfter');
    for (const id of scope.before) link(index, named(scope.id, 'executeBefore', id), 'executeBefore');
  });
  return edges;
}

function refuseCycle({ scopes }: GraphDeclaration, edges: Edges, blockers: readonly number[]): never {
  // Every scope still blocked has a blocked predecessor, so walking back must come round.
  const cameFrom = new Map<number, number>();
  let scope = blockers.findIndex((count) => count > 0);
  while (!cameFrom.has(scope)) {
    const earlier = [...edges[scope].keys()].find((other) => blockers[other] > 0) as number;
    cameFrom.set(scope, earlier);
    scope = earlier;
  }
  const links: string[] = [];
  let later = scope;
  do {
    const earlier = cameFrom.get(later) as number;
    links.push(`"${scopes[earlier].id}" → "${scopes[later].id}" (${edges[later].get(earlier)})`);
    later = earlier;
  } while (later !== scope);
  fail('invalid-argument', `the scopes form a cycle: ${links.reverse().join(', ')}; remove one of these edges`);
}
