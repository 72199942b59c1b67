import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fail } from '../../shared/errors.js';

/** Whether an absolute path is the folder or lies in it. */
export const isBelow = (path: string, folder: string): boolean => `${path}${sep}`.startsWith(join(folder, sep));

export function toPath(location: string | URL, what: string): string {
  if (!location) fail('invalid-argument', `${what} needs a path`);
  return resolve(location instanceof URL ? fileURLToPath(location) : location);
}
