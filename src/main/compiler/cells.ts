import {
  deviceOf,
  type GraphDeclaration,
  MAIN_ASPECT,
  observes,
  type ScopeDeclaration,
  type Shape,
  STENCIL_ASPECT,
  type Subresources,
  spansAll,
} from './declarations.js';

/**
 * Every attachment cut into the largest pieces that no use divides: by device, aspect, mip, and run of layers or bytes.
 * Later stages keep their state by cell, so they never compare one range with another.
 */
export interface Cells {
  readonly count: number;
  /** By scope, then by use: the cells that it touches, in order of aspect, mip and run. */
  readonly ofUse: readonly (readonly (readonly number[])[])[];
}

const ASPECTS = [MAIN_ASPECT, STENCIL_ASPECT];

/** Whether any of the cells has its mark set. */
export function anyMarked(cells: readonly number[], marks: Uint8Array): boolean {
  for (const cell of cells) if (marks[cell]) return true;
  return false;
}

/** One step of a walk from the last scope to the first: marks the cells whose earlier contents can still show. */
export function markWanted({ uses }: ScopeDeclaration, cellsOfUse: Cells['ofUse'][number], isWanted: Uint8Array): void {
  for (let at = 0; at < uses.length; at++) {
    for (const cell of cellsOfUse[at]) isWanted[cell] = observes(uses[at]) ? 1 : 0;
  }
}

/** How one attachment is cut. */
interface Grid {
  /** Its first cell. */
  readonly base: number;
  /** The run that starts at each cut. Undefined if no use divides its extent, which is then one run. */
  readonly runAt: ReadonlyMap<number, number> | undefined;
  /** By device, the cells of a use that takes all of it. Most uses do, and they share this list. */
  readonly whole: (readonly number[])[];
}

export function findCells({ attachments, scopes }: GraphDeclaration): Cells {
  const cuts = new Array<Set<number> | undefined>(attachments.length);
  let devices = 1;
  for (const scope of scopes) {
    for (const use of scope.uses) {
      const { extent } = attachments[use.attachment].shape;
      devices = Math.max(devices, deviceOf(scope, use) + 1);
      if (use.end - use.first === extent) continue;
      cuts[use.attachment] = (cuts[use.attachment] ?? new Set([0, extent])).add(use.first).add(use.end);
    }
  }

  let count = 0;
  const grids = attachments.map(({ shape }, index): Grid => {
    const sorted = cuts[index] && [...cuts[index]].sort((a, b) => a - b);
    const base = count;
    count += devices * ASPECTS.length * shape.mipLevels * (sorted?.length ?? 1);
    return { base, runAt: sorted && new Map(sorted.map((cut, run) => [cut, run])), whole: [] };
  });

  const ofUse = scopes.map((scope) =>
    scope.uses.map((use) => {
      const { shape } = attachments[use.attachment];
      const grid = grids[use.attachment];
      const device = deviceOf(scope, use);
      if (use.aspects !== shape.aspects || !spansAll(use, shape)) return cellsOf(use, shape, grid, device);
      grid.whole[device] ??= cellsOf(use, shape, grid, device);
      return grid.whole[device];
    }),
  );
  return { count, ofUse };
}

function cellsOf(part: Subresources, { mipLevels }: Shape, { base, runAt }: Grid, device: number): number[] {
  const firstRun = runAt?.get(part.first) ?? 0;
  const endRun = runAt?.get(part.end) ?? 1;
  const cells: number[] = [];
  for (let aspect = 0; aspect < ASPECTS.length; aspect++) {
    if (!(part.aspects & ASPECTS[aspect])) continue;
    for (let mip = part.firstMip; mip < part.endMip; mip++) {
      const row = base + ((device * ASPECTS.length + aspect) * mipLevels + mip) * (runAt?.size ?? 1);
      for (let run = firstRun; run < endRun; run++) cells.push(row + run);
    }
  }
  return cells;
}
