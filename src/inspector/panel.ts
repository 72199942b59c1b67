import type { Runtime } from '../main/runtime.js';
import { toChromeTrace } from '../main/trace/chrome-trace.js';
import { Owned } from '../shared/disposable.js';
import { messageOf } from '../shared/errors.js';
import { captureFrame } from './capture-frame.js';
import { button, download, html } from './dom.js';
import { FrameHistory, type SeenFrame } from './frame-history.js';
import { askForFrame, type InspectorTarget, runtimeOf } from './target.js';
import { AttachmentsView } from './views/attachments-view.js';
import { Counters } from './views/counters.js';
import { FrameStrip } from './views/frame-strip.js';
import { GraphView } from './views/graph-view.js';
import { PreviewPane } from './views/preview-pane.js';
import { Timeline } from './views/timeline.js';

/** Figures that change with every frame cannot be read, and drawing them takes time from the app. */
const REDRAW_MS = 250;

interface View {
  readonly element: HTMLElement;
  show(frame: SeenFrame): void;
}

/** The inspector's controls and views. */
export class Panel extends Owned {
  readonly element: HTMLElement;
  private readonly runtime: Runtime;
  private readonly history: FrameHistory;
  private readonly preview: PreviewPane;
  private readonly counters = new Counters();
  private readonly strip = new FrameStrip((frame) => this.pause(frame));
  private readonly body = html('main', { role: 'tabpanel' }, html('p', 'note', 'Waiting for a frame'));
  private readonly problem = html('p', { class: 'problem', role: 'alert' });
  private readonly tabs = new Map<View, HTMLElement>();
  private readonly pauseButton = button('Pause', 'Keep these frames; the app goes on', () => this.togglePause());
  private readonly gpuButton = button('GPU time', 'Time each scope, which turns pass merging off', () =>
    this.toggleGpu(),
  );
  private readonly resizes = new ResizeObserver(() => this.redrawSoon());
  private view: View;
  private picked: SeenFrame | undefined;
  private gpuTiming: boolean;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isDisposed = false;

  constructor(
    private readonly target: InspectorTarget,
    gpuTiming: boolean,
    onClose: (() => void) | undefined,
  ) {
    super();
    this.runtime = runtimeOf(target);
    const { jobs, rhi } = this.runtime;
    this.gpuButton.disabled = !rhi.hasTimestamps;
    if (this.gpuButton.disabled) this.gpuButton.title = 'This GPU has no timestamps';
    this.gpuTiming = gpuTiming && !this.gpuButton.disabled;
    this.history = new FrameHistory(this.runtime, () => this.redrawSoon());
    this.preview = new PreviewPane(target);
    this.view = new Timeline(jobs.workers);
    const views = { Timeline: this.view, Graph: new GraphView(), Attachments: new AttachmentsView(this.preview) };
    for (const [label, view] of Object.entries(views)) {
      const tab = button(label, '', () => {
        this.view = view;
        this.redraw();
      });
      tab.role = 'tab';
      this.tabs.set(view, tab);
    }
    const mode = jobs.workers > 0 ? `${jobs.workers} worker${jobs.workers > 1 ? 's' : ''}` : 'no workers';
    const header = html(
      'header',
      {},
      html('nav', { role: 'tablist' }, ...this.tabs.values()),
      this.strip.element,
      html('span', { class: 'mode', title: jobs.reason }, mode),
      html(
        'div',
        'actions',
        this.pauseButton,
        this.gpuButton,
        button('Save trace', 'These frames, as a file that Perfetto opens', () => void this.saveTrace()),
        rhi.canCapture &&
          button('Capture', 'The next frame, as a file for heddle replay', () => void this.saveCapture()),
        onClose && button('Close', '', onClose),
      ),
      this.problem,
    );
    this.element = html('section', { 'aria-label': 'Heddle inspector' }, header, this.counters.element, this.body);
    this.resizes.observe(this.element);
    this.resume();
  }

  dispose(): void {
    this.isDisposed = true;
    clearTimeout(this.timer);
    this.resizes.disconnect();
    this.history.dispose();
    this.preview.dispose();
  }

  private pause(frame: SeenFrame | undefined): void {
    this.history.pause();
    this.picked = frame;
    this.redraw();
  }

  private resume(): void {
    this.picked = undefined;
    this.history.resume(this.gpuTiming);
    askForFrame(this.target);
    this.redraw();
  }

  private togglePause(): void {
    if (this.history.isPaused) this.resume();
    else this.pause(this.history.latest);
  }

  private toggleGpu(): void {
    this.gpuTiming = !this.gpuTiming;
    this.resume();
  }

  private async saveTrace(): Promise<void> {
    const frames = [...this.history.frames];
    await Promise.all(frames.map(({ settled }) => settled));
    download('heddle-trace.json', JSON.stringify(toChromeTrace(frames, this.runtime.jobs.workers)));
  }

  private async saveCapture(): Promise<void> {
    this.problem.textContent = '';
    try {
      download('frame.heddle', await captureFrame(this.target));
    } catch (error) {
      this.problem.textContent = messageOf(error);
    }
  }

  private redrawSoon(): void {
    if (this.isDisposed) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.redraw();
    }, REDRAW_MS);
  }

  private redraw(): void {
    const { history, view } = this;
    this.pauseButton.ariaPressed = String(history.isPaused);
    this.gpuButton.ariaPressed = String(this.gpuTiming);
    for (const [other, tab] of this.tabs) tab.ariaSelected = String(other === view);
    const frame = this.picked ?? history.latest;
    if (!frame || this.element.clientWidth === 0) return;
    if (!view.element.isConnected) this.body.replaceChildren(view.element);
    this.counters.show(frame);
    this.strip.show(history.frames, frame);
    view.show(frame);
    if (this.preview.element.isConnected && !history.isPaused) this.preview.refresh();
  }
}
