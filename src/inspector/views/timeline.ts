import type { Span } from '../../main/trace/span.js';
import { html } from '../dom.js';
import { formatMs, prefixRemover } from '../format.js';
import type { SeenFrame } from '../frame-history.js';
import { type Lane, lanesOf } from './lanes.js';

const GUTTER = 104;
const RULER = 20;
const ROW = 22;
const LANE_GAP = 7;
const MAX_ZOOM = 1000;
const LEGEND = { job: 'Job', wait: 'Wait', replay: 'Replay', submit: 'Submit', group: 'Group', gpu: 'GPU' };

interface Box {
  readonly span: Span;
  readonly x: number;
  readonly y: number;
  readonly width: number;
}

/** A frame's spans, with a lane for each thread. The wheel zooms, a drag pans, and a double click shows it all. */
export class Timeline {
  private readonly canvas = html('canvas', { role: 'img' });
  private readonly caption = html('span', 'caption');
  readonly element = html(
    'div',
    'timeline',
    html('div', 'scroller', this.canvas),
    html(
      'footer',
      {},
      ...Object.entries(LEGEND).map(([kind, label]) => html('span', `key ${kind}`, label)),
      this.caption,
    ),
  );
  private frame: SeenFrame | undefined;
  private lanes: Lane[] = [];
  private boxes: Box[] = [];
  /** The part of the frame that is in view, as shares of it. */
  private left = 0;
  private share = 1;

  constructor(private readonly workers: number) {
    const { canvas } = this;
    const width = (): number => canvas.clientWidth - GUTTER;
    canvas.addEventListener('wheel', (event) => {
      if (event.offsetX < GUTTER) return;
      event.preventDefault();
      const share = Math.min(1, Math.max(1 / MAX_ZOOM, this.share * Math.exp(event.deltaY / 400)));
      this.look(this.left + ((event.offsetX - GUTTER) / width()) * (this.share - share), share);
    });
    canvas.addEventListener('pointermove', (event) => {
      if (event.buttons) this.look(this.left - (event.movementX / width()) * this.share, this.share);
      else this.describe(event);
    });
    canvas.addEventListener('pointerdown', (event) => this.describe(event));
    canvas.addEventListener('dblclick', () => this.look(0, 1));
  }

  show(frame: SeenFrame): void {
    this.frame = frame;
    this.lanes = lanesOf(frame, this.workers);
    this.canvas.ariaLabel = `Frame ${frame.index}: ${this.lanes.map(({ label }) => label).join(', ')}`;
    this.paint();
  }

  private look(left: number, share: number): void {
    this.left = Math.min(Math.max(left, 0), 1 - share);
    this.share = share;
    this.paint();
  }

  private describe({ offsetX, offsetY }: PointerEvent): void {
    const isHit = ({ x, y, width }: Box): boolean =>
      offsetY >= y && offsetY < y + ROW && offsetX >= x - 1 && offsetX <= x + width + 1;
    const span = this.boxes.findLast(isHit)?.span;
    const parts = span ? [`${span.kind}: ${span.name}`, formatMs(span.end - span.start), span.detail] : [];
    this.caption.textContent = parts.filter(Boolean).join(' · ');
  }

  private paint(): void {
    const { canvas, frame, lanes } = this;
    const context = canvas.getContext('2d');
    if (!frame || !context) return;
    const height = lanes.reduce((sum, { rows }) => sum + rows.length * ROW + LANE_GAP, RULER);
    canvas.style.height = `${height}px`;
    const width = canvas.clientWidth;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    const use = (color: string): void => {
      context.fillStyle = style.getPropertyValue(`--${color}`);
    };
    context.font = `11px ${style.fontFamily}`;
    context.textBaseline = 'middle';

    const length =
      Math.max(frame.end, ...lanes.map(({ own, rows }) => (own ? 0 : (rows[0].at(-1)?.end ?? 0)))) - frame.start;
    const scale = (width - GUTTER - 8) / (length * this.share || 1);
    const xOf = (ms: number): number => GUTTER + (ms - this.left * length) * scale;
    const rough = 70 / scale;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
    for (let tick = Math.ceil((this.left * length) / step); step > 0 && xOf(tick * step) < width; tick++) {
      use('line');
      context.fillRect(Math.round(xOf(tick * step)), 4, 1, height);
      use('quiet');
      context.fillText(`${Number((tick * step).toPrecision(6))} ms`, xOf(tick * step) + 4, RULER / 2);
    }

    const short = prefixRemover(frame.spans.filter(({ kind }) => kind === 'replay').map(({ name }) => name));
    this.boxes = [];
    let y = RULER;
    for (const { label, load, rows, own } of lanes) {
      const [origin, stretch] = own ? [own.start, length / (own.end - own.start || 1)] : [frame.start, 1];
      if (own) context.clearRect(0, y - 2, width, height);
      use('band');
      context.fillRect(0, y - 2, width, rows.length * ROW + 3);
      use('text');
      context.fillText(label, 12, y + ROW / 2);
      use('quiet');
      const note = own ? 'own scale' : load === undefined ? '' : `${Math.round(100 * load)}%`;
      context.fillText(note, GUTTER - 8 - context.measureText(note).width, y + ROW / 2);
      for (const row of rows) {
        for (const span of row) {
          const [from, to] = [xOf((span.start - origin) * stretch), xOf((span.end - origin) * stretch)];
          if (to < GUTTER || from > width) continue;
          const x = Math.max(from, GUTTER);
          const box = { span, x, y, width: Math.max(Math.min(to, width) - x - 0.5, 1) };
          this.boxes.push(box);
          use(span.kind);
          context.beginPath();
          context.roundRect(x, y, box.width, ROW - 1, 2);
          context.fill();
          if (box.width < 22) continue;
          use(span.kind === 'stage' || span.kind === 'wait' || span.kind === 'group' ? 'text' : 'ground');
          context.save();
          context.clip();
          const name = span.kind === 'wait' ? `wait for ${span.name}` : short(span.name).replace(/^heddle\W/, '');
          const timed = `${name} · ${formatMs(span.end - span.start)}`;
          context.fillText(context.measureText(timed).width + 8 < box.width ? timed : name, x + 4, y + ROW / 2);
          context.restore();
        }
        y += ROW;
      }
      y += LANE_GAP;
    }
  }
}
