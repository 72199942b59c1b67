import type { JobDescription, PathDependency } from '../builder.js';

/** What a builder's `createJobs` last said about a source. */
export interface Analysis {
  builder: string;
  /** Stands for all that it was said about. */
  key: string;
  /** From the source's scan folder, so that a project can move. */
  dependencies: string[];
  jobs: JobDescription[];
}

export interface ProductRecord {
  path: string;
  type: string;
  subId: number;
  size: number;
  hash: string;
  ids?: string[];
  paths?: PathDependency[];
}

/** The last time that a job succeeded. */
export interface JobRecord {
  builder: string;
  jobKey: string;
  platform: string;
  fingerprint: string;
  products: ProductRecord[];
}

export interface SourceRecord {
  path: string;
  uuid: string;
  /** Present if the UUID is a metadata file's, and not made from the path. */
  isPinned?: true;
  analyses: Analysis[];
  results: JobRecord[];
}

export const isResultOf = (record: JobRecord, builder: string, { jobKey, platform }: JobDescription): boolean =>
  record.builder === builder && record.jobKey === jobKey && record.platform === platform;
