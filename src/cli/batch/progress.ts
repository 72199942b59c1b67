import { counted, print, printError } from '../terminal.js';

const REDRAW_MS = 100;
const BAR_CELLS = 24;
const CLEAR_LINE = '\r\x1b[K';

/** What became of a picture that did not fail. */
export type Outcome = 'wrote' | 'kept';

/** Counts pictures, on a terminal with a bar and otherwise with a line for each. */
export class Progress {
  readonly counts = { wrote: 0, kept: 0, failed: 0 };
  private readonly hasBar: boolean;
  private readonly startedAt = performance.now();
  private drawnAt = -Infinity;
  private lastFailure = '';

  /** With `isRaw`, standard output is taken, and lines go to standard error. */
  constructor(
    private readonly total: number,
    private readonly options: { quiet?: boolean; isRaw?: boolean },
  ) {
    this.hasBar = !options.quiet && !!process.stderr.isTTY && process.env.TERM !== 'dumb';
    this.drawBar();
  }

  get finished(): number {
    return this.counts.wrote + this.counts.kept + this.counts.failed;
  }

  /** As in `3 of 10 pictures`. */
  get done(): string {
    return `${this.counts.wrote + this.counts.kept} of ${counted(this.total, 'picture')}`;
  }

  add(outcome: Outcome, name: string): void {
    this.counts[outcome]++;
    if (this.hasBar) this.drawBar();
    else this.say(`[${this.finished}/${this.total}] ${outcome} ${name}`);
  }

  /** The frames of a bad model all fail alike, which is said once. */
  addFailure(message: string): void {
    this.counts.failed++;
    if (message !== this.lastFailure) printError(message);
    this.lastFailure = message;
    this.drawBar();
  }

  /** Prints the totals. False if a picture failed. */
  finish(): boolean {
    const { wrote, kept, failed } = this.counts;
    if (this.hasBar) process.stderr.write(CLEAR_LINE);
    const seconds = ((performance.now() - this.startedAt) / 1000).toFixed(1);
    this.say(`wrote ${counted(wrote, 'picture')}${kept ? ` and kept ${kept}` : ''} in ${seconds} s`);
    if (failed > 0) printError(`${failed} of ${counted(this.total, 'picture')} failed`);
    return failed === 0;
  }

  private say(line: string): void {
    if (!this.options.quiet) print(line, this.options.isRaw ? process.stderr : process.stdout);
  }

  private drawBar(): void {
    const now = performance.now();
    if (!this.hasBar || now - this.drawnAt < REDRAW_MS) return;
    this.drawnAt = now;
    const { finished, total, counts } = this;
    const bar = '█'.repeat(Math.floor((BAR_CELLS * finished) / (total || 1))).padEnd(BAR_CELLS, '░');
    const seconds = Math.ceil(((now - this.startedAt) / 1000 / counts.wrote) * (total - finished));
    const line = `${bar} ${finished}/${total}${counts.wrote > 0 ? `, ${seconds} s left` : ''}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }
}
