import { dirname, relative, resolve } from 'node:path';
import type { AssetBuilder, CreateJobsResponse } from '../builder.js';
import type { Build } from './build.js';
import { type Analysis, isResultOf } from './records.js';
import { requestFor, type Source } from './sources.js';

function keyOf(build: Build, source: Source, builder: AssetBuilder, dependencies: readonly string[]): string {
  let key = `${builder.version} ${build.settings.platforms} ${source.hash}`;
  for (const path of dependencies) key += ` ${build.cache.hashes.of(resolve(source.folder, path))}`;
  return key;
}

function isCurrent(build: Build, source: Source, builder: AssetBuilder, analysis?: Analysis): boolean {
  // Only the builder knows where such information comes from.
  if (!analysis || analysis.jobs.some((job) => job.additionalFingerprintInfo !== undefined)) return false;
  return analysis.key === keyOf(build, source, builder, analysis.dependencies);
}

async function ask(build: Build, source: Source, builder: AssetBuilder): Promise<void> {
  const { settings, cache } = build;
  const { record } = source;
  const name = `analysis ${source.path} ${builder.id}`;
  const inputs = keyOf(build, source, builder, []);
  const request = { ...requestFor(source, settings.scanFolders), enabledPlatforms: settings.platforms };
  const response =
    build.earlierCrash(name, inputs) ??
    (await build.cancellable(source, (signal) => build.pool.createJobs(builder.id, request, signal)));
  const old = record.analyses.find((analysis) => analysis.builder === builder.id);
  if (response.result !== 'success') {
    source.failedBuilders = (source.failedBuilders ?? new Set<string>()).add(builder.id);
    const { result, message = 'createJobs failed' } = response;
    if (result === 'cancelled') build.outcomes.set(name, 'cancelled');
    else build.fail(name, { source: source.path, builder: builder.name, result, message }, inputs);
    return;
  }

  const { jobs = [], sourceFileDependencyList: listed = [] } = response as CreateJobsResponse;
  const paths = listed.map((path) => relative(source.folder, resolve(source.folder, path)).replaceAll('\\', '/'));
  const dependencies = [...new Set(paths)].filter((path) => path !== source.path).sort();
  const analysis = { builder: builder.id, key: keyOf(build, source, builder, dependencies), dependencies, jobs };
  build.outcomes.delete(name);
  if (JSON.stringify(analysis) === JSON.stringify(old)) return;
  record.analyses = [...record.analyses.filter((other) => other !== old), analysis];
  cache.hasChanged = true;
}

/** Asks the builders for the jobs of the sources that have changed, and of those in `forced`. */
export async function analyse(build: Build, sources: Iterable<Source>, forced: ReadonlySet<string>): Promise<void> {
  const all = [...sources];
  const waiting: [Source, AssetBuilder][] = [];
  for (const source of all) {
    for (const builder of source.failedBuilders ? [] : source.builders) {
      const analysis = source.record.analyses.find((other) => other.builder === builder.id);
      if (forced.has(source.fullPath) || !isCurrent(build, source, builder, analysis)) waiting.push([source, builder]);
    }
  }
  const queue = waiting.values();
  let done = 0;
  await build.onEachThread(async () => {
    for (const [source, builder] of queue) {
      await ask(build, source, builder);
      build.onProgress?.({ phase: 'analysing', done: ++done, total: waiting.length, source: source.path });
    }
  });
  for (const { folder, record } of build.onFolder ? all : []) {
    for (const path of record.analyses.flatMap(({ dependencies }) => dependencies)) {
      build.onFolder?.(dirname(resolve(folder, path)));
    }
  }
}

/** Deletes the products of sources, builders and jobs that are no more. Platforms that are not enabled keep theirs. */
export function removeLeftovers(build: Build, sources: ReadonlyMap<string, Source>): void {
  const { cache, settings } = build;
  for (const record of cache.sources.values()) {
    const source = sources.get(record.path);
    record.analyses = record.analyses.filter(({ builder }) => source?.builders.some(({ id }) => id === builder));
    for (const result of record.results) {
      const jobs = record.analyses.find(({ builder }) => builder === result.builder)?.jobs;
      const isUnknown =
        source?.failedBuilders?.has(result.builder) || (jobs && !settings.platforms.includes(result.platform));
      if (isUnknown || jobs?.some((job) => isResultOf(result, result.builder, job))) continue;
      cache.remove(record, result);
      build.removed += result.products.length;
      build.changed.add(record.path);
    }
    if (!source) cache.hasChanged = cache.sources.delete(record.path);
  }
}
