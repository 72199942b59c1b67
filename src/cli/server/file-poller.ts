import { statSync } from 'node:fs';
import { Owned } from '../../shared/disposable.js';

const POLL_MS = 100;

function look(path: string): { stamp: string; changedAt: number } {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return { stamp: `${size} ${mtimeMs} ${ctimeMs}`, changedAt: ctimeMs };
  } catch {
    return { stamp: '', changedAt: 0 };
  }
}

/** Follows a few files that may be anywhere, or not there yet. The asset processor's many are watched by folder instead. */
export class FilePoller extends Owned {
  private readonly stamps = new Map<string, string>();
  private readonly changed = new Set<string>();
  private readonly timer = setInterval(() => this.poll(), POLL_MS);
  /** A file that is new to the list may have been read, and then saved again, at any time after this. */
  private since = performance.timeOrigin;

  /** `list` is asked at each poll. `onChange` hears of files once they have stopped changing. */
  constructor(
    private readonly list: () => Iterable<string>,
    private readonly onChange: (paths: string[]) => void,
  ) {
    super();
    this.poll();
  }

  dispose(): void {
    clearInterval(this.timer);
  }

  private poll(): void {
    let isSettled = true;
    for (const path of this.list()) {
      const { stamp, changedAt } = look(path);
      const known = this.stamps.get(path);
      this.stamps.set(path, stamp);
      if (known === undefined ? changedAt <= this.since : known === stamp) continue;
      this.changed.add(path);
      isSettled = false;
    }
    if (!isSettled || this.changed.size === 0) return;
    const paths = [...this.changed];
    this.changed.clear();
    // A disk's clock lags a little behind.
    this.since = Date.now() - 20;
    this.onChange(paths);
  }
}
