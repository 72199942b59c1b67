import { createRenderer, type Renderer } from '../../render/renderer.js';
import { printWarning } from '../terminal.js';
import type { PictureFlags } from './picture-flags.js';

/** A renderer as the command needs it: with the demos' jobs, and failing rather than giving a blank picture. */
export function startRenderer(
  { workers, policy, settings }: Pick<PictureFlags, 'workers' | 'policy' | 'settings'>,
  capture = false,
): Promise<Renderer> {
  const worker = new URL('./cli-worker.js', import.meta.url);
  const fixed = { worker, width: 1, height: 1, capture, onWarning: printWarning };
  return createRenderer({ workers, policy, checkGpuErrors: true, ...settings, ...fixed });
}
