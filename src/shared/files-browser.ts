import { fail } from './errors.js';
import { fetchFile, type ReadOptions } from './fetch-file.js';

export { urlName as displayName } from './fetch-file.js';

/** A location as a URL. A relative one starts from the page. */
export function toUrl(location: string | URL): URL {
  try {
    return new URL(location, globalThis.document?.baseURI ?? globalThis.location?.href);
  } catch (error) {
    return fail('invalid-argument', `"${location}" is not a URL`, error);
  }
}

/** The URL itself, since a page cannot see links. */
export async function realUrl(url: URL): Promise<URL> {
  return url;
}

/** The bytes at a URL. Any thread. */
export async function readFile(location: string | URL, options: ReadOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
  return fetchFile(toUrl(location), options);
}
