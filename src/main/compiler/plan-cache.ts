import type {
  AttachmentDeclaration,
  GraphDeclaration,
  ScopeDeclaration,
  Shape,
  UseDeclaration,
} from './declarations.js';
import type { CompileOptions, Plan } from './plan.js';

/** Enough for a few views or pipelines that take turns on one runtime. */
const CAPACITY = 8;

/** The plans of recent frames. Declarations are compared field by field: no hash to collide, and no key to build. */
export class PlanCache {
  /** Most recently used first. */
  private readonly entries: { graph: GraphDeclaration; options: CompileOptions; plan: Plan }[] = [];

  find(graph: GraphDeclaration, options: CompileOptions): Plan | undefined {
    const { entries } = this;
    const at = entries.findIndex((entry) => sameOptions(entry.options, options) && sameGraph(entry.graph, graph));
    if (at > 0) entries.unshift(...entries.splice(at, 1));
    return at < 0 ? undefined : entries[0].plan;
  }

  add(graph: GraphDeclaration, options: CompileOptions, plan: Plan): void {
    if (this.entries.unshift({ graph, options, plan }) > CAPACITY) this.entries.pop();
  }
}

function sameOptions(a: CompileOptions, b: CompileOptions): boolean {
  return (
    a.culling === b.culling &&
    a.aliasing === b.aliasing &&
    a.discarding === b.discarding &&
    a.mergePasses === b.mergePasses &&
    a.asyncQueues === b.asyncQueues
  );
}

function sameGraph(a: GraphDeclaration, b: GraphDeclaration): boolean {
  if (a.scopes.length !== b.scopes.length || a.attachments.length !== b.attachments.length) return false;
  for (let i = 0; i < a.attachments.length; i++) if (!sameAttachment(a.attachments[i], b.attachments[i])) return false;
  for (let i = 0; i < a.scopes.length; i++) if (!sameScope(a.scopes[i], b.scopes[i])) return false;
  return true;
}

function sameAttachment(a: AttachmentDeclaration, b: AttachmentDeclaration): boolean {
  return (
    a.id === b.id &&
    a.lifetime === b.lifetime &&
    a.deviceMask === b.deviceMask &&
    sameShape(a.shape, b.shape) &&
    (a.sharedQueues && b.sharedQueues ? sameList(a.sharedQueues, b.sharedQueues) : a.sharedQueues === b.sharedQueues)
  );
}

export function sameShape(a: Shape, b: Shape): boolean {
  return (
    a.format === b.format &&
    a.dimension === b.dimension &&
    a.width === b.width &&
    a.height === b.height &&
    a.extent === b.extent &&
    a.mipLevels === b.mipLevels &&
    a.sampleCount === b.sampleCount &&
    a.isCubemap === b.isCubemap &&
    a.usage === b.usage
  );
}

function sameScope(a: ScopeDeclaration, b: ScopeDeclaration): boolean {
  if (a.uses.length !== b.uses.length) return false;
  for (let i = 0; i < a.uses.length; i++) if (!sameUse(a.uses[i], b.uses[i])) return false;
  return (
    a.id === b.id &&
    a.queueClass === b.queueClass &&
    a.device === b.device &&
    a.isKept === b.isKept &&
    a.usesQueries === b.usesQueries &&
    a.work === b.work &&
    sameList(a.after, b.after) &&
    sameList(a.before, b.before) &&
    sameList(a.signals, b.signals) &&
    sameList(a.waits, b.waits) &&
    sameList(a.localQueryPools, b.localQueryPools)
  );
}

function sameUse(a: UseDeclaration, b: UseDeclaration): boolean {
  return (
    a.attachment === b.attachment &&
    a.usage === b.usage &&
    a.access === b.access &&
    a.firstMip === b.firstMip &&
    a.endMip === b.endMip &&
    a.first === b.first &&
    a.end === b.end &&
    a.aspects === b.aspects &&
    a.viewFormat === b.viewFormat &&
    a.loadOp === b.loadOp &&
    a.storeOp === b.storeOp &&
    a.source === b.source &&
    a.device === b.device
  );
}

function sameList<Item>(a: readonly Item[], b: readonly Item[]): boolean {
  return a === b || (a.length === b.length && a.every((item, index) => item === b[index]));
}
