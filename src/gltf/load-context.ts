import { fail, HeddleError, messageOf, warnOnConsole } from '../shared/errors.js';
import type { GltfLimits, GltfOptions, GltfSource } from './gltf-options.js';

const DEFAULT_LIMITS: GltfLimits = {
  fileBytes: 2 ** 31 - 1,
  decodedBytes: 2 ** 30,
  objects: 2_000_000,
  materials: 100_000,
  depth: 1024,
  imageSize: 16_384,
  pixels: 2 ** 30,
};

const UNITS: Record<keyof GltfLimits, string> = {
  fileBytes: 'bytes of files',
  decodedBytes: 'bytes of decoded data',
  objects: 'objects',
  materials: 'materials',
  depth: 'levels of nodes',
  imageSize: 'pixels on a side',
  pixels: 'pixels in all',
};

const MOST_WARNINGS = 50;

/** Text from a file, made short and harmless for a one-line message on a terminal. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 120)}…` : text).replace(/\p{C}/gu, '?');
}

/** An entry of one of the file's lists, as messages call it: `mesh 3 "Wheel"`. */
export function label(kind: string, index: number, name?: string): string {
  return name ? `${kind} ${index} ${quote(name)}` : `${kind} ${index}`;
}

/** The entry that `owner` refers to. */
export function at<T>(list: readonly T[], index: number, kind: string, owner: string): T {
  return list[index] ?? fail('invalid-file', `${owner} refers to ${kind} ${index}, but there are only ${list.length}`);
}

function nameOf(source: GltfSource): string {
  if (typeof source !== 'string' && !(source instanceof URL)) return 'glTF data';
  const text = String(source);
  // A URL's query and user part often hold a secret, and messages end up in logs.
  if (/^https?:/i.test(text)) return text.replace(/[?#].*/s, '').replace(/\/\/[^/]*@/, '//');
  return text.startsWith('data:') ? 'glTF data' : text;
}

/** What the steps of one load share: its name, warnings, limits and signal. */
export class LoadContext {
  readonly name: string;
  readonly limits: GltfLimits;
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly warned = new Set<string>();
  private readonly spent = { fileBytes: 0, decodedBytes: 0, objects: 0, pixels: 0 };

  constructor(
    source: GltfSource,
    readonly options: GltfOptions,
  ) {
    this.name = options.name ?? nameOf(source);
    this.signal = this.controller.signal;
    this.limits = { ...DEFAULT_LIMITS };
    for (const [key, value] of Object.entries(options.limits ?? {})) {
      if (value === undefined) continue;
      if (!Object.hasOwn(UNITS, key) || typeof value !== 'number' || !(value >= 0)) {
        const names = Object.keys(UNITS).join(', ');
        fail('invalid-argument', `limits.${key} is ${value}; the limits are numbers, named ${names}`);
      }
      this.limits[key as keyof GltfLimits] = value;
    }
  }

  /** Runs the load. Its failure names the model, and stops the reads that are still under way. */
  async run<T>(load: () => Promise<T>): Promise<T> {
    const { signal } = this.options;
    let abort = (): void => {};
    const aborted = new Promise<never>((_, reject) => {
      abort = () => reject(new HeddleError('aborted', 'loading was aborted', { cause: signal?.reason }));
    });
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    try {
      return await (signal?.aborted ? aborted : Promise.race([aborted, load()]));
    } catch (error) {
      this.controller.abort();
      const [code, cause] = error instanceof HeddleError ? [error.code, error.cause] : ['invalid-file' as const, error];
      return fail(code, `${this.name}: ${messageOf(error)}`, cause);
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Says each thing once. */
  warn(message: string): void {
    if (this.warned.has(message) || this.warned.size > MOST_WARNINGS || this.signal.aborted) return;
    this.warned.add(message);
    const text = this.warned.size > MOST_WARNINGS ? 'further warnings are left out' : message;
    (this.options.onWarning ?? warnOnConsole)(`${this.name}: ${text}`);
  }

  /** Fails if `amount` is past a limit. */
  check(limit: keyof GltfLimits, amount: number, what: string): void {
    if (amount <= this.limits[limit]) return;
    fail('limit-exceeded', `${what} passes the limit of ${this.limits[limit]} ${UNITS[limit]} (limits.${limit})`);
  }

  /** Counts `amount` towards a limit. Call it before allocating. */
  spend(limit: 'fileBytes' | 'decodedBytes' | 'objects' | 'pixels', amount: number, what: string): void {
    this.spent[limit] += amount;
    this.check(limit, this.spent[limit], what);
  }

  /** Turns a fault of an image into a warning, if the caller asked for that. */
  forgiveImage(error: unknown): undefined {
    const forgivable = error instanceof HeddleError && ['not-found', 'invalid-file'].includes(error.code);
    if (this.options.brokenImages !== 'warn' || !forgivable) throw error;
    this.warn(`${error.message}; it is left out`);
  }
}
