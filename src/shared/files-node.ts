import { readFile as readBytes, realpath, stat } from 'node:fs/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { fail, HeddleError, messageOf } from './errors.js';
import { checkFileSize, fetchFile, type ReadOptions, urlName } from './fetch-file.js';

/** A location as a URL. A string with no scheme is a path from the working directory. */
export function toUrl(location: string | URL): URL {
  if (location instanceof URL) return location;
  if (typeof location !== 'string') fail('invalid-argument', `expected a path or URL, but got ${typeof location}`);
  if (!/^(https?:\/\/|file:|data:|blob:)/i.test(location)) return pathToFileURL(location);
  return URL.canParse(location) ? new URL(location) : fail('invalid-argument', `"${location}" is not a URL`);
}

/** What a message calls the file: its path, or its URL. */
export function displayName(url: URL): string {
  try {
    return fileURLToPath(url);
  } catch {
    return urlName(url);
  }
}

/** The URL with symbolic links followed, for checking that a file lies in a folder. Unchanged if nothing is there. */
export async function realUrl(url: URL): Promise<URL> {
  if (url.protocol !== 'file:') return url;
  return realpath(url).then(
    (path) => pathToFileURL(url.pathname.endsWith('/') ? `${path}/` : path),
    () => url,
  );
}

export const isMissingFile = (error: unknown): boolean =>
  ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');

/** Throws what the file system threw as a `HeddleError`. `action` is such as `read a.txt`. */
export function failOnFile(action: string, error: unknown): never {
  if (error instanceof HeddleError) throw error;
  if (isMissingFile(error)) fail('not-found', `cannot ${action}: there is no such file`, error);
  const isDenied = ['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '');
  return fail(isDenied ? 'access-denied' : 'io-error', `cannot ${action}: ${messageOf(error)}`, error);
}

/** The bytes at a path or URL. Any thread. */
export async function readFile(location: string | URL, options: ReadOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  const url = toUrl(location);
  if (url.protocol !== 'file:') return fetchFile(url, options);
  const name = displayName(url);
  try {
    options.signal?.throwIfAborted();
    const status = await stat(url);
    // A pipe or a device might never end.
    if (!status.isFile())
      fail('io-error', `cannot read ${name}: it is ${status.isDirectory() ? 'a folder' : 'no file'}`);
    checkFileSize(name, status.size, options);
    const bytes = await readBytes(url, { signal: options.signal });
    options.onProgress?.(bytes.length, bytes.length);
    // A plain view, since slice() on a Buffer does not copy.
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  } catch (error) {
    if (options.signal?.aborted) fail('aborted', `reading ${name} was aborted`, options.signal.reason);
    return failOnFile(`read ${name}`, error);
  }
}
