/** A listener's place among those that are called. Works with `using`. */
export interface Connection {
  /** The listener is not called again, even in a round that has begun. */
  dispose(): void;
  [Symbol.dispose](): void;
}

export const connection = (dispose: () => void): Connection => ({ dispose, [Symbol.dispose]: dispose });
