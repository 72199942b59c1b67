import { Owned } from '../../shared/disposable.js';
import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';

/** How many pixels a canvas gets for its layout. */
export interface CanvasSizeOptions {
  /** The most pixels to draw for each CSS pixel. Default: no limit, so as many as the display has. */
  maxPixelRatio?: number;
}

/**
 * Tells how many pixels a canvas covers: before the next paint, and whenever its layout, the zoom or its display changes. It says
 * nothing while the canvas is hidden. A `FrameLoop` makes one by itself; use this where the renderer is in a worker.
 * Main thread only. Here that is the page's, wherever the renderer is.
 *
 * @example
 * ```ts
 * new CanvasSizeObserver(canvas, (width, height) => worker.postMessage({ width, height }));
 * ```
 */
export class CanvasSizeObserver extends Owned {
  private readonly observer: ResizeObserver;
  private readonly listening = new AbortController();

  constructor(
    canvas: HTMLCanvasElement,
    onSize: (width: number, height: number) => void,
    options: CanvasSizeOptions = {},
  ) {
    super();
    checkOptions('a canvas size observer', options, { maxPixelRatio: 0 });
    const { maxPixelRatio = Infinity } = options;
    const view = canvas?.ownerDocument?.defaultView ?? fail('invalid-argument', 'only a canvas of a page has a layout');
    if (!(maxPixelRatio > 0)) fail('invalid-argument', `maxPixelRatio must be above 0, not ${maxPixelRatio}`);
    detachLayout(canvas, view);

    let last = '';
    const report = (cssWidth: number, cssHeight: number, exact?: ResizeObserverSize): void => {
      if (!(cssWidth > 0 && cssHeight > 0)) return;
      const ratio = Math.min(view.devicePixelRatio, maxPixelRatio);
      let size = [cssWidth, cssHeight].map((side) => Math.max(Math.round(side * ratio), 1));
      // The browser's own count settles how a fractional size snaps. It ignores an emulated ratio, and our limit.
      if (exact && Math.abs(exact.inlineSize - size[0]) <= 1 && Math.abs(exact.blockSize - size[1]) <= 1) {
        size = [exact.inlineSize || 1, exact.blockSize || 1];
      }
      if (last === String(size)) return;
      last = String(size);
      onSize(size[0], size[1]);
    };
    this.observer = new view.ResizeObserver(([{ contentRect, devicePixelContentBoxSize }]) =>
      report(contentRect.width, contentRect.height, devicePixelContentBoxSize?.[0]),
    );
    // Observing anew reports anew, which a change of ratio alone would not.
    const observe = (): void => {
      this.observer.disconnect();
      this.observer.observe(canvas);
      const ratio = view.matchMedia(`(resolution: ${view.devicePixelRatio}dppx)`);
      ratio.addEventListener('change', observe, { once: true, signal: this.listening.signal });
    };
    observe();
  }

  dispose(): void {
    this.observer.disconnect();
    this.listening.abort();
  }
}

/** A canvas that CSS does not size is as large as its pixels, so on a dense display each fitting would enlarge it. */
function detachLayout(canvas: HTMLCanvasElement, view: Window): void {
  const { style, width, height } = canvas;
  style.contain = 'size';
  style.containIntrinsicSize ||= `${width}px ${height}px`;
  if (/^(auto|$)/.test(view.getComputedStyle(canvas).aspectRatio)) style.aspectRatio = `${width} / ${height}`;
}
