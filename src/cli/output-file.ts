import { randomBytes } from 'node:crypto';
import { constants, rmSync } from 'node:fs';
import { access, mkdir, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fail, messageOf } from '../shared/errors.js';
import { beforeEnding } from './interrupt.js';

const REASONS: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENAMETOOLONG: 'its name is too long',
  EPIPE: 'the reader has closed the pipe',
};

export interface Output {
  path: string;
  contents: Uint8Array | string;
}

/** Why a write failed, in plain words. */
export const reasonFor = (error: unknown): string =>
  REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    return fail('io-error', `cannot write ${path}: ${reasonFor(error)}`, error);
  }
}

/** The file to replace, with links followed. Undefined for a pipe or a device, which is written to and not replaced. */
async function targetOf(path: string): Promise<{ path: string; mode?: number } | undefined> {
  const status = await stat(path).catch((error) => (error.code === 'ENOENT' ? undefined : Promise.reject(error)));
  if (status?.isDirectory()) throw new Error(REASONS.EISDIR);
  if (status && !status.isFile()) return undefined;
  const target = status ? { path: await realpath(path), mode: status.mode } : { path };
  await access(dirname(target.path), constants.W_OK);
  return target;
}

export async function makeFolderFor(path: string): Promise<void> {
  await writing(path, () => mkdir(dirname(path), { recursive: true }));
}

/** Fails now, and not after the work is done, if `path` plainly cannot be written. */
export async function checkWritable(path: string): Promise<void> {
  await writing(path, () => targetOf(path));
}

/** Writes each file under another name, and renames them only when all are whole. A failure before that changes none. */
export async function writeOutputs(outputs: readonly Output[]): Promise<void> {
  const renames: { path: string; draft: string; target: string }[] = [];
  const removeDrafts = (): void => {
    for (const { draft } of renames) rmSync(draft, { force: true });
  };
  using _ = beforeEnding(removeDrafts);
  try {
    for (const { path, contents } of outputs) {
      await writing(path, async () => {
        const target = await targetOf(path);
        if (!target) return writeFile(path, contents);
        const draft = join(dirname(target.path), `.heddle-${randomBytes(6).toString('hex')}.tmp`);
        renames.push({ path, draft, target: target.path });
        await writeFile(draft, contents, { flag: 'wx', mode: target.mode });
      });
    }
    for (const { path, draft, target } of renames) await writing(path, () => rename(draft, target));
  } finally {
    removeDrafts();
  }
}
