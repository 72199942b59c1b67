import { html } from '../dom.js';
import { formatMs } from '../format.js';
import { HISTORY_LENGTH, type SeenFrame } from '../frame-history.js';

/** A bar for each recent frame, as tall as the frame was long. A click or an arrow key picks one. */
export class FrameStrip {
  private readonly bars = Array.from({ length: HISTORY_LENGTH }, () => html('i'));
  readonly element = html('div', { class: 'strip', role: 'slider', tabindex: 0, 'aria-label': 'Frame' }, ...this.bars);
  /** By bar. The newest is the last. */
  private frames: (SeenFrame | undefined)[] = [];
  private shownAt = -1;

  constructor(onPick: (frame: SeenFrame) => void) {
    const pick = (at: number): void => {
      const frame = this.frames[at];
      if (frame) onPick(frame);
    };
    this.element.addEventListener('pointerdown', ({ clientX }) => {
      const { left, width } = this.element.getBoundingClientRect();
      pick(Math.floor(((clientX - left) / width) * HISTORY_LENGTH));
    });
    this.element.addEventListener('keydown', ({ key }) => {
      if (key === 'ArrowLeft' || key === 'ArrowRight') pick(this.shownAt + (key === 'ArrowLeft' ? -1 : 1));
    });
  }

  show(frames: readonly SeenFrame[], shown: SeenFrame): void {
    const times = frames.map(({ start, end }) => end - start).sort((a, b) => a - b);
    // One frame that compiled shaders would flatten all the others.
    const tallest = Math.min(times[times.length - 1], 4 * times[times.length >> 1]);
    this.frames = this.bars.map((_, at) => frames[at + frames.length - HISTORY_LENGTH]);
    this.shownAt = this.frames.indexOf(shown);
    this.element.ariaValueNow = String(shown.index);
    this.bars.forEach((bar, at) => {
      const frame = this.frames[at];
      const ms = frame ? frame.end - frame.start : 0;
      bar.style.height = `${Math.min(100, (100 * ms) / tallest)}%`;
      bar.className = frame === shown ? 'shown' : ms > tallest ? 'long' : '';
      bar.title = frame ? `frame ${frame.index}: ${formatMs(ms)}` : '';
    });
  }
}
