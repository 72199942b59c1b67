import type { QueueClass } from '../rhi/images/image-descriptor.js';
import { fail } from '../shared/errors.js';
import {
  type Access,
  type AttachmentLifetime,
  type AttachmentUsage,
  deviceOf,
  MAIN_ASPECT,
  type Shape,
} from './compiler/declarations.js';
import type { FrameRecord } from './frame-runner.js';
import { type GraphImageDescriptor, imageDescriptorOf } from './graph/shapes.js';
import type { Runtime } from './runtime.js';

/** One use of an attachment, in a dump. */
export interface UseDump {
  attachment: string;
  usage: AttachmentUsage;
  access: Access;
  device: number;
  /** Ranges run from the first up to, but without, the second. */
  bytes?: [number, number];
  mips?: [number, number];
  layers?: [number, number];
  aspect?: GPUTextureAspect;
  /** Of a render target that is written, as the compiler chose them for this scope. */
  loadOp?: GPULoadOp;
  storeOp?: GPUStoreOp;
}

/** One scope, in a dump. */
export interface ScopeDump {
  id: string;
  device: number;
  queueClass: QueueClass;
  /** The scopes that it must follow. */
  after: string[];
  uses: UseDump[];
  /** Why it does not run. The fields below are then absent. */
  culled?: string;
  itemCount?: number;
  /** The id of the first scope of its render pass. */
  pass?: string;
  /** The attachments that are set to zero before it. */
  zeroes?: string[];
}

/** One attachment, in a dump. */
export interface AttachmentDump {
  id: string;
  lifetime: AttachmentLifetime;
  image?: Required<Omit<GraphImageDescriptor, 'sharedQueues'>>;
  buffer?: { size: number; usage: number };
  /** Absent if no scope that runs uses it. */
  firstScope?: string;
  lastScope?: string;
  /** Transients with the same slot share memory. */
  slot?: number;
}

/** A frame's graph and plan, fit for `JSON.stringify`. */
export interface FrameGraphDump {
  version: 1;
  /** Those that run, in execution order, and then those that were culled. */
  scopes: ScopeDump[];
  attachments: AttachmentDump[];
  /** The execute groups, in order. */
  groups: { kind: 'merged' | 'split'; scopes: string[]; lists: number; cost: number }[];
}

/** Describes the runtime's last frame that compiled, also if it then failed. Main thread only. */
export function dumpFrameGraph(runtime: Runtime): FrameGraphDump {
  return dumpFrame(
    runtime.runner.lastFrame ?? fail('invalid-operation', 'there is nothing to dump before the first frame'),
  );
}

export function dumpFrame(frame: FrameRecord): FrameGraphDump {
  const { graph, plan } = frame;
  const idAt = (step: number): string => graph.scopes[plan.steps[step].scope].id;

  const running = plan.steps.map(({ scope, queueClass, targets, passFirst, zeroings }, step): ScopeDump => {
    const dump = dumpScope(frame, scope);
    for (const target of targets ? [...targets.colors, targets.depth, targets.stencil] : []) {
      if (target?.loadOp) Object.assign(dump.uses[target.use], { loadOp: target.loadOp, storeOp: target.storeOp });
    }
    const zeroes = zeroings.map(({ attachment }) => graph.attachments[attachment].id);
    return {
      ...dump,
      queueClass,
      itemCount: frame.itemCounts[step],
      zeroes,
      ...(targets && { pass: idAt(passFirst) }),
    };
  });

  return {
    version: 1,
    scopes: [...running, ...plan.culled.map(({ scope, reason }) => ({ ...dumpScope(frame, scope), culled: reason }))],
    attachments: graph.attachments.map(({ id, lifetime, shape }, index): AttachmentDump => {
      const span = plan.lifetimes[index];
      return {
        id,
        lifetime,
        ...dumpShape({ ...shape, usage: lifetime === 'transient' ? (span?.usage ?? shape.usage) : shape.usage }),
        ...(span && { firstScope: idAt(span.first), lastScope: idAt(span.last) }),
        ...(plan.slotOf[index] >= 0 && { slot: plan.slotOf[index] }),
      };
    }),
    groups: frame.groups.map(({ kind, first, end, lists, cost }) => {
      return { kind, scopes: Array.from({ length: end - first }, (_, at) => idAt(first + at)), lists, cost };
    }),
  };
}

function dumpShape(shape: Shape): Pick<AttachmentDump, 'image' | 'buffer'> {
  return shape.format ? { image: imageDescriptorOf(shape) } : { buffer: { size: shape.extent, usage: shape.usage } };
}

function dumpScope({ graph, plan }: FrameRecord, index: number): ScopeDump {
  const scope = graph.scopes[index];
  const uses = scope.uses.map((use): UseDump => {
    const { id, shape } = graph.attachments[use.attachment];
    const common = { attachment: id, usage: use.usage, access: use.access, device: deviceOf(scope, use) };
    if (!shape.format) return { ...common, bytes: [use.first, use.end] };
    const aspect = use.aspects === shape.aspects ? 'all' : use.aspects === MAIN_ASPECT ? 'depth-only' : 'stencil-only';
    return { ...common, mips: [use.firstMip, use.endMip], layers: [use.first, use.end], aspect };
  });
  const after = plan.dependencies[index].map((other) => graph.scopes[other].id);
  return { id: scope.id, device: scope.device, queueClass: scope.queueClass, after, uses };
}
