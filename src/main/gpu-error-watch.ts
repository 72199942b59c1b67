import type { Rhi } from '../rhi/rhi.js';
import { Owned } from '../shared/disposable.js';
import type { HeddleError } from '../shared/errors.js';
import type { GraphDeclaration } from './compiler/declarations.js';

const MAX_KNOWN_SCOPES = 1 << 16;

/**
 * Chooses the frames that are encoded inside error scopes, which is what ties a WebGPU error to a scope: a scope's
 * first, and those after an error. Other frames pay nothing, and their errors quote the label of the pass.
 */
export class GpuErrorWatch extends Owned {
  /** Whether an error has come up since the last frame began. */
  private hasSeenError = false;
  private readonly knownScopes = new Set<string>();
  private readonly onError = (): void => {
    this.hasSeenError = true;
  };

  constructor(private readonly rhi: Rhi) {
    super();
    for (const { native } of rhi.devices) native.addEventListener('uncapturederror', this.onError);
  }

  takeAlarm(): boolean {
    const { hasSeenError } = this;
    this.hasSeenError = false;
    return hasSeenError;
  }

  /** Says whether the graph has a scope that no frame before it had. */
  meet({ scopes }: GraphDeclaration): boolean {
    const { knownScopes } = this;
    if (knownScopes.size > MAX_KNOWN_SCOPES) knownScopes.clear();
    const before = knownScopes.size;
    for (const { id } of scopes) knownScopes.add(id);
    return knownScopes.size > before;
  }

  /** The first error of a frame. Later ones mostly follow from it. */
  async firstOf(verdicts: readonly Promise<HeddleError | undefined>[]): Promise<HeddleError | undefined> {
    return (await Promise.all(verdicts)).find(Boolean);
  }

  /** Passes on a frame's first error when it comes. */
  warnOf(verdicts: readonly Promise<HeddleError | undefined>[]): void {
    if (verdicts.length === 0) return;
    void this.firstOf(verdicts).then((error) => {
      if (!error || error.code === 'disposed' || error.code === 'device-lost') return;
      this.onError();
      this.rhi.onWarning(`WebGPU: ${error.message}`);
    });
  }

  dispose(): void {
    for (const { native } of this.rhi.devices) native.removeEventListener('uncapturederror', this.onError);
  }
}
