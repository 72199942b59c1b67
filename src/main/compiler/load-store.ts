import { anyMarked, type Cells, markWanted } from './cells.js';
import {
  appended,
  deviceOf,
  type GraphDeclaration,
  isDrawnTo,
  MAIN_ASPECT,
  NONE,
  observes,
  type ScopeDeclaration,
  STENCIL_ASPECT,
  type Subresources,
  spansAll,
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
    const scope = graph.scopes[live[step]];
    const touched = cells.ofUse[live[step]];
    let colors: readonly TargetPlan[] = NONE;
    let depth: TargetPlan | undefined;
    let stencil: TargetPlan | undefined;
    for (let at = scope.uses.length - 1; at >= 0; at--) {
      const use = scope.uses[at];
      const loadOp = loadOps.pop();
      if (!isDrawnTo(use)) continue;
      const { lifetime, shape } = graph.attachments[use.attachment];
      // The slices of a 3D image are one subresource to WebGPU, so discarding one could lose the others.
      const isDiscardable = discarding && lifetime === 'transient' && shape.dimension === '2d';
      const storeOp = isDiscardable && !anyMarked(touched[at], isWanted) ? 'discard' : use.storeOp;
      const target: TargetPlan = {
        use: at,
        loadOp: writes(use) ? loadOp : undefined,
        storeOp: writes(use) ? storeOp : undefined,
        resolve: shape.sampleCount > 1 ? resolveOf(scope, at) : -1,
      };
      if (use.usage === 'color') colors = colors === NONE ? [target] : [target, ...colors];
      else if (use.aspects === MAIN_ASPECT) depth = target;
      else stencil = target;
    }
    targets[step] = colors.length > 0 || depth || stencil ? { colors, depth, stencil } : undefined;
    markWanted(scope, touched, isWanted);
  }
  return { targets, zeroings };
}

const resolveOf = ({ uses }: ScopeDeclaration, index: number): number =>
  uses.findIndex(({ source }) => source === index);

/** The load operation of every use, in execution order, and by step what must be set to zero first. */
function inferLoads(
  { attachments, scopes }: GraphDeclaration,
  cells: Cells,
  live: readonly number[],
): { loadOps: GPULoadOp[]; zeroings: (readonly Zeroing[])[] } {
  const isDefined = new Uint8Array(cells.count);
  const loadOps: GPULoadOp[] = [];
  // Whole mips are zeroed, so it is done before the first use on that device, when there is nothing to lose.
  const firstUses = new Map<number, { step: number; attachment: number; device: number; mips: number }>();

  for (let step = 0; step < live.length; step++) {
    const scope = scopes[live[step]];
    for (let at = 0; at < scope.uses.length; at++) {
      const use = scope.uses[at];
      const { attachment } = use;
      if (!startsEmpty(attachments[attachment])) {
        loadOps.push(observes(use) ? 'load' : 'clear');
        continue;
      }
      const device = deviceOf(scope, use);
      const key = device * attachments.length + attachment;
      let firstUse = firstUses.get(key);
      if (!firstUse) {
        // The next frame may read any part of a history, so none may keep what it held two frames ago.
        const { lifetime, shape } = attachments[attachment];
        const mips = lifetime === 'history' && !spansAll(use, shape) ? (1 << shape.mipLevels) - 1 : 0;
        firstUse = { step, attachment, device, mips };
        firstUses.set(key, firstUse);
      }
      const undefinedMips = define(use, cells.ofUse[live[step]][at], isDefined);
      const clears = !observes(use) || (undefinedMips && isDrawnTo(use) && writes(use));
      if (!clears) firstUse.mips |= undefinedMips;
      loadOps.push(clears ? 'clear' : 'load');
    }
  }
  const zeroings = new Array<readonly Zeroing[]>(live.length).fill(NONE);
  for (const { step, attachment, device, mips } of firstUses.values()) {
    if (mips) zeroings[step] = appended(zeroings[step], { attachment, device, mips });
  }
  return { loadOps, zeroings };
}

/** Marks the cells of a use as having contents, and returns a bit for each mip in which some had none. */
function define({ firstMip, endMip, aspects }: Subresources, cells: readonly number[], isDefined: Uint8Array): number {
  const mips = endMip - firstMip;
  const cellsPerMip = cells.length / mips / (aspects === (MAIN_ASPECT | STENCIL_ASPECT) ? 2 : 1);
  let undefinedMips = 0;
  for (let at = 0; at < cells.length; at++) {
    if (!isDefined[cells[at]]) undefinedMips |= 1 << (firstMip + (Math.floor(at / cellsPerMip) % mips));
    isDefined[cells[at]] = 1;
  }
  return undefinedMips;
}
