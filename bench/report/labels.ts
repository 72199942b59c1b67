import type { Result } from '../results.js';

const NAMES: Record<string, string> = {
  heddle: 'Heddle',
  three: 'three.js',
  babylon: 'Babylon.js',
  'babylon-lite': 'Babylon Lite',
  playcanvas: 'PlayCanvas',
  floor: 'Floor',
  direct: 'Direct calls',
};

export const HOST_NAMES = { chromium: 'Chromium', node: 'Node' };

/** Such as "three.js, instanced" or "Heddle, 1 worker". */
export function labelOf({ contender, mode, workers }: Result): string {
  const hasWorkers = contender === 'heddle' || contender === 'floor';
  const parts = [NAMES[contender] ?? contender];
  if (!hasWorkers || mode !== 'plain') parts.push(mode);
  if (hasWorkers) parts.push(`${workers || 'no'} worker${workers === 1 ? '' : 's'}`);
  return parts.join(', ');
}

export const figureOf = (value: number): string => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
