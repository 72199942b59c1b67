import type { Fence } from '../../rhi/fence.js';
import type { QueueClass } from '../../rhi/images/image-descriptor.js';
import type { QueryPool } from '../../rhi/queries/query-pool.js';
import type { RecordJob } from '../../shared/jobs.js';
import { type Access, NONE, type ScopeDeclaration } from '../compiler/declarations.js';
import type { ScopeResources } from '../execution/scope-resources.js';
import type { Use } from './use.js';

/** What a main-thread scope records with. Good only during the call. */
export interface MainThreadContext {
  readonly encoder: GPUCommandEncoder;
  /** The open render pass, if the scope has render targets. The graph ends it. */
  readonly pass: GPURenderPassEncoder | undefined;
  readonly resources: ScopeResources;
}

export interface QueryUse {
  readonly pool: QueryPool;
  readonly first: number;
  readonly last: number;
  readonly access: Access;
}

/** The part of a scope that decides the plan. It holds nothing of the caller's, since the plan cache keeps it. */
export class DeclaredScope implements ScopeDeclaration {
  readonly uses: Use[] = [];
  after: readonly string[] = NONE;
  before: readonly string[] = NONE;
  signals: readonly number[] = NONE;
  waits: readonly number[] = NONE;
  localQueryPools: readonly number[] = NONE;
  usesQueries = false;
  queueClass: QueueClass = 'graphics';
  device = 0;
  isKept = false;
  work: ScopeDeclaration['work'] = 'stream';

  constructor(readonly id: string) {}
}

/** All that a scope said of itself in one frame. */
export class ScopeState {
  readonly declaration: DeclaredScope;
  itemCount = 1;
  useCount = 0;
  job: RecordJob<never> | undefined;
  /** Whether its items may be shared out among several contexts. */
  isDivisible = false;
  /** The job's data, or a function that gives it. */
  data: unknown;
  callback: ((context: MainThreadContext) => void) | undefined;
  signalledFences: readonly Fence[] = NONE;
  awaitedFences: readonly Fence[] = NONE;
  queries: readonly QueryUse[] = NONE;
  timestampWrites: GPURenderPassTimestampWrites | undefined;

  constructor(readonly id: string) {
    this.declaration = new DeclaredScope(id);
  }

  get device(): number {
    return this.declaration.device;
  }
}
