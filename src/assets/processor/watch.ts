import { type FSWatcher, watch } from 'node:fs';
import { join } from 'node:path';
import { Owned } from '../../shared/disposable.js';
import { messageOf, type WarningHandler } from '../../shared/errors.js';
import type { Watching } from './build.js';
import type { BuildOptions, BuildReport } from './report.js';

/** Editors save in several steps, so a build waits for a quiet moment; but no longer than the second figure. */
const QUIET_MS = 60;
const MOST_DELAY_MS = 1000;
/** For folders that the system will not watch, and after a build that could not run. */
const POLL_MS = 1000;

/** For `AssetProcessor.watch`. */
export interface WatchOptions extends Pick<BuildOptions, 'onProgress'> {
  /** Hears of the first build, and of each later one that changed a product or what fails. */
  onBuild?: (report: BuildReport) => void;
}

/** Builds whenever a source or what it depends on changes. Made by `AssetProcessor.watch`. Main thread only. */
export class AssetWatcher extends Owned {
  private readonly controller = new AbortController();
  private readonly crashes: Watching['crashes'] = new Map();
  private watchers = new Map<string, FSWatcher | undefined>();
  private timer: NodeJS.Timeout | undefined;
  private dueBy = Number.POSITIVE_INFINITY;
  private turn: Promise<void> = Promise.resolve();
  private isQueued = false;
  private lastProblems: string | undefined;

  /** @internal */
  constructor(
    private readonly build: (options: BuildOptions & Watching) => Promise<BuildReport>,
    private readonly cancel: (fullPath: string) => void,
    private readonly options: WatchOptions & { onWarning: WarningHandler },
  ) {
    super();
    this.queue();
  }

  /** Cancels the build that is running, and resolves once it has stopped. */
  async dispose(): Promise<void> {
    this.controller.abort();
    clearTimeout(this.timer);
    await this.turn;
    for (const watcher of this.watchers.values()) watcher?.close();
  }

  private buildIn(delay: number): void {
    if (this.controller.signal.aborted) return;
    clearTimeout(this.timer);
    this.dueBy = Math.min(this.dueBy, performance.now() + MOST_DELAY_MS);
    this.timer = setTimeout(() => this.queue(), Math.max(Math.min(delay, this.dueBy - performance.now()), 0));
  }

  private queue(): void {
    this.dueBy = Number.POSITIVE_INFINITY;
    if (this.isQueued) return;
    this.isQueued = true;
    this.turn = this.turn.then(() => this.run());
  }

  private watch(folder: string): FSWatcher | undefined {
    try {
      return watch(folder, (_, name) => {
        if (name) this.cancel(join(folder, name));
        this.buildIn(QUIET_MS);
      }).on('error', () => this.buildIn(QUIET_MS));
    } catch (error) {
      // A folder that is made later shows in its parent.
      if (!['ENOENT', 'ENOTDIR'].includes((error as { code: string }).code)) this.buildIn(POLL_MS);
      return undefined;
    }
  }

  private async run(): Promise<void> {
    const { signal } = this.controller;
    const { onBuild, onProgress, onWarning } = this.options;
    this.isQueued = false;
    if (signal.aborted) return;
    // Every folder is watched anew before it is read, since one that was deleted and made again has lost its watcher.
    const old = this.watchers;
    this.watchers = new Map();
    const onFolder = (folder: string): void => {
      if (!this.watchers.has(folder)) this.watchers.set(folder, this.watch(folder));
      old.get(folder)?.close();
    };
    try {
      const report = await this.build({ signal, onProgress, onFolder, crashes: this.crashes });
      const problems = JSON.stringify(report.failures);
      const isNews = report.changed.length > 0 || problems !== this.lastProblems;
      this.lastProblems = problems;
      if (isNews && !signal.aborted) onBuild?.(report);
    } catch (error) {
      if (messageOf(error) !== this.lastProblems && !signal.aborted) onWarning(messageOf(error));
      this.lastProblems = messageOf(error);
      this.buildIn(POLL_MS);
    } finally {
      for (const watcher of old.values()) watcher?.close();
    }
  }
}
