import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import sharp from 'sharp';

export const examplePath = (path: string): string => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));

/** A picture's size, and the red, green and blue of any of its pixels. */
export async function decodePicture(source: string | Buffer) {
  const { data, info } = await sharp(source).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  return {
    width,
    height,
    at: (x: number, y: number) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)],
  };
}

/** Runs an example as a user would, to its own end, and returns what it printed and the picture that it wrote. */
export async function runExample(path: string) {
  const folder = await mkdtemp(join(tmpdir(), 'heddle-example-'));
  try {
    const output = join(folder, 'out.png');
    const printed = await promisify(execFile)(process.execPath, ['--import', 'tsx', examplePath(path), output]);
    return { ...printed, picture: await decodePicture(output) };
  } finally {
    await rm(folder, { recursive: true });
  }
}
