import type { Pass } from './pass.js';

/** Says what is wrong with a pass, in words that follow its path. */
export type Report = (pass: Pass, problem: string) => void;

/** Siblings in the order that they run: as listed, but that each waits for those it must follow. */
export function orderChildren(children: readonly Pass[], report: Report): Pass[] {
  const byName = new Map(children.map((child) => [child.name, child]));
  const awaited = new Map<Pass | undefined, Set<Pass>>(children.map((child) => [child, new Set()]));
  for (const child of children) {
    const sibling = (name: string): Pass | undefined => {
      if (!byName.has(name)) report(child, `is ordered against "${name}", which is no sibling of it`);
      return byName.get(name);
    };
    for (const earlier of child.passLayout.executeAfter.map(sibling)) if (earlier) awaited.get(child)?.add(earlier);
    for (const later of child.passLayout.executeBefore.map(sibling)) awaited.get(later)?.add(child);
  }

  const waiting = [...children];
  const ordered: Pass[] = [];
  while (waiting.length > 0) {
    const index = waiting.findIndex((child) => !awaited.get(child)?.size);
    if (index < 0) {
      report(
        waiting[0],
        `has executeAfter and executeBefore in a cycle among ${waiting.map(({ name }) => name).join(', ')}`,
      );
      return [...ordered, ...waiting];
    }
    const [next] = waiting.splice(index, 1);
    ordered.push(next);
    for (const child of waiting) awaited.get(child)?.delete(next);
  }
  return ordered;
}
