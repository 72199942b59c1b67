import { mkdirSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fail } from '../shared/errors.js';
import { failOnFile, isMissingFile } from '../shared/files-node.js';
import { MAX_JSON_LENGTH } from '../shared/json/parse-json.js';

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
    return failOnFile(`read ${name}`, error);
  }
}

/** The names of what a folder holds, but for folders. Undefined if there is no such folder. */
export function listFiles(folder: string): string[] | undefined {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [] : entry.name));
  } catch (error) {
    return isMissingFile(error) ? undefined : failOnFile(`read ${folder}`, error);
  }
}

/** Writes a file, and makes its folder. */
export function writeTextFile(path: string, text: string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    failOnFile(`write ${path}`, error);
  }
}
