/** A turn of the event loop that is shorter than this did nothing but poll. */
const EMPTY_TURN_MS = 0.1;
/** Short waits stay as prompt as they are. */
const EMPTY_MS_BEFORE_NAPS = 2;
const NAP_MS = 0.5;

const pillow = new Int32Array(new SharedArrayBuffer(4));
let waits = 0;
let isWatching = false;
let emptySince = 0;
let lastTurn = 0;

function watch(): void {
  isWatching = waits > 0;
  if (!isWatching) return;
  const now = performance.now();
  if (now - lastTurn > EMPTY_TURN_MS) emptySince = now;
  else if (now - emptySince > EMPTY_MS_BEFORE_NAPS) Atomics.wait(pillow, 0, 0, NAP_MS);
  lastTurn = performance.now();
  setImmediate(watch).unref();
}

/**
 * Dawn's binding polls in a loop of `setImmediate` while any promise of its own is pending, which takes a whole core from
 * the workers and from a software driver. So once the event loop has done nothing else for a while, each turn naps.
 */
export function easePolling(promise: Promise<unknown>): void {
  const done = (): void => void waits--;
  waits++;
  promise.then(done, done);
  if (isWatching) return;
  isWatching = true;
  lastTurn = 0;
  setImmediate(watch).unref();
}
