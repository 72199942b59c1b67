import { Owned } from '../shared/disposable.js';
import { fail, HeddleError } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';
import type { Device } from './device.js';
import type { Rhi } from './rhi.js';

/** Whether a fence has been raised since it was last reset. */
export type FenceState = 'reset' | 'signaled';

/** For `new Fence`. */
export interface FenceOptions {
  /** What errors call it. */
  name?: string;
  /** Default `'reset'`. */
  state?: FenceState;
}

const DEFAULT_TIMEOUT_MS = 10_000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A flag that the CPU, a scope or an upload raises, and that the CPU or a scope waits for. Main thread only. */
export class Fence extends Owned {
  readonly name: string;
  private current: FenceState;
  private failure: unknown;
  private isDisposed = false;
  /** Counts resets, so that work from before one cannot signal after it. */
  private round = 0;
  private readonly waiters = new Set<(error?: unknown) => void>();

  constructor(
    readonly rhi: Rhi,
    options: FenceOptions = {},
  ) {
    super();
    checkOptions('a fence', options, { name: 0, state: 0 });
    this.name = options.name ?? 'fence';
    this.current = options.state ?? 'reset';
    if (this.current !== 'reset' && this.current !== 'signaled') {
      fail(
        'invalid-argument',
        `the state of fence "${this.name}" must be 'reset' or 'signaled', not "${this.current}"`,
      );
    }
  }

  get state(): FenceState {
    return this.current;
  }

  /** Signals at once. */
  signalOnCpu(): void {
    this.checkAlive();
    this.current = 'signaled';
    this.failure = undefined;
    for (const wake of this.waiters) wake();
  }

  /** Signals once `device` has finished all that was submitted so far. */
  signalOnGpu(device: Device): void {
    this.checkAlive();
    this.signalAfter(device.idle());
  }

  /** Signals when `work` resolves. If it rejects, so does every wait until the next reset. @internal */
  signalAfter(work: Promise<unknown>): void {
    const { round } = this;
    work.then(
      () => round === this.round && this.signalOnCpu(),
      (error: unknown) => round === this.round && this.abort(error),
    );
  }

  /** Also drops any signal that is still on its way. */
  reset(): void {
    this.checkAlive();
    this.current = 'reset';
    this.failure = undefined;
    this.round++;
  }

  /** Resolves once signalled. Rejects with `timeout` (by default after 10 s), `device-lost` or `disposed`. */
  async waitOnCpu(options: { timeoutMs?: number } = {}): Promise<void> {
    checkOptions('waitOnCpu', options, { timeoutMs: 0 });
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = options;
    this.checkAlive();
    if (!(timeoutMs >= 0)) fail('invalid-argument', `timeoutMs must be 0 or more, not ${timeoutMs}`);
    if (this.current === 'signaled') return;
    if (this.failure) throw this.failure;
    let wake!: (error?: unknown) => void;
    let wait = new Promise<void>((resolve, reject) => {
      wake = (error) => (error ? reject(error) : resolve());
    });
    for (const device of this.rhi.devices) wait = device.guard(wait);
    const expire = (): void =>
      wake(new HeddleError('timeout', `fence "${this.name}" was not signalled within ${timeoutMs} ms`));
    const timer = timeoutMs > MAX_TIMER_MS ? undefined : setTimeout(expire, timeoutMs);
    this.waiters.add(wake);
    try {
      await wait;
    } finally {
      clearTimeout(timer);
      this.waiters.delete(wake);
    }
  }

  /** Rejects every wait with `disposed`. */
  dispose(): void {
    this.isDisposed = true;
    this.round++;
    this.abort(new HeddleError('disposed', `fence "${this.name}" was disposed of`));
  }

  /** @internal */
  checkAlive(): void {
    if (this.isDisposed) fail('invalid-operation', `fence "${this.name}" was disposed of`);
  }

  private abort(error: unknown): void {
    this.failure = error;
    for (const wake of this.waiters) wake(error);
  }
}
