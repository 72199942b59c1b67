/** What a step gives: a promise if it has yet to finish. */
// biome-ignore lint/suspicious/noConfusingVoidType: it is only ever a return type
export type Pending = Promise<unknown> | void;

/**
 * Calls `step` for each item, each once the one before has finished, and gives a promise only if one of them did. A frame
 * avoids needless awaits because in Chromium each one that follows a WebGPU call sends a message to the GPU process.
 */
export function inTurn<Item>(
  items: readonly Item[],
  step: (item: Item) => Pending,
  from = 0,
): Promise<unknown> | undefined {
  for (let at = from; at < items.length; at++) {
    const pending = step(items[at]);
    if (pending) return pending.then(() => inTurn(items, step, at + 1));
  }
  return undefined;
}
