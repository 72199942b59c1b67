import { availableParallelism } from 'node:os';
import { toUrl } from '#host/shared/files';
import { fail, type WarningHandler, warnOnConsole } from '../../shared/errors.js';
import { checkOptions, type OptionNames } from '../../shared/options.js';
import { checkPlatform, DEFAULT_PLATFORM } from '../catalog.js';
import { isBelow, toPath } from './paths.js';

/** For `createAssetProcessor`. */
export interface AssetProcessorOptions {
  /** Where the sources are. Of two files with one relative path, that in the earlier folder counts. */
  scanFolders: readonly (string | URL)[];
  /** A new or empty folder, or the cache of an earlier build. */
  cache: string | URL;
  /** Default `['pc']`. */
  platforms?: readonly string[];
  /** Modules whose default export is a builder or a list of them. They run beside the built-in ones. */
  builders?: readonly (string | URL)[];
  /** Patterns, as a builder has them, of files and folders to pass over. */
  exclude?: readonly (string | RegExp)[];
  /** In place of a scan: only these sources, and those that their products need. @internal */
  only?: readonly string[];
  /** How many builders run at once, from 1 to 64. Default: the cores, up to 8. */
  concurrency?: number;
  /** A builder that takes longer over one call has hung. Default 120,000. */
  jobTimeoutMs?: number;
  /** What is added to a source's name to give its metadata file's. Default `'.meta'`. */
  metadataExtension?: string;
  /** Default: the console. */
  onWarning?: WarningHandler;
}

export interface ProcessorSettings extends Required<AssetProcessorOptions> {
  scanFolders: string[];
  cache: string;
  /** URLs. */
  builders: string[];
}

const OPTIONS: OptionNames<AssetProcessorOptions> = {
  scanFolders: 0,
  cache: 0,
  platforms: 0,
  builders: 0,
  exclude: 0,
  only: 0,
  concurrency: 0,
  jobTimeoutMs: 0,
  metadataExtension: 0,
  onWarning: 0,
};

function checkRange(name: string, value: number, most: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  return fail('invalid-argument', `${name} must be a whole number from 1 to ${most}, not ${value}`);
}

export function resolveOptions(options: AssetProcessorOptions): ProcessorSettings {
  checkOptions('createAssetProcessor', options, OPTIONS);
  const { platforms = [DEFAULT_PLATFORM], builders = [], exclude = [], metadataExtension = '.meta' } = options;
  for (const [name, list] of Object.entries({ scanFolders: options.scanFolders, platforms, builders, exclude })) {
    const isNeeded = name === 'scanFolders' || name === 'platforms';
    if (Array.isArray(list) && (list.length > 0 || !isNeeded)) continue;
    fail('invalid-argument', `${name} must be a list${isNeeded ? ' of one or more' : ''}`);
  }
  if (!/^\.[^/\\]+$/.test(metadataExtension))
    fail('invalid-argument', `"${metadataExtension}" is not an extension, as .meta is`);
  const cache = toPath(options.cache, 'the cache');
  const scanFolders = options.scanFolders.map((folder) => toPath(folder, 'a scan folder'));
  const inside = scanFolders.find((folder) => isBelow(folder, cache));
  if (inside) fail('invalid-argument', `the scan folder ${inside} is in the cache; give the cache a folder of its own`);
  return {
    scanFolders,
    cache,
    platforms: [...new Set(platforms.map(checkPlatform))].sort(),
    builders: [...new Set(builders.map((module) => toUrl(module).href))],
    exclude,
    only: options.only ?? [],
    metadataExtension,
    concurrency: checkRange('concurrency', options.concurrency ?? Math.min(availableParallelism(), 8), 64),
    jobTimeoutMs: checkRange('jobTimeoutMs', options.jobTimeoutMs ?? 120_000, 2 ** 31 - 1),
    onWarning: options.onWarning ?? warnOnConsole,
  };
}
