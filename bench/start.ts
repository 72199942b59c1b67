// The scene `start`: the wall time from nothing to a PNG of the fox on the disk.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BENCH, cacheOf, FOX } from './bundle.js';
import { runNode } from './hosts/node.js';
import type { Samples, Setup } from './trial.js';

/** What a peer's module gives from its export `draw(size)`. */
export interface Portrait {
  dataUrl: string;
  triangles: number;
}

const SIZE = 512;
/** What three.js also has off. Both take four samples a pixel. */
const LIKE_THE_PEERS = ['--no-shadows', '--environment', 'none', '--tone-mapping', 'none'];
/** A PNG of this size with nothing in it is smaller. */
const LEAST_BYTES = 12_000;

/** Makes `dist`, as a user would install it. */
export async function buildPackage(): Promise<void> {
  await runNode([join(BENCH, '../scripts/build.mjs')], new AbortController().signal);
}

/** Ours is timed until its process has ended. A peer is not charged for starting Node, nor for closing its browser. */
export async function runStart({ host, mode, module }: Setup, signal: AbortSignal): Promise<Samples> {
  const [output, statistics] = ['png', 'json'].map((extension) => join(cacheOf(host), `start-${mode}.${extension}`));
  rmSync(output, { force: true });
  const chromium = host === 'chromium' && (await import('./hosts/chromium.js'));
  const start = performance.now();
  const finish = (triangles: number): Samples => {
    const ms = performance.now() - start;
    if (readFileSync(output).length < LEAST_BYTES) throw new Error(`${output} is blank`);
    return { frameMs: [ms], gpuIdleMs: [ms], triangles };
  };
  if (chromium) {
    return chromium.callInChromium(
      { module, name: 'draw', argument: SIZE },
      signal,
      ({ dataUrl, triangles }: Portrait) => {
        writeFileSync(output, dataUrl.split(',')[1], 'base64');
        return finish(triangles);
      },
    );
  }
  const flags = ['-o', output, '--size', `${SIZE}x${SIZE}`, '--stats', statistics];
  if (mode !== 'defaults') flags.push(...LIKE_THE_PEERS);
  await runNode([join(BENCH, '../dist/node/bin.js'), 'render', FOX, ...flags], signal);
  return finish(JSON.parse(readFileSync(statistics, 'utf8')).triangles);
}
