import { fail } from '../../shared/errors.js';
import { checkVersion } from '../../shared/versions.js';

// Each of our binary files begins with four letters and then little-endian 32-bit words, of which the first is its version.

export interface FileKind {
  magic: string;
  version: number;
}

export function writeHeader({ magic, version }: FileKind, words: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(8 + 4 * words.length);
  const view = new DataView(bytes.buffer);
  new TextEncoder().encodeInto(magic, bytes);
  for (const [index, word] of [version, ...words].entries()) view.setUint32(4 + 4 * index, word, true);
  return bytes;
}

export const damaged = (name: string): never => fail('invalid-file', `${name} is damaged; build it again`);

/** The `count` words after the version. */
export function readHeader({ magic, version }: FileKind, bytes: Uint8Array, count: number, name: string): number[] {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== magic) {
    fail('invalid-file', `${name} is damaged, or was not built by Heddle: it does not begin with ${magic}`);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  // Before its length, which a newer header need not share.
  checkVersion(name, bytes.length < 8 ? damaged(name) : view.getUint32(4, true), version);
  if (bytes.length < 8 + 4 * count) damaged(name);
  return Array.from({ length: count }, (_, index) => view.getUint32(8 + 4 * index, true));
}
