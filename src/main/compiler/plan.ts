import type { QueueClass } from '../../rhi/images/image-descriptor.js';
import type { Shape } from './declarations.js';

/** The compiler's optimisations. Each gives the same bytes on and off. */
export interface CompileOptions {
  /** Leave out scopes whose results nothing uses. Default true. */
  culling: boolean;
  /** Let transients of one shape share memory when their lifetimes are disjoint. Default true. */
  aliasing: boolean;
  /** Discard a transient render target that nothing reads later. Default true. */
  discarding: boolean;
  /** Draw neighbouring scopes with the same targets in one render pass. Default true. */
  mergePasses: boolean;
  /** Honour queue classes. When false every scope is `'graphics'`. Default true. */
  asyncQueues: boolean;
}

/** One aspect of a render target. `use` counts among the uses of the scope. */
export interface TargetPlan {
  readonly use: number;
  /** Undefined, like `storeOp`, when the aspect is read-only. */
  readonly loadOp: GPULoadOp | undefined;
  readonly storeOp: GPUStoreOp | undefined;
  /** The use that receives its resolve, or -1. */
  readonly resolve: number;
}

export interface Targets {
  readonly colors: readonly TargetPlan[];
  readonly depth: TargetPlan | undefined;
  readonly stencil: TargetPlan | undefined;
}

/** Memory that is set to zero before a scope, because it would otherwise show what it held before. */
export interface Zeroing {
  readonly attachment: number;
  readonly device: number;
  /** A bit for each mip level. */
  readonly mips: number;
}

/** A scope that runs. */
export interface Step {
  /** Its index in declaration order. */
  readonly scope: number;
  readonly queueClass: QueueClass;
  readonly zeroings: readonly Zeroing[];
  /** Undefined for compute and copy work. */
  readonly targets: Targets | undefined;
  /** The first and last step of its pass, which loads as the first does, and stores and resolves as the last does. */
  readonly passFirst: number;
  readonly passLast: number;
  readonly isSubpass: boolean;
  /** Waits on a fence, another queue or another device. */
  readonly waits: boolean;
  /** Signals a fence, another queue or another device. */
  readonly signals: boolean;
  /** How many swap chains it is the last to use. */
  readonly presents: number;
}

/** When and how an attachment is used. */
export interface Lifetime {
  /** Steps, both included. */
  first: number;
  last: number;
  /** The WebGPU usage flags that its uses need. */
  usage: number;
  deviceMask: number;
  isWritten: boolean;
  /** A format other than its own that a view of it has: its sRGB twin. */
  viewFormat: GPUTextureFormat | undefined;
}

/** One image or buffer, which its transients hold in turn. */
export interface Slot {
  readonly shape: Shape;
  readonly deviceMask: number;
  readonly viewFormat: GPUTextureFormat | undefined;
  readonly attachments: readonly number[];
}

/** A compiled frame graph: plain data, which indexes into the declarations. */
export interface Plan {
  readonly steps: readonly Step[];
  readonly culled: readonly { readonly scope: number; readonly reason: string }[];
  /** For each declared scope, the scopes that it must follow. */
  readonly dependencies: readonly (readonly number[])[];
  /** For each attachment. Undefined if no step uses it. */
  readonly lifetimes: readonly (Readonly<Lifetime> | undefined)[];
  readonly slots: readonly Slot[];
  /** For each attachment, its slot or -1. */
  readonly slotOf: readonly number[];
  readonly warnings: readonly string[];
}
