import { fileExists } from '#host/gltf/host';
import { displayName, readFile, realUrl, toUrl } from '#host/shared/files';
import { fail, HeddleError } from '../../shared/errors.js';
import type { ReadOptions } from '../../shared/fetch-file.js';
import { decodeUri, isInside, toFolderUrl } from '../../shared/folders.js';
import type { GltfSource } from '../gltf-options.js';
import { type LoadContext, quote } from '../load-context.js';

/** Reads at once. A model may name thousands of files, and a process may open only so many. */
const LANES = 8;

/** What a URI may mean. Exporters write names raw or escaped, with either slash, in either Unicode form. */
function candidatesFor(uri: string, folder: URL | undefined): URL[] {
  const path = uri.replaceAll('\\', '/');
  if (folder?.protocol !== 'file:' || /^[a-z][a-z\d+.-]*:/i.test(path)) return [new URL(path, folder)];
  const names = [decodeUri(path), path].flatMap((name) => [name, name.normalize('NFC'), name.normalize('NFD')]);
  return [...new Set(names)].map((name) => new URL(name.split('/').map(encodeURIComponent).join('/'), folder));
}

function decodeDataUri(uri: string, what: string): Uint8Array {
  const comma = uri.indexOf(',');
  try {
    const body = uri.slice(comma + 1).replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    const text = /;base64$/i.test(uri.slice(0, comma)) ? atob(body) : body;
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  } catch (cause) {
    return fail('invalid-file', `the data URI of ${what} is not valid base64`, cause);
  }
}

/** Reads a model and the files that it names, which must lie in its folder or in one that the caller allows. */
export class ModelFiles {
  /** The URLs of the named files that were read. */
  readonly urls: string[] = [];
  private readonly allowed: URL[];
  private readonly reads = new Map<string, Promise<Uint8Array>>();
  private readonly lanes: Promise<unknown>[] = [];
  private readonly progress = { loaded: 0, total: 0 };
  private folder: URL | undefined;

  constructor(private readonly context: LoadContext) {
    const { allow = [], folder } = context.options;
    this.allowed = allow.map(toFolderUrl);
    this.folder = folder === undefined ? undefined : toFolderUrl(folder);
  }

  async readModel(source: GltfSource): Promise<Uint8Array> {
    if (ArrayBuffer.isView(source) || source instanceof ArrayBuffer) {
      const view = ArrayBuffer.isView(source) ? source : new Uint8Array(source);
      this.advance(view.byteLength, view.byteLength);
      return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
    }
    if (typeof source !== 'string' && !(source instanceof URL)) {
      fail('invalid-argument', 'the source must be a path, a URL, an ArrayBuffer or a view of one');
    }
    const url = toUrl(source);
    // data: and blob: URLs lie in no folder.
    if (url.pathname.startsWith('/')) this.folder ??= new URL('.', url);
    return this.fetch(url, 'the file');
  }

  /** The bytes at a URI that `owner`, a buffer or an image, gives. */
  async read(uri: string, owner: string): Promise<Uint8Array> {
    if (/^data:/i.test(uri)) return decodeDataUri(uri, owner);
    let read = this.reads.get(uri);
    if (!read) {
      const lane = this.reads.size % LANES;
      const start = (): Promise<Uint8Array> => this.readNamed(uri, `${quote(uri)} (${owner})`);
      read = this.lanes[lane]?.then(start, start) ?? start();
      this.lanes[lane] = read;
      this.reads.set(uri, read);
    }
    return read;
  }

  private advance(loaded: number, total: number): void {
    this.context.spend('fileBytes', total, 'the model');
    this.progress.loaded += loaded;
    this.progress.total += total;
    if (!this.context.signal.aborted) this.context.options.onProgress?.({ ...this.progress });
  }

  private async fetch(url: URL, what: string, options?: ReadOptions): Promise<Uint8Array> {
    const { signal, limits } = this.context;
    let [loaded, total] = [0, 0];
    const onProgress = (nowLoaded: number, declared: number): void => {
      const nowTotal = Math.max(total, declared, nowLoaded);
      this.advance(nowLoaded - loaded, nowTotal - total);
      [loaded, total] = [nowLoaded, nowTotal];
    };
    try {
      return await readFile(url, { ...options, signal, onProgress, maxBytes: limits.fileBytes });
    } catch (error) {
      if (!(error instanceof HeddleError)) throw error;
      // The file is called what the model calls it. That is shorter, and tells nothing of this machine's folders.
      return fail(
        error.code,
        error.message.replace(displayName(url), () => what),
        error.cause,
      );
    }
  }

  private async readNamed(uri: string, what: string): Promise<Uint8Array> {
    this.context.signal.throwIfAborted();
    const supplied = await this.context.options.readResource?.(decodeUri(uri));
    if (supplied) {
      this.advance(supplied.length, supplied.length);
      return supplied;
    }
    let candidates: URL[];
    try {
      candidates = candidatesFor(uri, this.folder);
    } catch (cause) {
      if (this.folder) fail('invalid-file', `${what} is not a valid URI`, cause);
      return fail('not-found', `${what} is a separate file; say where it is with the option folder or readResource`);
    }
    const folders = this.folder ? [this.folder, ...this.allowed] : this.allowed;
    const confine = (url: URL, within: URL[], how: string): void => {
      if (within.some((folder) => isInside(url, folder))) return;
      fail('access-denied', `${what} ${how} outside the model's folder; if you trust it, allow that place`);
    };
    // Checked before the disk is touched, so that the error tells nothing of what exists outside.
    const [first] = candidates;
    confine(first, folders, 'is');
    if (first.protocol !== 'file:') {
      this.urls.push(first.href);
      const remote = folders.filter(({ protocol }) => protocol !== 'file:');
      return this.fetch(first, what, { checkRedirect: (url) => confine(url, remote, 'is redirected') });
    }
    for (const url of candidates) {
      if (!folders.some((folder) => isInside(url, folder)) || !(await fileExists(url))) continue;
      const real = await realUrl(url);
      confine(real, await Promise.all(folders.map(realUrl)), 'is a link that leads');
      this.urls.push(url.href);
      return this.fetch(real, what);
    }
    return fail('not-found', `cannot read ${what}: there is no such file`);
  }
}
