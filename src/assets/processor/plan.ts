import { isAbsolute, posix, relative, resolve } from 'node:path';
import type { AssetBuilder, JobDependency, JobDescription } from '../builder.js';
import type { Build } from './build.js';
import { hashOf } from './file-hashes.js';
import { type Analysis, isResultOf, type JobRecord } from './records.js';
import { about } from './report.js';
import type { Source } from './sources.js';

export interface Job {
  /** Unique, and the same in every build. */
  name: string;
  source: Source;
  builder: AssetBuilder;
  analysis: Analysis;
  description: JobDescription;
  /** Its last success. */
  record: JobRecord | undefined;
  /** Of its own inputs. */
  ownFingerprint: string;
  /** Of those, and of the inputs of the jobs that it follows. */
  fingerprint: string;
  /** The jobs whose changes make it run again. */
  follows: Job[];
  waitsFor: Job[];
}

function findSource(build: Build, sources: ReadonlyMap<string, Source>, path: string): Source | undefined {
  if (!isAbsolute(path)) return sources.get(posix.normalize(path.replaceAll('\\', '/')));
  const names = build.settings.scanFolders.map((folder) => relative(folder, path).replaceAll('\\', '/'));
  return names.map((name) => sources.get(name)).find((source) => source?.fullPath === path);
}

/** The files that a source depends on, and those that they depend on if they are sources too, each with its hash. */
function dependencyHashes(
  build: Build,
  sources: ReadonlyMap<string, Source>,
  source: Source,
  analysis: Analysis,
): string[] {
  const paths = new Set(analysis.dependencies.map((path) => resolve(source.folder, path)));
  for (const path of paths) {
    const other = findSource(build, sources, path);
    if (!other || other === source) continue;
    for (const { dependencies } of other.record.analyses) {
      for (const further of dependencies) paths.add(resolve(other.folder, further));
    }
  }
  return Array.from(paths, (path) => `${relative(source.folder, path)} ${build.cache.hashes.of(path)}`).sort();
}

/** Every job of the analysed sources, with its fingerprint and the jobs that it depends on. */
export function planJobs(build: Build, sources: ReadonlyMap<string, Source>): Job[] {
  const jobsBySource = new Map<Source | undefined, Job[]>();
  for (const source of sources.values()) {
    const jobs: Job[] = [];
    jobsBySource.set(source, jobs);
    for (const builder of source.builders) {
      const analysis = source.record.analyses.find((other) => other.builder === builder.id);
      if (!analysis || source.failedBuilders?.has(builder.id)) continue;
      const inputs = [builder.version, source.hash, dependencyHashes(build, sources, source, analysis)];
      for (const description of analysis.jobs) {
        const { jobKey, platform, jobParameters, additionalFingerprintInfo } = description;
        const fingerprint = hashOf(JSON.stringify([inputs, jobParameters, additionalFingerprintInfo]));
        const record = source.record.results.find((result) => isResultOf(result, builder.id, description));
        const name = `job ${source.path}\0${builder.id}\0${jobKey}\0${platform}`;
        jobs.push({
          name,
          source,
          builder,
          analysis,
          description,
          record,
          ownFingerprint: fingerprint,
          fingerprint,
          follows: [],
          waitsFor: [],
        });
      }
    }
  }

  const link = (job: Job, { sourceFile, jobKey, platform = job.description.platform, type }: JobDependency): void => {
    const source = findSource(build, sources, sourceFile);
    const candidates = jobsBySource.get(source) ?? [];
    const others = candidates.filter(
      ({ description }) => description.jobKey === jobKey && description.platform === platform,
    );
    if (others.length === 0 && !source?.failedBuilders) {
      build.warn(about(job.source.path, `it depends on the job "${jobKey}" of ${sourceFile}, and there is none`));
    }
    if (type === 'fingerprint' || type === 'order') job.follows.push(...others);
    if (type === 'order' || type === 'orderOnly' || (type === 'orderOnce' && !job.record)) job.waitsFor.push(...others);
  };
  const jobs = [...jobsBySource.values()].flat();
  for (const job of jobs) for (const dependency of job.description.jobDependencies ?? []) link(job, dependency);
  for (const job of jobs.filter(({ follows }) => follows.length > 0)) {
    // A set of all that it follows, since such dependencies may form cycles.
    const followed = new Set(job.follows);
    for (const { follows } of followed) for (const other of follows) followed.add(other);
    job.fingerprint = hashOf(
      [job.ownFingerprint, ...Array.from(followed, (other) => other.ownFingerprint).sort()].join(),
    );
  }
  return jobs;
}
