import { statSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { displayName, failOnFile } from '../../shared/files-node.js';
import { type FileRange, fetchRange, looksLikeFile } from './fetch-range.js';

export const isFile = (url: URL): boolean =>
  url.protocol === 'file:' ? !statSync(url, { throwIfNoEntry: false })?.isDirectory() : looksLikeFile(url);

/** The bytes of a file from `start` up to `end`, or fewer at its end, in `scratch` or a buffer of their own. */
export async function readRange(url: URL, start: number, end: number, scratch?: ArrayBuffer): Promise<FileRange> {
  if (url.protocol !== 'file:') return fetchRange(url, start, end);
  let file: FileHandle | undefined;
  try {
    file = await open(url);
    const length = Math.max(Math.min(end, (await file.stat()).size) - start, 0);
    const bytes = new Uint8Array(scratch ?? Buffer.allocUnsafeSlow(length).buffer, 0, length);
    for (let done = 0; done < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, done, Math.min(bytes.length - done, 2 ** 30), start + done);
      if (bytesRead === 0) throw new Error('it was cut short');
      done += bytesRead;
    }
    return { bytes, isWhole: false };
  } catch (error) {
    return failOnFile(`read ${displayName(url)}`, error);
  } finally {
    await file?.close();
  }
}
