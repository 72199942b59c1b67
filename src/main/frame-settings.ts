import type { Rhi } from '../rhi/rhi.js';
import { fail } from '../shared/errors.js';
import type { OptionNames } from '../shared/options.js';
import type { CompileOptions } from './compiler/plan.js';
import type { JobPolicy } from './execution/execute-group.js';
import { checkPolicy } from './execution/frame-graph-executer.js';
import { type PartitionOptions, resolvePartitionOptions } from './execution/partition.js';

/** How frames are run. None of these changes what a frame draws. */
export interface FrameOptions extends Partial<CompileOptions> {
  /** Default: `'parallel'` with workers, `'serial'` without. */
  policy?: JobPolicy;
  /** How scopes are grouped and split. Those of its fields that are left out go back to their defaults. */
  partition?: Partial<PartitionOptions>;
  /** Replay a stream that stays the same from a render bundle. Default true. */
  bundles?: boolean;
  /** Reuse the plan while the declarations are the same. Default true. */
  planCache?: boolean;
  /** Put each scope's GPU time in the statistics. It needs timestamps, and turns pass merging off. Default false. */
  gpuTiming?: boolean;
  /** Wait for WebGPU's validation in every frame, and reject the frame at an error. Slow. Default false: a warning. */
  checkGpuErrors?: boolean;
  /** Also record each scope whole and in pieces, and warn of a job whose commands differ. Slow. Default false. */
  checkJobs?: boolean;
  /** How long a scope may wait for a fence. Default 10,000. */
  fenceTimeoutMs?: number;
}

/** Every frame option, with its default filled in. */
export interface FrameSettings extends Readonly<Required<FrameOptions>> {
  readonly partition: Readonly<PartitionOptions>;
}

const SWITCHES = {
  culling: true,
  aliasing: true,
  discarding: true,
  mergePasses: true,
  asyncQueues: true,
  bundles: true,
  planCache: true,
  gpuTiming: false,
  checkGpuErrors: false,
  checkJobs: false,
};

export const FRAME_NAMES: OptionNames<FrameOptions> = { ...SWITCHES, policy: 0, partition: 0, fenceTimeoutMs: 0 };

/** Checks the options, and fills in those not given from `base`. */
export function resolveSettings(options: FrameOptions, base: FrameOptions & { policy: JobPolicy }): FrameSettings {
  const switches = { ...SWITCHES };
  for (const name of Object.keys(SWITCHES) as (keyof typeof SWITCHES)[]) {
    switches[name] = options[name] ?? base[name] ?? SWITCHES[name];
    if (typeof switches[name] !== 'boolean')
      fail('invalid-argument', `${name} must be true or false, not ${options[name]}`);
  }
  const fenceTimeoutMs = options.fenceTimeoutMs ?? base.fenceTimeoutMs ?? 10_000;
  if (!(fenceTimeoutMs >= 0)) fail('invalid-argument', `fenceTimeoutMs must be 0 or more, not ${fenceTimeoutMs}`);
  return Object.freeze({
    ...switches,
    fenceTimeoutMs,
    policy: checkPolicy(options.policy ?? base.policy),
    partition: Object.freeze(resolvePartitionOptions(options.partition ?? base.partition)),
  });
}

export function checkSupport({ gpuTiming }: FrameSettings, rhi: Rhi): void {
  const lacking = gpuTiming && rhi.devices.find(({ capabilities }) => !capabilities.timestamps);
  if (lacking) fail('unsupported', `gpuTiming needs timestamps, which device ${lacking.index} does not have`);
}
