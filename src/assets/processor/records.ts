import { readFileSync } from 'node:fs';
import { checkVersion } from '../../shared/versions.js';
import type { JobDescription, PathDependency } from '../builder.js';
import type { Stamp } from './file-hashes.js';

export const STATE_VERSION = 1;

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

/** A cache's `state.json`. */
export interface State {
  version: number;
  /** The hash of each platform's catalog. */
  catalogs: [string, string][];
  stamps: [string, Stamp][];
  sources: SourceRecord[];
}

/** Undefined if it is missing or damaged, which a build mends. A newer one is refused, since mending deletes products. */
export function readState(path: string): State | undefined {
  let state: State | null;
  try {
    state = JSON.parse(readFileSync(path, 'utf8'));
  } catch {
    return undefined;
  }
  if (!state || !Number.isInteger(state.version) || state.version < 1) return undefined;
  checkVersion(path, state.version, STATE_VERSION);
  return [state.catalogs, state.stamps, state.sources].every(Array.isArray) ? state : undefined;
}

export const isResultOf = (record: JobRecord, builder: string, { jobKey, platform }: JobDescription): boolean =>
  record.builder === builder && record.jobKey === jobKey && record.platform === platform;
