import type { JobResult } from '../builder.js';

/** A job that did not succeed, or a source whose jobs could not be made. */
export interface JobFailure {
  source: string;
  /** The builder's name. */
  builder?: string;
  jobKey?: string;
  platform?: string;
  result: Exclude<JobResult, 'success' | 'cancelled'>;
  /** One line, which begins with the source's path. */
  message: string;
}

/** The first four count jobs. */
export interface BuildReport {
  built: number;
  upToDate: number;
  failed: number;
  cancelled: number;
  /** How many products were deleted because their source or job has gone. */
  removed: number;
  /** The sources whose products were built or deleted, in order. */
  changed: string[];
  /** In the order of their sources. */
  failures: JobFailure[];
}

/** How far a build has come. */
export interface BuildProgress {
  /** Sources are analysed for their jobs first. Only those that changed are counted. */
  phase: 'analysing' | 'building';
  done: number;
  total: number;
  /** The one that has just been dealt with. */
  source: string;
}

/** For one build. */
export interface BuildOptions {
  /** Cancels the jobs that have not finished. The build then resolves with what it has done. */
  signal?: AbortSignal;
  onProgress?: (progress: BuildProgress) => void;
}

/** A message about a source, which may already begin with its path. */
export function about(source: string, message: string): string {
  const line = message.replace(/\s*\n\s*/g, ' ');
  return line.startsWith(`${source}:`) ? line : `${source}: ${line}`;
}
