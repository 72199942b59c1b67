export type {
  AssetBuilder,
  CreateJobsRequest,
  CreateJobsResponse,
  JobDependency,
  JobDescription,
  JobProduct,
  JobResult,
  PathDependency,
  ProcessJobRequest,
  ProcessJobResponse,
  SourceRequest,
} from './assets/builder.js';
export { type BundleOptions, type BundleReport, bundleAssets } from './assets/bundler.js';
export { type AssetProcessor, createAssetProcessor } from './assets/processor/asset-processor.js';
export type { AssetProcessorOptions } from './assets/processor/options.js';
export type { BuildOptions, BuildProgress, BuildReport, JobFailure } from './assets/processor/report.js';
export type { AssetWatcher, WatchOptions } from './assets/processor/watch.js';
export * from './assets-browser.js';
export type { WarningHandler } from './shared/errors.js';
