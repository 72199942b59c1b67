import { displayName, readFile, realUrl, toUrl } from '#host/shared/files';
import { fail, HeddleError } from '../../../shared/errors.js';
import { isInside, toFolderUrl } from '../../../shared/folders.js';
import { intern } from '../../../shared/identities.js';
import { type JsonDocument, type JsonPath, MAX_JSON_LENGTH, parseJson } from '../../../shared/json/parse-json.js';
import type { MaterialLoaderOptions } from '../material-loader.js';

const MAX_IMAGE_BYTES = 256 << 20;

export interface SourceFile {
  readonly url: URL;
  /** For messages and `#include`. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

export interface JsonFile extends JsonDocument {
  readonly url: URL;
}

/** A value in a JSON file. */
export interface Place {
  readonly file: JsonFile;
  readonly path: JsonPath;
}

export const within = ({ file, path }: Place, ...steps: JsonPath): Place => ({ file, path: [...path, ...steps] });
export const locator =
  ({ file, path }: Place): (() => string) =>
  () =>
    file.locate(path);

/** Finds and reads, once each, the files that other files name, which must lie in an allowed folder. */
export class SourceFiles {
  private readonly root: URL | undefined;
  private readonly aliases: [string, URL][];
  private readonly allowed: URL[];
  private readonly reads = new Map<string, Promise<SourceFile>>();
  private readonly documents = new WeakMap<SourceFile, JsonFile>();

  constructor(private readonly options: MaterialLoaderOptions) {
    this.root = options.root === undefined ? undefined : toFolderUrl(options.root);
    this.aliases = Object.entries(options.aliases ?? {}).map(([prefix, folder]) => [prefix, toFolderUrl(folder)]);
    this.allowed = [this.root ?? [], ...this.aliases.map(([, folder]) => folder)].flat();
  }

  /** A file that the caller asked for. */
  async open(location: string | URL): Promise<JsonFile> {
    const url = toUrl(location);
    if (url.pathname.startsWith('/')) {
      const folders = [new URL('.', url), this.rootFor(url)];
      this.allowed.push(...folders.filter((folder) => !this.allowed.some(({ href }) => href === folder.href)));
    }
    return this.parse(await this.read(url, MAX_JSON_LENGTH));
  }

  /** The JSON file that a value names. */
  async followJson(place: Place, reference: string): Promise<JsonFile> {
    return this.parse(await this.follow(place.file.url, locator(place), reference));
  }

  followImage(place: Place, reference: string): Promise<SourceFile> {
    return this.follow(place.file.url, locator(place), reference, MAX_IMAGE_BYTES);
  }

  /** The file that `reference` names: through an alias, beside the file at `from`, or under the root. */
  async follow(from: URL, place: () => string, reference: string, maxBytes = MAX_JSON_LENGTH): Promise<SourceFile> {
    const quoted = JSON.stringify(reference.slice(0, 300));
    const alias = this.aliases.find(([prefix]) => reference.startsWith(prefix));
    const unknownAlias = !alias && /^@[^@/]+@/.exec(reference);
    if (unknownAlias)
      fail('not-found', `${place()}: cannot find ${quoted}; give ${unknownAlias[0]} a folder in aliases`);
    if (!from.pathname.startsWith('/') && !alias) fail('not-found', `${place()}: ${quoted} has no folder to be in`);

    // A reference is a file name, never a URL: `%`, `#` and `:` in it mean nothing.
    const steps = reference
      .slice(alias?.[0].length)
      .toWellFormed()
      .split(/[/\\]+/);
    const path = `./${steps.map(encodeURIComponent).join('/')}`;
    const candidates = (alias ? [alias[1]] : [from, this.rootFor(from)]).map((base) => new URL(path, base));
    const deny = (): never =>
      fail('access-denied', `${place()}: ${quoted} is outside the allowed folders; if you trust it, widen root`);
    const confine = (url: URL, folders = this.allowed): void => {
      if (!folders.some((folder) => isInside(url, folder))) deny();
    };
    confine(candidates[0]);
    for (const url of candidates.filter((url) => this.allowed.some((folder) => isInside(url, folder)))) {
      confine(await realUrl(url), [...this.allowed, ...(await Promise.all(this.allowed.map(realUrl)))]);
      try {
        return await this.read(url, maxBytes, (target) => (target.protocol === 'file:' ? deny() : confine(target)));
      } catch (error) {
        if (!(error instanceof HeddleError && error.code === 'not-found')) throw error;
      }
    }
    return fail('not-found', `${place()}: cannot find ${quoted}`);
  }

  private rootFor(url: URL): URL {
    if (this.root) return this.root;
    return url.protocol === 'file:' ? toFolderUrl('.') : new URL('/', url);
  }

  private read(url: URL, maxBytes: number, checkRedirect?: (url: URL) => void): Promise<SourceFile> {
    return remember(this.reads, url.href, async () => {
      if (this.options.files) return { url, ...(await this.options.files.read(url, maxBytes)) };
      const bytes = await readFile(url, { signal: this.options.signal, maxBytes, checkRedirect });
      return { url, name: displayName(url).replace(/["\n]/g, '?'), bytes };
    });
  }

  private parse(file: SourceFile): JsonFile {
    return intern(this.documents, file, () => ({
      ...parseJson(file.bytes, file.name, { uniqueKeys: true }),
      url: file.url,
    }));
  }
}

/** One result for each key. A failure is forgotten, so that a later call tries again. */
export function remember<Value>(
  cache: Map<string, Promise<Value>>,
  key: string,
  load: () => Promise<Value>,
): Promise<Value> {
  return intern(cache, key, () => {
    const promise = load();
    promise.catch(() => cache.delete(key));
    return promise;
  });
}
