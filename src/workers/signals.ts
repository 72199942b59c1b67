import type { Signal } from './task-ring.js';

const LOADS_BETWEEN_CLOCK_READS = 200;

export function hasChanged({ words, index, seen }: Signal): boolean {
  return Atomics.load(words, index) !== seen;
}

/** Watches the signal for up to that long, and says whether it changed. It spares a sleep between a frame's steps. */
export function spin(signal: Signal, milliseconds: number): boolean {
  const deadline = performance.now() + milliseconds;
  do {
    for (let load = 0; load < LOADS_BETWEEN_CLOCK_READS; load++) if (hasChanged(signal)) return true;
  } while (performance.now() < deadline);
  return false;
}

/** Blocks a worker until the signal changes, for up to that long, and says whether it did. */
export function block({ words, index, seen }: Signal, milliseconds: number): boolean {
  return Atomics.wait(words, index, seen, milliseconds) !== 'timed-out';
}

export const canSleep = (): boolean => typeof Atomics.waitAsync === 'function';

/** Waits for the signal without blocking, for up to that long. Where the host cannot, it returns soon. */
export async function sleep({ words, index, seen }: Signal, milliseconds: number): Promise<void> {
  if (canSleep()) await Atomics.waitAsync(words, index, seen, milliseconds).value;
  else await new Promise((resolve) => setTimeout(resolve));
}
