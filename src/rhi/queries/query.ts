import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import type { QueryPool, QueryType } from './query-pool.js';

/**
 * One place in a `QueryPool`. Jobs name it by `index`; the methods here are for code that holds a real encoder.
 * Main thread only.
 */
export class Query extends Owned {
  private openOn: GPURenderPassEncoder | undefined;

  /** @internal */
  constructor(
    readonly pool: QueryPool,
    readonly index: number,
  ) {
    super();
  }

  /** Starts counting samples in a pass whose `occlusionQuerySet` is the pool's. */
  begin(pass: GPURenderPassEncoder, { precise = false }: { precise?: boolean } = {}): void {
    if (precise && this.pool.type !== 'occlusion') fail('invalid-argument', `${this} is no occlusion query`);
    this.expect('occlusion');
    if (precise) fail('unsupported', 'WebGPU promises only whether any sample passed, not how many');
    if (this.openOn) fail('invalid-operation', `${this} has already begun; end it first`);
    pass.beginOcclusionQuery(this.pool.nextPart(this.index));
    this.openOn = pass;
  }

  /** Stops counting, in the pass where it began. */
  end(pass: GPURenderPassEncoder): void {
    this.expect('occlusion');
    if (!this.openOn) fail('invalid-operation', `${this} has not begun`);
    if (this.openOn !== pass) fail('invalid-argument', `${this} must end in the pass where it began`);
    pass.endOcclusionQuery();
    this.openOn = undefined;
  }

  /** Takes the time between two passes. */
  writeTimestamp(encoder: GPUCommandEncoder): void {
    this.expect('timestamp');
    encoder.beginComputePass({ timestampWrites: this.pool.timestampWrites({ end: this.index }) }).end();
  }

  /** Frees its index. */
  dispose(): void {
    this.pool.release(this);
  }

  override toString(): string {
    return `query ${this.index} of pool "${this.pool.name}"`;
  }

  private expect(type: QueryType): void {
    if (!this.pool.has(this)) fail('invalid-operation', `${this} was disposed of`);
    if (this.pool.type !== type) fail('invalid-operation', `${this} is of type ${this.pool.type}, not ${type}`);
  }
}
