import { checkInteger } from '../../rhi/checks.js';
import type { QueryPool } from '../../rhi/queries/query-pool.js';
import { fail } from '../../shared/errors.js';
import { refuseAsync } from '../../shared/refuse-async.js';
import type { GraphDeclaration } from '../compiler/declarations.js';
import { AttachmentDatabase, type GraphHost } from './attachment-database.js';
import { Scope } from './scope.js';
import { ScopeState } from './scope-state.js';

/** Far more than a frame has use for. A runaway loop ends here, and not when memory does. */
const MAX_SCOPES = 65_536;

/** What `addDeviceCopy` moves, and where. */
export interface DeviceCopy {
  /** The id of a buffer, or of a colour image with one sample. */
  attachment: string;
  /** Device indices. */
  from: number;
  to: number;
}

/** The attachments and scopes of one frame. Main thread only. Use it inside the callback of `runtime.frame`. */
export class FrameGraph {
  /** Where attachments are imported and created. */
  readonly attachments: AttachmentDatabase;
  /** In declaration order. @internal */
  readonly scopes: ScopeState[] = [];
  /** @internal */
  openScope: ScopeState | undefined;
  private readonly ids = new Set<string>();
  private resolvedPools: Set<QueryPool> | undefined;
  private numbers: Map<object, number> | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly host: GraphHost,
  ) {
    this.attachments = new AttachmentDatabase(host);
  }

  /** Adds a scope, which `declare` describes at once. If that throws, the scope is not added. */
  addScope(id: string, declare: (scope: Scope) => void): void {
    if (!this.attachments.isOpen)
      fail('invalid-operation', `cannot add scope "${id}": its frame is no longer being declared`);
    if (this.openScope) fail('invalid-operation', `cannot add scope "${id}" while "${this.openScope.id}" is open`);
    if (typeof id !== 'string' || !id) fail('invalid-argument', 'a scope needs an id that is not empty');
    if (this.ids.has(id)) fail('invalid-argument', `the scope id "${id}" is taken; choose another`);
    if (this.scopes.length === MAX_SCOPES) fail('limit-exceeded', `scope "${id}" is over the limit of ${MAX_SCOPES}`);
    const state = new ScopeState(id);
    this.openScope = state;
    try {
      refuseAsync(declare(new Scope(this, state)), 'a callback of scope', id);
    } finally {
      this.openScope = undefined;
    }
    for (const { pool } of state.queries) {
      if (pool.device === this.host.rhi.devices[state.device]) continue;
      fail(
        'invalid-argument',
        `scope "${id}" runs on device ${state.device}, but query pool "${pool.name}" is on another`,
      );
    }
    for (const { pool, access } of state.queries)
      if (access !== 'write') this.resolvedPools = (this.resolvedPools ?? new Set()).add(pool);
    this.ids.add(id);
    this.scopes.push(state);
  }

  /** Adds a scope that copies all of an attachment from one device to another. It waits for the first to finish. */
  addDeviceCopy(id: string, { attachment, from, to }: DeviceCopy): void {
    this.addScope(id, (scope) => {
      const { declaration } = this.openScope as ScopeState;
      checkInteger(`the source device of scope "${id}"`, from, 0, this.host.rhi.devices.length - 1);
      if (from === to) fail('invalid-argument', `scope "${id}" copies from device ${from} to itself`);
      scope.setDevice(to);
      scope.setHardwareQueueClass('copy');
      scope.useCopyAttachment(attachment, { access: 'write', overwrites: true });
      const [write] = declaration.uses;
      const { format, sampleCount } = this.attachments.declarations[write.attachment].shape;
      if (sampleCount > 1 || /depth|stencil/.test(format ?? '')) {
        fail('unsupported', `scope "${id}" cannot move "${attachment}": only buffers and single-sampled colour can`);
      }
      declaration.uses.push({ ...write, access: 'read', loadOp: 'load', device: from });
      declaration.work = 'deviceCopy';
    });
  }

  /** A small number for a fence or query pool, the same throughout the frame. @internal */
  numberOf(object: object): number {
    this.numbers ??= new Map();
    const number = this.numbers.get(object) ?? this.numbers.size;
    this.numbers.set(object, number);
    return number;
  }

  /** Runs the caller's declarations, and closes the graph. @internal */
  declare(declare: (graph: FrameGraph) => void): GraphDeclaration {
    refuseAsync(declare(this), 'the callback of a frame');
    this.attachments.isOpen = false;
    // Only `getResults` adds up the parts of a query, so one that the frame resolves on the GPU must run in one piece.
    for (const scope of this.scopes) {
      for (const { pool } of scope.queries) if (this.resolvedPools?.has(pool)) scope.isDivisible = false;
    }
    return { attachments: this.attachments.declarations, scopes: this.scopes.map(({ declaration }) => declaration) };
  }
}
