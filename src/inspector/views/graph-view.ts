import { html, svg } from '../dom.js';
import { formatCount, formatMs, prefixRemover, shortened } from '../format.js';
import type { SeenFrame } from '../frame-history.js';
import { type GraphNode, layOutGraph, MAX_SHOWN } from './graph-layout.js';

const WIDTH = 144;
const HEIGHT = 46;
const GAP = 24;
/** Room for the edges that pass over other nodes. */
const MARGIN = 56;
const NARROW = 640;

function detailsOf({ scope: { id, culled, uses, pass } }: GraphNode): string {
  const lines = uses.map(({ access, attachment, usage, loadOp, storeOp }) => {
    return `${access} ${attachment} (${[usage, loadOp, storeOp].filter(Boolean).join(', ')})`;
  });
  return [id, culled && `culled: ${culled}`, pass && pass !== id && `in the pass of ${pass}`, ...lines]
    .filter(Boolean)
    .join('\n');
}

/** The scopes and what each must follow, from left to right, or from the top down where there is little width. */
export class GraphView {
  private readonly drawing = html('div', 'scroller');
  private readonly caption = html('span', 'caption');
  readonly element = html(
    'div',
    'graph',
    this.drawing,
    html(
      'footer',
      {},
      html('span', 'key job', 'Render pass'),
      html('span', 'key gpu', 'Compute or copy'),
      html('span', 'key culled', 'Culled'),
      this.caption,
    ),
  );
  private drawn = '';
  private figures = new Map<string, SVGElement>();

  show(frame: SeenFrame): void {
    const dump = frame.graph();
    const isUpright = this.element.clientWidth < NARROW;
    const nodes = layOutGraph(dump);
    // Drawing anew would close the tooltip that the user is reading.
    const key = JSON.stringify([
      isUpright,
      nodes.map(({ scope }) => [scope.id, scope.after, scope.culled, scope.pass]),
    ]);
    if (key !== this.drawn) this.draw(nodes, isUpright);
    this.drawn = key;

    const times = new Map(frame.spans.filter(({ kind }) => kind === 'gpu').map((span) => [span.name, span]));
    for (const { id, culled, itemCount = 0 } of dump.scopes) {
      const span = times.get(id);
      const items = `${formatCount(itemCount)} item${itemCount === 1 ? '' : 's'}`;
      const text = culled ? 'culled' : span ? `${items} · ${formatMs(span.end - span.start)}` : items;
      this.figures.get(id)?.replaceChildren(text);
    }
    const { scopes, culledScopes, passes, groups } = frame.statistics;
    const cut = dump.scopes.length > MAX_SHOWN ? `; the first ${MAX_SHOWN} are shown` : '';
    this.caption.textContent = `scopes ${scopes} · culled ${culledScopes} · passes ${passes} · groups ${groups}${cut}`;
  }

  private draw(nodes: readonly GraphNode[], isUpright: boolean): void {
    // Along the ranks, and across them.
    const [along, across] = isUpright ? [HEIGHT, WIDTH] : [WIDTH, HEIGHT];
    const point = (a: number, b: number): number[] => (isUpright ? [b, a] : [a, b]);
    const cornerOf = ({ rank, place }: GraphNode): number[] => [
      12 + rank * (along + GAP),
      MARGIN + place * (across + 12),
    ];
    const short = prefixRemover(nodes.map(({ scope }) => scope.id));
    this.figures = new Map();

    const edges = nodes.flatMap((node) =>
      node.inputs.map(({ from, attachments }) => {
        const [[a0, b0], [a1, b1]] = [cornerOf(from), cornerOf(node)];
        const skipped = node.rank - from.rank - 1;
        const [start, end, middle] = [a0 + along, a1, across / 2];
        const lift = Math.min(18 + 7 * skipped, MARGIN + 10);
        const isArch = skipped > 0 && from.place === 0 && node.place === 0;
        const stops = isArch
          ? [point(start - along / 4, b0), point(start, b0 - lift), point(end, b1 - lift), point(end + along / 4, b1)]
          : [
              point(start, b0 + middle),
              point(end - 4, b0 + middle),
              point(end - GAP, b1 + middle),
              point(end, b1 + middle),
            ];
        const kind = node.scope.culled || from.scope.culled ? 'culled' : attachments.length ? 'data' : 'order';
        const title = svg('title', {}, attachments.join('\n') || 'order only');
        const path = svg('path', { d: `M${stops[0]} C${stops.slice(1).join(' ')}` }, title);
        return svg('g', { class: `edge ${kind}` }, path, svg('circle', { cx: stops[3][0], cy: stops[3][1], r: 3.5 }));
      }),
    );
    const boxes = nodes.map((node) => {
      const { id, culled, pass } = node.scope;
      const [a, b] = cornerOf(node);
      const figure = svg('text', { class: 'figure', x: 12, y: 35 });
      this.figures.set(id, figure);
      return svg(
        'g',
        { class: `node ${culled ? 'culled' : pass ? 'job' : 'gpu'}`, transform: `translate(${point(a, b)})` },
        svg('title', {}, detailsOf(node)),
        svg('rect', { width: WIDTH, height: HEIGHT, rx: 6 }),
        svg('rect', { class: 'mark', x: 4, y: 9, width: 3, height: HEIGHT - 18, rx: 1.5 }),
        svg('text', { x: 12, y: 19 }, shortened(short(id), 16)),
        figure,
      );
    });
    const corners = nodes.map(cornerOf);
    const [width, height] = point(
      Math.max(0, ...corners.map(([a]) => a)) + along + 12,
      Math.max(0, ...corners.map(([, b]) => b)) + across + MARGIN / 2,
    );
    this.drawing.replaceChildren(svg('svg', { width, height }, ...edges, ...boxes));
  }
}
