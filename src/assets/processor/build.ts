import type { AssetBuilder } from '../builder.js';
import { ASSET_TYPES } from '../catalog.js';
import { analyse, removeLeftovers } from './analyse.js';
import type { BuilderPool } from './builder-pool.js';
import type { Cache } from './cache.js';
import type { JobOutcome } from './check-responses.js';
import { matcherOf } from './load-builders.js';
import type { ProcessorSettings } from './options.js';
import { planJobs } from './plan.js';
import { about, type BuildOptions, type BuildReport, type JobFailure } from './report.js';
import { runJobs } from './run-jobs.js';
import { pickFiles, scanFolders } from './scan.js';
import { findSources, type Source } from './sources.js';

/** Jobs may ask for sources to be analysed again, whose jobs may ask the same. */
const MAX_ROUNDS = 8;
/** About the most work that a killed build loses. */
const SAVE_MS = 5000;

/** What a watch adds to a build. */
export interface Watching {
  /** Called with each folder whose changes matter. */
  onFolder?: (path: string) => void;
  /** What crashed or hung in earlier builds, and on which inputs. It is not tried again until those change. */
  crashes?: Map<string, { inputs: string; message: string }>;
}

/** One pass of the processor over its sources. */
export class Build {
  /** By the name of a job or an analysis. */
  readonly outcomes = new Map<string, 'built' | 'upToDate' | 'cancelled' | JobFailure>();
  readonly changed = new Set<string>();
  removed = 0;
  readonly onProgress: BuildOptions['onProgress'];
  readonly onFolder: Watching['onFolder'];
  private readonly matchers: [AssetBuilder, (path: string) => boolean][];
  private readonly running = new Map<AbortController, Source>();
  private readonly warned = new Set<string>();
  private isCancelled = false;
  private savedAt = 0;

  constructor(
    readonly settings: ProcessorSettings,
    private readonly builders: readonly AssetBuilder[],
    readonly pool: BuilderPool,
    readonly cache: Cache,
    private readonly options: BuildOptions & Watching,
  ) {
    this.onProgress = options.onProgress;
    this.onFolder = options.onFolder;
    this.matchers = builders.map((builder) => [builder, matcherOf(builder.patterns)]);
  }

  async run(): Promise<BuildReport> {
    const { scanFolders: folders, exclude, only } = this.settings;
    let forced = new Set<string>();
    for (let round = 1; round === 1 || (forced.size > 0 && !this.isCancelled); round++) {
      if (round > MAX_ROUNDS) {
        this.warn(`jobs still ask for sources to be processed again after ${MAX_ROUNDS} rounds; the rest must wait`);
        break;
      }
      for (const path of forced) this.cache.hashes.forget(path);
      const wanted = this.wanted();
      const files =
        only.length > 0
          ? pickFiles(folders, wanted, this.onFolder)
          : scanFolders(folders, matcherOf(exclude), this.onFolder);
      const sources = await findSources(this, files);
      await analyse(this, sources.values(), forced);
      removeLeftovers(this, sources);
      forced = await runJobs(this, planJobs(this, sources));
      for (const path of this.wanted()) if (!wanted.includes(path)) forced.add(path);
    }
    this.save((message) => this.warn(message));
    this.cache.clearWork();
    return this.report();
  }

  /** Cancels the running jobs of one source, or without one all that the build has left. */
  cancel(fullPath?: string): void {
    this.isCancelled ||= fullPath === undefined;
    for (const [controller, source] of this.running) {
      if (this.isCancelled || source.fullPath === fullPath) controller.abort();
    }
  }

  async cancellable<Result>(source: Source, work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const controller = new AbortController();
    if (this.isCancelled) controller.abort();
    this.running.set(controller, source);
    try {
      return await work(controller.signal);
    } finally {
      this.running.delete(controller);
    }
  }

  /** Runs a loop once for each thread. If one throws, the others are cancelled and awaited, since they hold the cache. */
  async onEachThread(loop: () => Promise<void>): Promise<void> {
    const errors: unknown[] = [];
    const stop = (error: unknown): void => {
      errors.push(error);
      this.cancel();
    };
    await Promise.all(Array.from({ length: this.settings.concurrency }, () => loop().catch(stop)));
    if (errors.length > 0) throw errors[0];
  }

  buildersFor(path: string): AssetBuilder[] {
    return this.matchers.filter(([, matches]) => matches(path)).map(([builder]) => builder);
  }

  fail(name: string, failure: JobFailure, inputs?: string): void {
    this.outcomes.set(name, { ...failure, message: about(failure.source, failure.message) });
    if (inputs && failure.result === 'crashed') this.options.crashes?.set(name, { inputs, message: failure.message });
  }

  earlierCrash(name: string, inputs: string): JobOutcome | undefined {
    const crash = this.options.crashes?.get(name);
    return crash?.inputs === inputs ? { result: 'crashed', message: crash.message } : undefined;
  }

  /** Says each thing once. */
  warn(message: string): void {
    if (!this.warned.has(message)) this.settings.onWarning(message);
    this.warned.add(message);
  }

  /** What a product lacks is worth a warning only once every job has run. */
  save(onWarning = (_message: string): void => {}): void {
    const types = Object.assign({}, ASSET_TYPES, ...this.builders.map(({ assetTypes }) => assetTypes));
    this.cache.save(this.settings.platforms, types, onWarning);
    this.savedAt = performance.now();
  }

  saveNowAndThen(): void {
    if (performance.now() - this.savedAt < SAVE_MS) return;
    this.save();
    this.cache.hasChanged = true;
  }

  /** The sources of `only`, and those that their products are known to need, with their metadata files. */
  private wanted(): string[] {
    const paths = new Set(this.settings.only);
    for (const path of paths) {
      const products = this.cache.sources.get(path)?.results.flatMap(({ products }) => products) ?? [];
      for (const needed of products.flatMap(({ paths = [] }) => paths)) {
        if (needed.type === 'sourceFile') paths.add(needed.path);
      }
    }
    return [...paths].flatMap((path) => [path, path + this.settings.metadataExtension]);
  }

  private report(): BuildReport {
    const counts = { built: 0, upToDate: 0, failed: 0, cancelled: 0 };
    const failures: JobFailure[] = [];
    for (const outcome of this.outcomes.values()) {
      if (typeof outcome === 'string') counts[outcome]++;
      else counts.failed = failures.push(outcome);
    }
    failures.sort((a, b) => (a.message < b.message ? -1 : 1));
    return { ...counts, removed: this.removed, changed: [...this.changed].sort(), failures };
  }
}
