import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors.js';
import type { Build } from './build.js';
import type { JobOutcome } from './check-responses.js';
import type { Job } from './plan.js';
import { about, type JobFailure } from './report.js';
import { Schedule } from './schedule.js';
import { requestFor } from './sources.js';

/** The pause before each further try of a job that had a network issue. */
const RETRY_MS = [100, 400];

let lastJobId = 0;

async function attempt(build: Build, job: Job, signal: AbortSignal): Promise<JobOutcome> {
  if (signal.aborted) return { result: 'cancelled' };
  const { cache, settings } = build;
  const { source, builder, description, fingerprint } = job;
  const { jobKey, platform } = description;
  const jobId = ++lastJobId;
  const tempDirPath = cache.createTemporaryFolder(String(jobId));
  const request = {
    ...requestFor(source, settings.scanFolders),
    builderGuid: builder.id,
    jobDescription: description,
    platformInfo: { identifier: platform, cacheFolder: join(cache.folder, platform) },
    sourceFileDependencyList: job.analysis.dependencies.map((path) => resolve(source.folder, path)),
    tempDirPath,
    jobId,
  };
  const outcome = await build.pool.processJob(request, signal);
  try {
    const { products } = outcome;
    const record = products && { builder: builder.id, jobKey, platform, fingerprint, products };
    if (record) cache.install(source.record, record, tempDirPath, job.record);
    return outcome;
  } catch (error) {
    return { result: 'failed', message: messageOf(error) };
  } finally {
    // What is left goes with the whole work folder.
    await rm(tempDirPath, { recursive: true, force: true }).catch(() => {});
  }
}

function fail(build: Build, job: Job, result: JobFailure['result'], message: string, inputs?: string): void {
  const { source, builder, description, record } = job;
  const { jobKey, platform } = description;
  build.fail(job.name, { source: source.path, builder: builder.name, jobKey, platform, result, message }, inputs);
  // The last good products stay, but the catalog must not list ones that are damaged.
  if (record && !build.cache.holds(record)) build.cache.remove(source.record, record);
}

async function runJob(build: Build, job: Job, signal: AbortSignal): Promise<string[]> {
  const { path } = job.source;
  let outcome = build.earlierCrash(job.name, job.fingerprint) ?? (await attempt(build, job, signal));
  for (const pause of RETRY_MS) {
    if (outcome.result === 'networkIssue') outcome = await sleep(pause).then(() => attempt(build, job, signal));
  }
  const { result, message = `its builder answered "${result}"`, warnings = [] } = outcome;
  for (const warning of warnings) build.warn(about(path, warning));
  if (result === 'success') build.changed.add(path);
  if (result === 'success' || result === 'cancelled')
    build.outcomes.set(job.name, result === 'success' ? 'built' : result);
  else fail(build, job, result, message, job.fingerprint);
  return outcome.sourcesToReprocess ?? [];
}

/** Runs the jobs that are out of date. Gives the sources that they want analysed again. */
export async function runJobs(build: Build, jobs: readonly Job[]): Promise<Set<string>> {
  const stale = jobs.filter(({ name, record, fingerprint }) => {
    if (record?.fingerprint !== fingerprint || !build.cache.holds(record)) return true;
    if (build.outcomes.get(name) !== 'built') build.outcomes.set(name, 'upToDate');
    return false;
  });
  const reprocess = new Set<string>();
  if (stale.length === 0) return reprocess;

  build.save();
  const schedule = new Schedule(stale);
  let done = 0;
  await build.onEachThread(() =>
    schedule.drain(async (job) => {
      for (const path of await build.cancellable(job.source, (signal) => runJob(build, job, signal))) {
        reprocess.add(resolve(job.source.folder, path));
      }
      build.saveNowAndThen();
      build.onProgress?.({ phase: 'building', done: ++done, total: stale.length, source: job.source.path });
    }),
  );
  for (const [job, cycle] of schedule.stuck()) {
    const names = cycle.slice(0, 12).map(({ source, description }) => `${source.path} (${description.jobKey})`);
    fail(build, job, 'failed', `it waits for jobs that wait for each other: ${names.join(' → ')}`);
  }
  return reprocess;
}
