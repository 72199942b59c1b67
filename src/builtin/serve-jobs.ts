import * as passJobs from '../render/passes/jobs/pass-jobs.js';
import { serve } from '../workers/serve.js';

/** Modules whose jobs every worker serves. */
const BUILT_IN_JOBS: readonly object[] = [passJobs];

/**
 * Makes this worker serve Heddle's own jobs and those that the modules export. Call it once, in a worker entry.
 *
 * @example
 * import { serveJobs } from 'heddle/worker';
 * import * as tiles from './tiles.js';
 * serveJobs(tiles);
 */
export function serveJobs(...modules: readonly object[]): void {
  serve([...BUILT_IN_JOBS, ...modules]);
}
