import { lstat, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { fail } from '../../shared/errors.js';
import { isUrl } from '../batch/plan.js';

function isWithin(root: string, path: string): boolean {
  const way = relative(root, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

/** A path of this machine as a job has it: from the root, with forward slashes. */
export function fromRoot(root: string, path: string): string {
  if (isUrl(path)) fail('invalid-argument', `${path}: a farm reads only files under its root, and no URL`);
  if (!isWithin(root, path))
    fail('access-denied', `${path} is outside the root, ${resolve(root)}; move it, or set --root`);
  return relative(root, path).replaceAll(sep, '/') || '.';
}

/** A worker's root, with links followed. */
export async function openRoot(folder: string): Promise<string> {
  const status = await stat(folder).catch(() => undefined);
  return status?.isDirectory() ? realpath(folder) : fail('not-found', `--root: ${folder} is not a folder`);
}

/**
 * A job's path on this machine. Every step of it that exists must lie in the root once links are followed. The folders on
 * the way count too, since a model may read what is beside it.
 */
export async function confine(root: string, path: string): Promise<string> {
  const refuse = (how: string): never => fail('access-denied', `${path} ${how} outside the worker's root`);
  const full = resolve(root, path);
  if (isAbsolute(path) || isUrl(path) || !isWithin(root, full)) refuse('is');
  // On Windows the root may be spelt in another case.
  for (let step = full; relative(root, step) !== ''; step = dirname(step)) {
    if (!(await lstat(step).catch(() => undefined))?.isSymbolicLink()) continue;
    const target = await realpath(step).catch(() => undefined);
    if (!target || !isWithin(root, target)) refuse('has a link that leads nowhere, or');
  }
  return full;
}
