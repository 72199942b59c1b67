/** How a job ended. `'networkIssue'` is tried twice more before it counts as a failure. */
export type JobResult = 'success' | 'failed' | 'crashed' | 'cancelled' | 'networkIssue';

/** Another job that this one depends on. */
export interface JobDependency {
  /** From its scan folder, or absolute. */
  sourceFile: string;
  jobKey: string;
  /** Default: this job's. */
  platform?: string;
  /**
   * `'fingerprint'`: run again when the other changes. `'order'`: that, and wait for it. `'orderOnly'`: only wait.
   * `'orderOnce'`: wait on the first build only.
   */
  type: 'fingerprint' | 'order' | 'orderOnly' | 'orderOnce';
}

/** One piece of work on a source, for one platform. */
export interface JobDescription {
  /** Tells apart the jobs of one builder for one source and platform. */
  jobKey: string;
  platform: string;
  /** Anything that JSON can hold. Part of the fingerprint. */
  jobParameters?: Record<string, unknown>;
  /** Higher runs sooner. Default 0. */
  priority?: number;
  /** The job runs again when this changes. `createJobs` is asked in every build for a source that has some. */
  additionalFingerprintInfo?: string;
  jobDependencies?: JobDependency[];
}

/** What both callbacks are told. */
export interface SourceRequest {
  /** From `watchFolder`, with forward slashes. */
  sourceFile: string;
  /** The scan folder that it is in. */
  watchFolder: string;
  fullPath: string;
  sourceFileUUID: string;
  /** Every scan folder. Of two files with one relative path, that in the earlier folder counts. */
  scanFolders: readonly string[];
  /** What the source's metadata file holds. */
  metadata: Readonly<Record<string, unknown>>;
}

/** What `createJobs` is told. */
export interface CreateJobsRequest extends SourceRequest {
  enabledPlatforms: readonly string[];
}

/** The jobs that a source needs, and what else they read. */
export interface CreateJobsResponse {
  result: 'success' | 'failed';
  /** Why it failed. */
  message?: string;
  /** Other files that the jobs read, from `watchFolder` or absolute. They need not exist yet. */
  sourceFileDependencyList?: string[];
  jobs?: JobDescription[];
}

/** What `processJob` is told. */
export interface ProcessJobRequest extends SourceRequest {
  /** The builder's `id`. */
  builderGuid: string;
  jobDescription: JobDescription;
  /** `cacheFolder` holds the products of the jobs that this one waited for. Only read it. */
  platformInfo: { identifier: string; cacheFolder: string };
  /** Empty. Write each product under it, at the place that it is to have in the cache. */
  tempDirPath: string;
  /** Absolute paths. */
  sourceFileDependencyList: readonly string[];
  /** Differs for each try of each job. */
  jobId: number;
  /** Aborts when the job is cancelled. One that goes on for another second has its thread ended. */
  signal: AbortSignal;
}

/** Something that a product needs at run time, by its path. */
export interface PathDependency {
  path: string;
  /** `'productFile'` means that product, and `'sourceFile'` all products of that source. */
  type: 'productFile' | 'sourceFile';
}

/** A file that a job has made. */
export interface JobProduct {
  /** From `tempDirPath`, or absolute within it. The source's own `fullPath` has the source copied. */
  productFileName: string;
  /** A UUID. */
  productAssetType: string;
  /** From 0 to 2³² − 1, the same in every build, and unique among the source's products. */
  productSubID: number;
  /** Asset ids. */
  productDependencies?: string[];
  pathDependencies?: PathDependency[];
  /** Says that the two lists are complete. Default false, which warns. */
  dependenciesHandled?: boolean;
}

/** How a job ended, and what it made. */
export interface ProcessJobResponse {
  /** Default `'failed'`. */
  resultCode?: JobResult;
  /** Why it did not succeed. */
  message?: string;
  warnings?: string[];
  outputProducts?: JobProduct[];
  /** Absolute paths of sources to analyse again before the build ends. */
  sourcesToReprocess?: string[];
}

/**
 * Turns sources into products. A builder module's default export is one of these, or a list of them. Workers only.
 * The callbacks run on the processor's threads, several at once.
 */
export interface AssetBuilder {
  /** Unique, and the same for good. */
  id: string;
  name: string;
  /** Raise it to have every job run again. */
  version: number;
  /** Tried on a source's path from its scan folder. In a string `*` is any text and `?` one character, in any case. */
  patterns: readonly (string | RegExp)[];
  /** The UUIDs of its product types by display name, for the catalog. */
  assetTypes?: Readonly<Record<string, string>>;
  createJobs(request: CreateJobsRequest): CreateJobsResponse | Promise<CreateJobsResponse>;
  processJob(request: ProcessJobRequest): ProcessJobResponse | Promise<ProcessJobResponse>;
}
