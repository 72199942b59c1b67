import { fail } from '../../shared/errors.js';
import type { Step } from '../compiler/plan.js';

/** How scopes are divided into execute groups. */
export interface PartitionOptions {
  /** Default 1. */
  itemCost: number;
  /** Default 8. */
  attachmentCost: number;
  /** Scopes merge up to this cost, and split from it on. Default 250. */
  commandListCostThresholdMin: number;
  /** Default 16. */
  commandListsPerScopeMax: number;
  /** Default 8. */
  swapChainsPerCommandList: number;
}

/** What the partition needs of a scope beyond its step. */
export interface Workload {
  readonly itemCount: number;
  readonly useCount: number;
  readonly device: number;
  /** False for work that must be done in one piece. */
  readonly isDivisible: boolean;
}

/** Steps `first` up to `end`. A merged group has one list; a split group has one step. */
export interface GroupPlan {
  readonly kind: 'merged' | 'split';
  readonly first: number;
  end: number;
  readonly lists: number;
  cost: number;
}

export function resolvePartitionOptions(options: Partial<PartitionOptions> = {}): PartitionOptions {
  const resolved: PartitionOptions = {
    itemCost: options.itemCost ?? 1,
    attachmentCost: options.attachmentCost ?? 8,
    commandListCostThresholdMin: options.commandListCostThresholdMin ?? 250,
    commandListsPerScopeMax: options.commandListsPerScopeMax ?? 16,
    swapChainsPerCommandList: options.swapChainsPerCommandList ?? 8,
  };
  for (const [name, value] of Object.entries(resolved)) {
    const least = name.endsWith('Cost') ? 0 : 1;
    if (!Number.isInteger(value) || value < least) {
      fail('invalid-argument', `partition.${name} is ${value}; give a whole number of ${least} or more`);
    }
  }
  return resolved;
}

/** Merges cheap neighbouring steps into one group, and splits a costly step into several lists. */
export function partition(
  steps: readonly Step[],
  workloads: readonly Workload[],
  options: PartitionOptions,
): GroupPlan[] {
  const groups: GroupPlan[] = [];
  let pending: GroupPlan | undefined;
  let presents = 0;

  for (let at = 0; at < steps.length; at++) {
    const step = steps[at];
    const { itemCount, useCount, device, isDivisible } = workloads[at];
    const cost = itemCount * options.itemCost + useCount * options.attachmentCost;
    const threshold = Math.max(
      options.commandListCostThresholdMin,
      Math.ceil(itemCount / options.commandListsPerScopeMax),
    );
    if (cost >= threshold || step.isSubpass) {
      const most = isDivisible ? Math.min(options.commandListsPerScopeMax, itemCount) : 1;
      const lists = Math.max(1, Math.min(Math.ceil(cost / threshold), most));
      groups.push({ kind: 'split', first: at, end: at + 1, lists, cost });
      pending = undefined;
      continue;
    }
    if (
      !pending ||
      pending.cost + cost > threshold ||
      presents + step.presents > options.swapChainsPerCommandList ||
      steps[at - 1].queueClass !== step.queueClass ||
      workloads[at - 1].device !== device ||
      steps[at - 1].signals ||
      step.waits
    ) {
      pending = { kind: 'merged', first: at, end: at, lists: 1, cost: 0 };
      presents = 0;
      groups.push(pending);
    }
    pending.end++;
    pending.cost += cost;
    presents += step.presents;
  }
  return groups;
}

/** The items that list `list` of `lists` may submit. */
export function submitRange(itemCount: number, list: number, lists: number): { first: number; end: number } {
  return { first: Math.floor((list * itemCount) / lists), end: Math.floor(((list + 1) * itemCount) / lists) };
}
