import { mkdirSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fail, HeddleError, messageOf } from '../shared/errors.js';
import { MAX_JSON_LENGTH } from '../shared/json/parse-json.js';

const isMissing = (error: unknown): boolean => ['ENOENT', 'ENOTDIR'].includes((error as { code: string }).code);

function explain(action: string, error: unknown): never {
  if (error instanceof HeddleError) throw error;
  if (isMissing(error)) fail('not-found', `cannot ${action}: there is no such file`, error);
  const isDenied = ['EACCES', 'EPERM'].includes((error as { code: string }).code);
  return fail(isDenied ? 'access-denied' : 'io-error', `cannot ${action}: ${messageOf(error)}`, error);
}

/** A file's bytes, its name for messages, and its path with links followed. `location` starts from the importer. */
export function readSettingsFile(
  location: string,
  importer?: string,
): { bytes: Uint8Array; name: string; path: string } {
  if (typeof location !== 'string' || location === '') fail('invalid-argument', 'the path of a settings file is empty');
  const name = importer === undefined ? location : resolve(dirname(importer), location);
  try {
    const status = statSync(name);
    // A pipe or a device might never end.
    if (!status.isFile())
      fail('io-error', `cannot read ${name}: it is ${status.isDirectory() ? 'a folder' : 'no file'}`);
    if (status.size > MAX_JSON_LENGTH) {
      fail('limit-exceeded', `${name}: a settings file may have at most ${MAX_JSON_LENGTH} bytes; split it up`);
    }
    return { bytes: readFileSync(name), name, path: realpathSync(name) };
  } catch (error) {
    return explain(`read ${name}`, error);
  }
}

/** The names of what a folder holds, but for folders. Undefined if there is no such folder. */
export function listFiles(folder: string): string[] | undefined {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
  } catch (error) {
    return isMissing(error) ? undefined : explain(`read ${folder}`, error);
  }
}

/** Writes a file, and makes its folder. */
export function writeTextFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    explain(`write ${path}`, error);
  }
}
