/** Something that holds threads, GPU objects or shared memory until `dispose()`. Works with `using`. Main thread only. */
export abstract class Owned {
  /** Frees what this holds. A second call does nothing. */
  abstract dispose(): void;

  [Symbol.dispose](): void {
    this.dispose();
  }
}
