import { createRenderer, type Renderer, type RendererOptions } from '../../render/renderer.js';
import { printWarning } from '../terminal.js';

/** A renderer as the command needs it: with the demos' jobs, and failing rather than giving a blank picture. */
export function startRenderer(options: RendererOptions): Promise<Renderer> {
  const worker = new URL('./cli-worker.js', import.meta.url);
  return createRenderer({ worker, width: 1, height: 1, checkGpuErrors: true, onWarning: printWarning, ...options });
}
