import { fail } from '../../shared/errors.js';
import { alignUp } from '../../shared/heap-view.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { checkInteger } from '../checks.js';

/** The three kinds of transient memory, each with a budget. An `'image'` is one that is no render target. */
export type TransientHeapType = 'buffer' | 'image' | 'renderTarget';

/** How much memory transients may take, and how long it is kept. */
export interface TransientAttachmentPoolOptions {
  name?: string;
  /** Bit i selects device i. Default: all. */
  deviceMask?: number;
  /** In bytes, for buffers, for images that are no render attachments, and for those that are. Default 0: no limit. */
  budgets?: Partial<Record<TransientHeapType, number>>;
  /**
   * How much memory a heap keeps beyond what the frame needs: `'fixed'` up to its budget, `'paging'` up to a whole
   * number of pages, `'memoryHint'` (the default) up to `scale` times the need.
   */
  strategy?: 'fixed' | 'paging' | 'memoryHint';
  /** For `'paging'`. */
  pageSizeInBytes?: number;
  /** For `'memoryHint'`: at least 1, which is the default. */
  scale?: number;
  /** For how many frames an unused resource is kept regardless. Default 3. */
  collectLatency?: number;
}

/** What a transient pool holds, and what it lent from one `begin` to its `end`. */
export interface TransientStatistics {
  scopes: readonly string[];
  heaps: { type: TransientHeapType; budgetInBytes: number; reservedBytes: number; resourceCount: number }[];
  /** Attachments with the same `handle` share memory. Both ends of an interval are inclusive. */
  attachments: readonly TransientAttachmentStatistics[];
  /** What the pool holds, used or not. */
  reservedBytes: number;
}

/** Where and when one transient lived. */
export interface TransientAttachmentStatistics {
  id: string;
  heap: TransientHeapType;
  handle: number;
  sizeInBytes: number;
  /** Indices into `scopes`. */
  firstScope: number;
  lastScope: number;
}

// biome-ignore format: a list of names
const NAMES: OptionNames<TransientAttachmentPoolOptions> = {
  name: 0, deviceMask: 0, budgets: 0, strategy: 0, pageSizeInBytes: 0, scale: 0, collectLatency: 0,
};

/** Checks the options, and returns how many bytes their strategy lets a heap keep. */
export function allowanceOf(
  name: string,
  options: TransientAttachmentPoolOptions,
): (need: number, budget: number) => number {
  checkOptions(`pool "${name}"`, options, NAMES);
  checkOptions(`the budgets of pool "${name}"`, options.budgets ?? {}, { buffer: 0, image: 0, renderTarget: 0 });
  const { strategy = 'memoryHint', pageSizeInBytes = 0, scale = 1 } = options;
  const budgets = Object.entries(options.budgets ?? {})
    .map(([type, bytes = 0]) => checkInteger(`the ${type} budget of pool "${name}"`, bytes, 0))
    .filter(Boolean);
  if (strategy === 'fixed') {
    if (!budgets.length) fail('invalid-argument', `pool "${name}" has the fixed strategy, so it needs a budget`);
    return (_, budget) => budget;
  }
  if (strategy === 'paging') {
    checkInteger(`the page size of pool "${name}"`, pageSizeInBytes, 1, Math.min(Number.MAX_SAFE_INTEGER, ...budgets));
    return (need) => alignUp(need, pageSizeInBytes);
  }
  if (strategy !== 'memoryHint') {
    fail('invalid-argument', `the strategy of pool "${name}" must be fixed, paging or memoryHint, not "${strategy}"`);
  }
  if (!(scale >= 1)) fail('invalid-argument', `the scale of pool "${name}" must be at least 1, not ${scale}`);
  return (need) => need * scale;
}
