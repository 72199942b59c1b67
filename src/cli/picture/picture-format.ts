import { extname } from 'node:path';
import { LONGEST_SIDES, type PictureFormat } from '../../render/picture/encode-picture.js';
import type { PictureFlags } from './picture-flags.js';

const FORMATS: Record<string, PictureFormat> = { '.png': 'png', '.jpg': 'jpeg', '.jpeg': 'jpeg', '.webp': 'webp' };

/** The format that a file name asks for. */
export function formatOf(path: string): PictureFormat | undefined {
  return FORMATS[extname(path).toLowerCase()];
}

/** Why the picture cannot be written to a file of that name, if it cannot. */
export function formatProblem(path: string, { background, size }: PictureFlags): string | undefined {
  const format = formatOf(path);
  if (!format) return `--output ${path} must end in .png, .jpg, .jpeg or .webp`;
  if (format === 'jpeg' && background === 'transparent') return '--background transparent needs PNG or WebP';
  if (Math.max(...size) > LONGEST_SIDES[format])
    return `--size: ${format} holds at most ${LONGEST_SIDES[format]} pixels a side`;
}
