import type { Device } from '../device.js';
import { type PassTarget, replayRender } from './replay-render.js';
import type { ReplayState } from './replay-state.js';

/** Executing a bundle is one call and a little more, so a shorter stream gains nothing. */
const LEAST_COMMANDS = 4;
/** Building a bundle costs about five direct replays in Chromium. One that was used less often was a loss. */
const WORTHWHILE_USES = 5;
const MOST_PATIENCE = 32;

/** Decides when a render bundle can stand for a stream, and keeps it. */
export class StreamBundle {
  private bundle: GPURenderBundle | undefined;
  /** All that the stream's meaning depended on when it was last replayed, besides its words. */
  private readonly basis: unknown[] = [];
  private compared = 0;
  private isBasisSame = false;
  private repeats = 0;
  private uses = 0;
  /** How often a stream must repeat before it is bundled. It doubles with each bundle that was a loss. */
  private patience = 1;

  get isBuilt(): boolean {
    return this.bundle !== undefined;
  }

  /** Starts comparing this replay's basis with the last one's. */
  open(): void {
    this.compared = 0;
    this.isBasisSame = true;
  }

  dependOn(value: unknown): void {
    if (this.basis[this.compared] !== value || this.compared === this.basis.length) {
      this.basis[this.compared] = value;
      this.isBasisSame = false;
    }
    this.compared++;
  }

  /** Ends the comparison, and drops the bundle unless words and basis are both the same. */
  close(target: PassTarget, areWordsSame: boolean): void {
    for (const format of target.colorFormats) this.dependOn(format);
    this.dependOn(target.depthStencilFormat);
    this.dependOn(target.sampleCount);
    this.dependOn(target.depthReadOnly);
    this.dependOn(target.stencilReadOnly);
    if (areWordsSame && this.isBasisSame && this.compared === this.basis.length) this.repeats++;
    else this.forget();
    this.basis.length = this.compared;
  }

  /** The bundle, built now if the stream has earned one. */
  take(
    device: Device,
    state: ReplayState,
    target: PassTarget,
    commands: number,
    label: string,
  ): GPURenderBundle | undefined {
    if (!this.bundle && commands >= LEAST_COMMANDS && this.repeats >= this.patience) {
      const colorFormats = [...target.colorFormats];
      const { depthStencilFormat, sampleCount, depthReadOnly, stencilReadOnly } = target;
      const layout = { label, colorFormats, depthStencilFormat, sampleCount, depthReadOnly, stencilReadOnly };
      const encoder = device.native.createRenderBundleEncoder(layout);
      replayRender(state, encoder, undefined);
      this.bundle = encoder.finish({ label });
      device.calls += commands + 2;
    }
    if (this.bundle) this.uses++;
    return this.bundle;
  }

  forget(): void {
    if (this.bundle) this.patience = this.uses < WORTHWHILE_USES ? Math.min(this.patience * 2, MOST_PATIENCE) : 1;
    this.bundle = undefined;
    this.repeats = this.uses = 0;
  }
}
