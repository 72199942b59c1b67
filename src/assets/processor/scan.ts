import { type Dirent, existsSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { fail, messageOf } from '../../shared/errors.js';
import { MARKER } from './cache.js';

const MAX_FOLDER_DEPTH = 64;

export interface ScannedFile {
  /** From its scan folder, with forward slashes. */
  path: string;
  folder: string;
  fullPath: string;
}

/** What a link points to, or undefined if nothing. */
function follow(entry: Dirent, path: string): Dirent | Stats | undefined {
  try {
    return entry.isSymbolicLink() ? statSync(path) : entry;
  } catch {
    return undefined;
  }
}

/**
 * The files of the scan folders by relative path; an earlier folder's hides a later one's. Hidden names, `node_modules`
 * and caches are left out. `onFolder` is called before each folder is read.
 */
export function scanFolders(
  folders: readonly string[],
  isExcluded: (path: string) => boolean,
  onFolder?: (path: string) => void,
): Map<string, ScannedFile> {
  const files = new Map<string, ScannedFile>();
  const walk = (folder: string, parent: string, prefix: string, ancestors: string[]): void => {
    let entries: Dirent[];
    try {
      const real = realpathSync.native(parent);
      if (ancestors.includes(real)) return;
      ancestors = [...ancestors, real];
      onFolder?.(parent);
      entries = readdirSync(parent, { withFileTypes: true });
    } catch (error) {
      // To pass over a folder that cannot be read would delete its products.
      const isGone = (error as NodeJS.ErrnoException).code === 'ENOENT';
      if (isGone && prefix) return;
      fail(isGone ? 'not-found' : 'io-error', `cannot scan ${parent}: ${messageOf(error)}`, error);
    }
    if (ancestors.length > MAX_FOLDER_DEPTH)
      fail('limit-exceeded', `${parent} is over ${MAX_FOLDER_DEPTH} folders deep`);
    if (entries.some(({ name }) => name === MARKER)) return;
    for (const entry of entries) {
      const [path, fullPath] = [prefix + entry.name, parent + sep + entry.name];
      if (entry.name.startsWith('.') || entry.name === 'node_modules' || isExcluded(path)) continue;
      const target = follow(entry, fullPath);
      if (target?.isDirectory()) walk(folder, fullPath, `${path}/`, ancestors);
      else if (target?.isFile() && !files.has(path)) files.set(path, { path, folder, fullPath });
    }
  };
  for (const folder of folders) walk(folder, folder, '', []);
  return files;
}

/** As {@link scanFolders}, but only for these paths. */
export function pickFiles(
  folders: readonly string[],
  paths: readonly string[],
  onFolder?: (path: string) => void,
): Map<string, ScannedFile> {
  const files = new Map<string, ScannedFile>();
  for (const path of paths) {
    for (const folder of folders) {
      const fullPath = join(folder, path);
      onFolder?.(dirname(fullPath));
      if (!files.has(path) && existsSync(fullPath)) files.set(path, { path, folder, fullPath });
    }
  }
  return files;
}
