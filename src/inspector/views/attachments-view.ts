import type { AttachmentDump, FrameGraphDump, ScopeDump } from '../../main/dump.js';
import { button, html } from '../dom.js';
import { formatShape, prefixRemover, shortened } from '../format.js';
import type { SeenFrame } from '../frame-history.js';
import { MAX_SHOWN } from './graph-layout.js';
import type { PreviewPane } from './preview-pane.js';

const OWNERS = { imported: 'imported', swapChain: 'swap chain', history: 'history', previous: 'history' };
/** The golden angle, so that neighbouring slots differ the most. */
const HUE_STEP = 137.5;

function markOf({ uses }: ScopeDump, id: string): string {
  const accesses = new Set(uses.filter(({ attachment }) => attachment === id).map(({ access }) => access));
  if (accesses.size === 0) return '';
  return accesses.size > 1 || accesses.has('readWrite') ? 'RW' : accesses.has('read') ? 'R' : 'W';
}

/** A row for each attachment and a column for each scope. Transients of one colour share memory. */
export class AttachmentsView {
  private readonly table = html('div', 'scroller');
  readonly element: HTMLElement;
  private drawn = '';
  private rows = new Map<string, HTMLElement>();

  constructor(private readonly preview: PreviewPane) {
    this.element = html('div', 'attachments', this.table, preview.element);
  }

  show(frame: SeenFrame): void {
    const dump = frame.graph();
    // Drawing anew would lose the place that the user has scrolled to.
    const key = JSON.stringify([
      dump.attachments,
      dump.scopes.map(({ id, culled, uses }) => [
        id,
        culled,
        uses.map(({ attachment, access }) => [attachment, access]),
      ]),
    ]);
    if (key === this.drawn) return;
    this.drawn = key;
    this.draw(dump);
    const chosen = dump.attachments.find(({ id }) => id === this.preview.attachment?.id);
    const first =
      chosen ?? dump.attachments.findLast(({ lifetime }) => lifetime === 'swapChain') ?? dump.attachments[0];
    if (first) this.choose(first);
  }

  private choose(attachment: AttachmentDump): void {
    for (const [id, row] of this.rows) row.classList.toggle('chosen', id === attachment.id);
    this.preview.choose(attachment);
  }

  private draw({ scopes, attachments }: FrameGraphDump): void {
    const running = scopes.filter(({ culled }) => !culled);
    const steps = new Map(running.map(({ id }, step) => [id as string | undefined, step]));
    const columns = running.slice(0, MAX_SHOWN);
    const short = prefixRemover(scopes.map(({ id }) => id));
    const firstStep = ({ firstScope }: AttachmentDump): number => steps.get(firstScope) ?? running.length;
    this.rows = new Map();

    for (const attachment of attachments.toSorted((a, b) => firstStep(a) - firstStep(b)).slice(0, MAX_SHOWN)) {
      const { id, lifetime, slot, lastScope } = attachment;
      const [first, last] = [firstStep(attachment), steps.get(lastScope) ?? -1];
      const sharers = attachments.filter((other) => slot !== undefined && other.slot === slot && other !== attachment);
      const owner = lifetime !== 'transient' ? OWNERS[lifetime] : slot === undefined ? 'unused' : `slot ${slot}`;
      const title = sharers.length ? `Shares memory with ${sharers.map((other) => other.id).join(', ')}` : '';
      const cells = columns.map((scope, step) => {
        const ends = `${step === first ? ' first' : ''}${step === last ? ' last' : ''}`;
        return html('td', {}, step >= first && step <= last && html('span', `life${ends}`, markOf(scope, id)));
      });
      const row = html(
        'tr',
        last < 0 ? 'unused' : '',
        html(
          'th',
          { scope: 'row' },
          button(shortened(short(id), 28), id, () => {}),
        ),
        html('td', 'shape', formatShape(attachment)),
        html('td', { class: 'owner', title }, html('span', 'chip', sharers.length ? `${owner}, shared` : owner)),
        ...cells,
      );
      if (slot !== undefined) row.style.setProperty('--tint', `oklch(0.78 0.11 ${200 + slot * HUE_STEP})`);
      row.addEventListener('click', () => this.choose(attachment));
      this.rows.set(id, row);
    }
    const heads = columns.map(({ id }) =>
      html('th', { class: 'scope', title: id }, html('span', {}, shortened(short(id), 16))),
    );
    const head = html(
      'tr',
      {},
      html('th', {}, 'Attachment'),
      html('th', 'shape', 'Shape'),
      html('th', 'memory', 'Memory'),
      ...heads,
    );
    this.table.replaceChildren(html('table', {}, html('thead', {}, head), html('tbody', {}, ...this.rows.values())));
  }
}
