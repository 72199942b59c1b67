import type { Rhi } from '../rhi/rhi.js';
import { SwapChain, type SwapChainOptions } from '../rhi/swap-chain.js';
import type { HeddleError } from '../shared/errors.js';
import { DeviceResources } from './device-resources.js';

/** All that a renderer holds on the GPU. It gets a new one after a lost device, and after the GPU has refused memory. */
export class Stage {
  readonly screen: SwapChain;
  readonly resources: DeviceResources;
  /** The first allocation that the GPU refused. It says so late, so a frame that succeeded may have drawn nothing. */
  shortage: HeddleError | undefined;
  /** Whether a caller has been given the shortage. */
  isShortageKnown = false;
  private readonly onShortage: (error: HeddleError) => void;

  constructor(
    readonly rhi: Rhi,
    screen: SwapChainOptions,
    onReady: () => void,
    /** Why the screen holds no picture, until a frame draws one. */
    public pictureLoss?: HeddleError,
  ) {
    this.onShortage = (error) => {
      this.shortage ??= error;
      onReady();
    };
    this.watch(true);
    try {
      this.screen = new SwapChain(rhi, { name: 'picture', ...screen });
      this.resources = new DeviceResources(rhi, onReady);
    } finally {
      this.watch(false);
    }
  }

  /** While it is on, what is allocated counts as the renderer's. */
  watch(isOn: boolean): void {
    this.rhi.devices[0].onShortage = isOn ? this.onShortage : undefined;
  }

  /** Throws the shortage, if there is one. */
  checkMemory(): void {
    if (!this.shortage) return;
    this.isShortageKnown = true;
    throw this.shortage;
  }

  dispose(): void {
    this.screen.dispose();
    this.resources.dispose();
  }
}
