import { statSync } from 'node:fs';
import { Owned } from '../../shared/disposable.js';
import { fail, HeddleError, messageOf } from '../../shared/errors.js';
import { Turns } from '../../shared/turns.js';
import type { AssetBuilder } from '../builder.js';
import { Build, type Watching } from './build.js';
import { BuilderPool } from './builder-pool.js';
import { Cache } from './cache.js';
import { loadBuilders } from './load-builders.js';
import { type AssetProcessorOptions, type ProcessorSettings, resolveOptions } from './options.js';
import type { BuildOptions, BuildReport } from './report.js';
import { AssetWatcher, type WatchOptions } from './watch.js';

/** Builds the sources of its scan folders into a cache. Made by {@link createAssetProcessor}. Main thread only. Node only. */
export class AssetProcessor extends Owned {
  private readonly settings: ProcessorSettings;
  private readonly builders: readonly AssetBuilder[];
  private readonly pool: BuilderPool;
  private readonly turns = new Turns();
  private readonly watchers: AssetWatcher[] = [];
  private readonly disposal = new AbortController();
  private current: Build | undefined;

  /** @internal */
  constructor(settings: ProcessorSettings, builders: readonly AssetBuilder[]) {
    super();
    this.settings = settings;
    this.builders = builders;
    this.pool = new BuilderPool(settings.builders, settings.concurrency, settings.jobTimeoutMs);
  }

  /**
   * Runs the jobs that are out of date. A job that fails is in the report; the call itself rejects only if it cannot
   * read the scan folders or write the cache. A second call, or another process, waits its turn.
   */
  build(options: BuildOptions = {}): Promise<BuildReport> {
    return this.turns.take(() => this.buildNow(options));
  }

  /** Builds now, and again after each change, until the watcher or the processor is disposed of. */
  watch(options: WatchOptions = {}): AssetWatcher {
    this.checkAlive();
    const cancel = (fullPath: string): void => this.current?.cancel(fullPath);
    const watcher = new AssetWatcher((each) => this.build(each), cancel, {
      ...options,
      onWarning: this.settings.onWarning,
    });
    this.watchers.push(watcher);
    return watcher;
  }

  /** Cancels what is running, and stops the threads. */
  async dispose(): Promise<void> {
    this.disposal.abort();
    this.current?.cancel();
    await Promise.all(this.watchers.map((watcher) => watcher.dispose()));
    await this.turns.take(() => this.pool.dispose());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  private checkAlive(): void {
    if (this.disposal.signal.aborted) fail('disposed', 'the asset processor was disposed of');
  }

  private async buildNow(options: BuildOptions & Watching): Promise<BuildReport> {
    this.checkAlive();
    const settings = this.settings;
    const { signal } = options;
    const checkWanted = (): void => {
      this.checkAlive();
      if (signal?.aborted) fail('aborted', 'the build was aborted before it began', signal.reason);
    };
    const cancel = (): void => this.current?.cancel();
    let cache: Cache | undefined;
    signal?.addEventListener('abort', cancel);
    try {
      cache = await Cache.open(settings.cache, settings.onWarning, checkWanted);
      checkWanted();
      this.current = new Build(settings, this.builders, this.pool, cache, options);
      return await this.current.run();
    } catch (error) {
      if (error instanceof HeddleError || !(error as NodeJS.ErrnoException).syscall) throw error;
      return fail('io-error', `cannot write the cache ${settings.cache}: ${messageOf(error)}`, error);
    } finally {
      this.current = undefined;
      signal?.removeEventListener('abort', cancel);
      cache?.lock.release();
    }
  }
}

/**
 * Loads the builders. Threads start only when there is a job for them. Main thread only. Node only.
 *
 * @example
 * ```ts
 * await using processor = await createAssetProcessor({ scanFolders: ['assets'], cache: 'cache' });
 * const { built, failures } = await processor.build();
 * ```
 */
export async function createAssetProcessor(options: AssetProcessorOptions): Promise<AssetProcessor> {
  const settings = resolveOptions(options);
  for (const folder of settings.scanFolders) {
    const status = statSync(folder, { throwIfNoEntry: false });
    if (!status?.isDirectory())
      fail('not-found', `cannot scan ${folder}: ${status ? 'it is no' : 'there is no such'} folder`);
  }
  return new AssetProcessor(settings, [...(await loadBuilders(settings.builders)).values()]);
}
