import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, type Stats, statSync } from 'node:fs';

/** What stands for the hash of a file that cannot be read. */
export const MISSING = 'missing';

/** A file's size, its times of modification and of change, and the hash that it had then. */
export type Stamp = [size: number, mtime: number, ctime: number, hash: string];

const shorten = (digest: string): string => digest.slice(0, 22);

export const hashOf = (data: string | Uint8Array): string =>
  shorten(createHash('sha256').update(data).digest('base64url'));

let chunk: Uint8Array | undefined;

export function hashFile(path: string): string {
  chunk ??= new Uint8Array(1 << 20);
  const hash = createHash('sha256');
  const file = openSync(path, 'r');
  try {
    for (let length = readSync(file, chunk); length > 0; length = readSync(file, chunk)) {
      hash.update(chunk.subarray(0, length));
    }
  } finally {
    closeSync(file);
  }
  return shorten(hash.digest('base64url'));
}

/** A file may change again within one tick of its disk's clock, which on some is two seconds, and keep its times. */
const isSettled = ({ ctimeMs }: Stats): boolean => Math.abs(Date.now() - ctimeMs) > (ctimeMs % 10 === 0 ? 2000 : 20);

/** The hashes of files as one build sees them. A file is read only if its size or times have changed since the last. */
export class FileHashes {
  /** Those of the files that this build asked about. */
  readonly stamps = new Map<string, Stamp>();
  hasChanged = false;
  private readonly seen = new Map<string, string>();

  constructor(
    private readonly earlier: ReadonlyMap<string, Stamp>,
    private readonly onRead: () => void,
  ) {}

  of(path: string): string {
    const hash = this.seen.get(path) ?? this.look(path);
    this.seen.set(path, hash);
    return hash;
  }

  /** Notes a file that was just put in the cache. */
  set(path: string, hash: string): void {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    this.stamps.set(path, [size, mtimeMs, ctimeMs, hash]);
    this.seen.set(path, hash);
    this.hasChanged = true;
  }

  /** Has the next call look at the disk again. */
  forget(path: string): void {
    this.seen.delete(path);
  }

  private look(path: string): string {
    try {
      const status = statSync(path, { throwIfNoEntry: false });
      if (!status?.isFile()) return MISSING;
      const { size, mtimeMs, ctimeMs } = status;
      const stamp = this.earlier.get(path);
      if (stamp && stamp[0] === size && stamp[1] === mtimeMs && stamp[2] === ctimeMs) {
        this.stamps.set(path, stamp);
        return stamp[3];
      }
      const isTrusted = isSettled(status);
      const hash = hashFile(path);
      if (isTrusted) this.stamps.set(path, [size, mtimeMs, ctimeMs, hash]);
      this.hasChanged = true;
      this.onRead();
      return hash;
    } catch {
      // The job that needs the file will say what is wrong with it.
      return MISSING;
    }
  }
}
