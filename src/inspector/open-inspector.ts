import type { Runtime } from '../main/runtime.js';
import { Owned } from '../shared/disposable.js';
import { fail } from '../shared/errors.js';
import { checkOptions } from '../shared/options.js';
import { html } from './dom.js';
import { Panel } from './panel.js';
import { STYLES } from './styles.js';
import { type InspectorTarget, runtimeOf } from './target.js';

/** For `openInspector`. */
export interface InspectorOptions {
  /** An element to fill, which must have a height. Default: the inspector docks at the bottom of the window. */
  container?: HTMLElement;
  /** Whether it opens with GPU time on, which turns pass merging off. Default true. */
  gpuTiming?: boolean;
}

const LEAST_HEIGHT = 120;

/** An open inspector. It follows its renderer or runtime to a new device, and closes along with it. Main thread only. */
export class Inspector extends Owned {
  private readonly host = html('div', 'heddle-inspector');
  private readonly panel: Panel;
  private readonly runtime: Runtime;

  /** @internal */
  constructor(target: InspectorTarget, { container, gpuTiming = true }: InspectorOptions) {
    super();
    const { host } = this;
    const root = host.attachShadow({ mode: 'open' });
    // A sheet made in script passes a content security policy that a style element does not.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    root.adoptedStyleSheets = [sheet];
    this.panel = new Panel(target, gpuTiming, container ? undefined : () => this.dispose());
    root.append(this.panel.element);
    if (!container) {
      host.classList.add('docked');
      root.append(this.createGrip());
    }
    (container ?? document.body).append(host);
    this.runtime = runtimeOf(target);
    this.runtime.tools.add(this);
  }

  /** Removes it from the page, and its hooks from the frames. */
  dispose(): void {
    this.panel.dispose();
    this.host.remove();
    this.runtime.tools.delete(this);
  }

  private createGrip(): HTMLElement {
    const grip = html('div', 'grip');
    grip.addEventListener('pointerdown', ({ pointerId }) => grip.setPointerCapture(pointerId));
    grip.addEventListener('pointermove', ({ pointerId, clientY }) => {
      if (grip.hasPointerCapture(pointerId))
        this.host.style.height = `${Math.max(innerHeight - clientY, LEAST_HEIGHT)}px`;
    });
    return grip;
  }
}

/**
 * Shows a renderer's or runtime's threads, frame graph, attachments and counters in the page.
 * Main thread only. That must be the page's thread.
 *
 * @example
 * ```ts
 * const { openInspector } = await import('heddle/inspector');
 * const inspector = openInspector(renderer);
 * ```
 */
export function openInspector(target: InspectorTarget, options: InspectorOptions = {}): Inspector {
  runtimeOf(target);
  checkOptions('openInspector', options, { container: 0, gpuTiming: 0 });
  if (typeof document === 'undefined')
    fail('unsupported', 'the inspector needs a page; in Node or a worker, use startTrace');
  const { container } = options;
  if (container !== undefined && !(container instanceof Element))
    fail('invalid-argument', 'container must be an element');
  return new Inspector(target, options);
}
