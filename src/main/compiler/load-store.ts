import type { Cells } from './cells.js';
import {
  deviceOf,
  type GraphDeclaration,
  isDrawnTo,
  MAIN_ASPECT,
  observes,
  startsEmpty,
  writes,
} from './declarations.js';
import type { TargetPlan, Targets, Zeroing } from './plan.js';

/** By step. */
export interface LoadsAndStores {
  readonly targets: readonly (Targets | undefined)[];
  readonly zeroings: readonly (readonly Zeroing[])[];
}

/**
 * Chooses load and store operations, and what to set to zero, so that nobody sees what a transient's memory held
 * before and nothing is stored that nobody reads.
 */
export function inferLoadsAndStores(
  graph: GraphDeclaration,
  cells: Cells,
  live: readonly number[],
  discarding: boolean,
): LoadsAndStores {
  const { loadOps, zeroings } = inferLoads(graph, cells, live);
  const isWanted = new Uint8Array(cells.count);
  const targets = new Array<Targets | undefined>(live.length);

  for (let step = live.length - 1; step >= 0; step--) {
    const { uses } = graph.scopes[live[step]];
    const touched = cells.ofUse[live[step]];
    const colors: TargetPlan[] = [];
    let depth: TargetPlan | undefined;
    let stencil: TargetPlan | undefined;
    uses.forEach((use, index) => {
      if (!isDrawnTo(use)) return;
      const { lifetime, shape } = graph.attachments[use.attachment];
      // The slices of a 3D image are one subresource to WebGPU, so discarding one could lose the others.
      const isDiscardable = discarding && lifetime === 'transient' && shape.dimension === '2d';
      const isUnread = isDiscardable && !touched[index].some((cell) => isWanted[cell]);
      const target: TargetPlan = {
        use: index,
        loadOp: writes(use) ? loadOps[step][index] : undefined,
        storeOp: writes(use) ? (isUnread ? 'discard' : use.storeOp) : undefined,
        resolve: uses.findIndex(({ source }) => source === index),
      };
      if (use.usage === 'color') colors.push(target);
      else if (use.aspects === MAIN_ASPECT) depth = target;
      else stencil = target;
    });
    targets[step] = colors.length > 0 || depth || stencil ? { colors, depth, stencil } : undefined;
    uses.forEach((use, index) => {
      for (const cell of touched[index]) isWanted[cell] = observes(use) ? 1 : 0;
    });
  }
  return { targets, zeroings };
}

function inferLoads({ attachments, scopes }: GraphDeclaration, cells: Cells, live: readonly number[]) {
  const isDefined = new Uint8Array(cells.count);
  const zeroings = live.map((): Zeroing[] => []);
  // Whole mips are zeroed, so it is done before the first use on that device, when there is nothing to lose.
  const firstUses = new Map<number, { step: number; attachment: number; device: number; mips: number }>();

  const loadOps = live.map((index, step) =>
    scopes[index].uses.map((use, useIndex): GPULoadOp => {
      const { attachment } = use;
      if (!startsEmpty(attachments[attachment])) return observes(use) ? 'load' : 'clear';
      const device = deviceOf(scopes[index], use);
      const key = device * attachments.length + attachment;
      // The next frame may read any part of a history, so none may keep what it held two frames ago.
      const { lifetime, shape } = attachments[attachment];
      const isWhole = use.end - use.first === shape.extent && use.endMip - use.firstMip === shape.mipLevels;
      const mips = lifetime === 'history' && !isWhole ? (1 << shape.mipLevels) - 1 : 0;
      const firstUse = firstUses.get(key) ?? { step, attachment, device, mips };
      firstUses.set(key, firstUse);

      const touched = cells.ofUse[index][useIndex];
      const cellsPerMip = touched.length / (use.endMip - use.firstMip) / (use.aspects === 3 ? 2 : 1);
      let undefinedMips = 0;
      touched.forEach((cell, at) => {
        const mip = use.firstMip + (Math.floor(at / cellsPerMip) % (use.endMip - use.firstMip));
        if (!isDefined[cell]) undefinedMips |= 1 << mip;
        isDefined[cell] = 1;
      });
      if (!observes(use) || (undefinedMips && isDrawnTo(use) && writes(use))) return 'clear';
      firstUse.mips |= undefinedMips;
      return 'load';
    }),
  );
  for (const { step, attachment, device, mips } of firstUses.values()) {
    if (mips) zeroings[step].push({ attachment, device, mips });
  }
  return { loadOps, zeroings };
}
