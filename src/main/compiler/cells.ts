import { deviceOf, type GraphDeclaration, MAIN_ASPECT, STENCIL_ASPECT } from './declarations.js';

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

export function findCells({ attachments, scopes }: GraphDeclaration): Cells {
  const cuts = attachments.map(() => new Set<number>());
  let devices = 1;
  for (const scope of scopes) {
    for (const use of scope.uses) {
      cuts[use.attachment].add(use.first).add(use.end);
      devices = Math.max(devices, deviceOf(scope, use) + 1);
    }
  }

  let count = 0;
  const grids = attachments.map(({ shape }, index) => {
    const runAt = new Map([...cuts[index]].sort((a, b) => a - b).map((cut, run) => [cut, run]));
    const base = count;
    count += devices * ASPECTS.length * shape.mipLevels * runAt.size;
    return { base, runAt, mips: shape.mipLevels };
  });

  const ofUse = scopes.map((scope) =>
    scope.uses.map((use) => {
      const { base, runAt, mips } = grids[use.attachment];
      const firstRun = runAt.get(use.first) as number;
      const endRun = runAt.get(use.end) as number;
      const cells: number[] = [];
      for (let aspect = 0; aspect < ASPECTS.length; aspect++) {
        if (!(use.aspects & ASPECTS[aspect])) continue;
        const plane = deviceOf(scope, use) * ASPECTS.length + aspect;
        for (let mip = use.firstMip; mip < use.endMip; mip++) {
          const row = base + (plane * mips + mip) * runAt.size;
          for (let run = firstRun; run < endRun; run++) cells.push(row + run);
        }
      }
      return cells;
    }),
  );
  return { count, ofUse };
}
