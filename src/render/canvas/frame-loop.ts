import { checkInteger } from '../../rhi/checks.js';
import { Owned } from '../../shared/disposable.js';
import { fail, HeddleError } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import type { Renderer } from '../renderer.js';
import { CanvasSizeObserver, type CanvasSizeOptions } from './canvas-size.js';

/** When a {@link FrameLoop} draws, and at what size. */
export interface FrameLoopOptions extends CanvasSizeOptions {
  /** False: draw only after `requestFrame`, a resize, or a pipeline or texture that became ready. Default true. */
  continuous?: boolean;
  /** Whether the picture follows the size that the page gives the renderer's canvas. Default true. */
  fitCanvas?: boolean;
  /** Gets what a frame threw. The loop then rests until `requestFrame` or a resize. Default: an unhandled rejection. */
  onError?: (error: unknown) => void;
}

const OPTIONS: OptionNames<FrameLoopOptions> = { continuous: 0, fitCanvas: 0, maxPixelRatio: 0, onError: 0 };

/** For hosts with no display. */
const TICK_MS = 16;

function nextTick(callback: () => void): () => void {
  if (typeof requestAnimationFrame === 'function') {
    const request = requestAnimationFrame(callback);
    return () => cancelAnimationFrame(request);
  }
  const timer = setTimeout(callback, TICK_MS);
  return () => clearTimeout(timer);
}

/**
 * Calls `draw` at the display's rate, but never while the promise of its last call is pending: a slow frame drops the
 * ones behind it. `draw` gets the seconds since the first frame. The loop ends with its renderer. Main thread only.
 *
 * @example
 * ```ts
 * new FrameLoop(renderer, (time) => renderer.render(scene, { time }));
 * ```
 */
export class FrameLoop extends Owned {
  private isContinuous: boolean;
  private isWanted = false;
  private state: 'idle' | 'calling' | 'drawing' | 'failed' | 'disposed' = 'idle';
  private cancelTick: (() => void) | undefined;
  private startMs: number | undefined;
  private readonly sizeObserver: CanvasSizeObserver | undefined;

  constructor(
    private readonly renderer: Renderer,
    private readonly draw: (time: number) => unknown,
    private readonly options: FrameLoopOptions = {},
  ) {
    super();
    if (typeof draw !== 'function') fail('invalid-argument', 'a frame loop takes a renderer and a function that draws');
    checkOptions('a frame loop', options, OPTIONS);
    const { canvas } = renderer;
    this.isContinuous = options.continuous ?? true;
    if (canvas && 'style' in canvas && options.fitCanvas !== false) {
      const onSize = (width: number, height: number): void => this.resize(width, height);
      this.sizeObserver = new CanvasSizeObserver(canvas, onSize, { maxPixelRatio: options.maxPixelRatio });
    }
    renderer.loops.add(this);
    // The first size comes after the coming tick's callbacks, and a frame before it would be drawn for nothing.
    if (this.sizeObserver) this.atNextTick(() => this.schedule());
    this.requestFrame();
  }

  /** Whether it draws even when nobody asks. */
  get continuous(): boolean {
    return this.isContinuous;
  }

  set continuous(value: boolean) {
    this.isContinuous = value;
    this.schedule();
  }

  /** Asks for one more frame. Any number of requests before it starts make one. */
  requestFrame(): void {
    this.isWanted = true;
    if (this.state === 'failed') this.state = 'idle';
    this.schedule();
  }

  /** Sizes the picture, scaled down if the device has no texture that large, and asks for a frame. */
  resize(width: number, height: number): void {
    const limit = this.renderer.runtime.rhi.devices[0].limits.maxTextureDimension2D;
    const longest = Math.max(checkInteger('the width', width, 1), checkInteger('the height', height, 1));
    const scale = Math.min(limit / longest, 1);
    this.renderer.resize(Math.round(width * scale) || 1, Math.round(height * scale) || 1);
    this.requestFrame();
  }

  /** A frame that is under way ends as usual. */
  dispose(): void {
    this.state = 'disposed';
    this.cancelTick?.();
    this.sizeObserver?.dispose();
    this.renderer.loops.delete(this);
  }

  /** @internal A pipeline or a texture has become ready. One that `draw` itself changes is in its own frame. */
  wake(): void {
    if (this.state === 'idle' || this.state === 'drawing') this.requestFrame();
  }

  private atNextTick(action: () => void): void {
    this.cancelTick = nextTick(() => {
      this.cancelTick = undefined;
      action();
    });
  }

  private schedule(): void {
    if (this.state !== 'idle' || this.cancelTick || !(this.isWanted || this.isContinuous)) return;
    this.atNextTick(() => void this.tick());
  }

  private async tick(): Promise<void> {
    const now = performance.now();
    this.startMs ??= now;
    this.isWanted = false;
    this.enter('calling');
    try {
      const frame = this.draw((now - this.startMs) / 1000);
      this.enter('drawing');
      await Promise.resolve(frame).catch((error) => this.outlastLoss(error));
    } catch (error) {
      if (this.state === 'disposed' && error instanceof HeddleError && error.code === 'disposed') return;
      this.enter('failed');
      if (!this.options.onError) throw error;
      return this.options.onError(error);
    }
    this.enter('idle');
    this.schedule();
  }

  /** A frame that went with its device is drawn again on the next one. */
  private async outlastLoss(error: unknown): Promise<void> {
    if (!(error instanceof HeddleError && error.code === 'device-lost')) throw error;
    await this.renderer.recover();
    this.isWanted = true;
  }

  private enter(state: FrameLoop['state']): void {
    if (this.state !== 'disposed') this.state = state;
  }
}
