import { poseActors } from '../animation/jobs/pose-actors.js';
import { recordDraws } from '../render/drawing/jobs/record-draws.js';
import { sortLists } from '../render/drawing/jobs/sort-lists.js';
import { clusterLights } from '../render/lighting/jobs/cluster-lights.js';
import { cullMeshes } from '../render/meshes/jobs/cull.js';
import * as passJobs from '../render/passes/jobs/pass-jobs.js';
import { composeTransforms, measureBlocks } from '../render/scene/jobs/transforms.js';
import { serve } from '../workers/serve.js';

/** Modules whose jobs every worker serves. */
const BUILT_IN_JOBS: readonly object[] = [
  poseActors,
  composeTransforms,
  measureBlocks,
  cullMeshes,
  clusterLights,
  sortLists,
  recordDraws,
  passJobs,
];

/**
 * Makes this worker serve Heddle's own jobs and those that the modules export. Workers only. Call it once.
 *
 * @example
 * ```ts
 * import { serveJobs } from 'heddle/worker';
 * import * as tiles from './tiles.js';
 * serveJobs(tiles);
 * ```
 */
export function serveJobs(...modules: readonly object[]): void {
  serve([...BUILT_IN_JOBS, ...modules]);
}
