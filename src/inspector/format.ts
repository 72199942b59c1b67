import type { AttachmentDump } from '../main/dump.js';

export const formatCount = (count: number): string =>
  count >= 1e6 ? `${(count / 1e6).toFixed(2)} M` : count.toLocaleString('en-US');

export const formatMs = (ms: number): string => `${ms.toFixed(ms >= 100 ? 0 : ms >= 10 ? 1 : 2)} ms`;

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 3);
  const value = bytes / 1024 ** power;
  return `${value.toFixed(power === 0 || value >= 100 ? 0 : 1)} ${['B', 'KiB', 'MiB', 'GiB'][power]}`;
}

/** Keeps the end, where ids such as `Root.Bloom.Down1` differ. */
export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  const end = text.slice(1 - length);
  return `…${end.slice(end.search(/\.[^.]/) + 1)}`;
}

export function formatShape({ image, buffer }: Pick<AttachmentDump, 'buffer'> & { image?: ShapeToShow }): string {
  if (!image) return `buffer, ${formatBytes(buffer?.size ?? 0)}`;
  const { width, height, depth, arraySize, format, mipLevels, sampleCount } = image;
  const size = [width, height, ...(depth * arraySize > 1 ? [depth * arraySize] : [])].join('×');
  return `${size} ${format}${mipLevels > 1 ? `, ${mipLevels} mips` : ''}${sampleCount > 1 ? `, ${sampleCount} samples` : ''}`;
}

type ShapeToShow = Omit<NonNullable<AttachmentDump['image']>, 'usage' | 'dimension' | 'isCubemap'>;

/** Drops the dotted start that most ids of a pass tree share. */
export function prefixRemover(ids: readonly string[]): (id: string) => string {
  const dotted = ids.filter((id) => id.includes('.'));
  let prefix = dotted.length > 1 ? dotted[0].slice(0, dotted[0].lastIndexOf('.') + 1) : '';
  for (const id of dotted) while (!id.startsWith(prefix)) prefix = prefix.replace(/[^.]*\.$/, '');
  return (id) => (id.startsWith(prefix) && id.length > prefix.length ? id.slice(prefix.length) : id);
}
