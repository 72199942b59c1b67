/** `'null'` validates every call and draws nothing. It needs no driver, and exists only in Node. */
export type Backend = 'auto' | 'null';

/** What `host-node.ts` and `host-browser.ts` each provide. */
export interface Host {
  /** A fresh adapter, since each gives one device. Rejects with `no-gpu` and the remedy. */
  requestAdapter(backend: Backend): Promise<GPUAdapter>;
  /** False where handing WebGPU a view of shared memory kills the process, so that it cannot even be tried. */
  readonly mayTrySharedViews: boolean;
  /** Told of each wait for the GPU. */
  onWait?(promise: Promise<unknown>): void;
  /** Copies `source` to the start of `target`. */
  copyBytes(target: Uint8Array, source: Uint8Array): void;
}
