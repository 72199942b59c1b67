import type { Pixels } from '../render/read-pixels.js';
import type { RhiOptions } from '../rhi/create-rhi.js';

/** For `replayCapture`. */
export interface ReplayOptions extends Pick<RhiOptions, 'device' | 'backend' | 'optionalFeatures' | 'onWarning'> {
  /** What errors call the file. Default `'the capture'`. */
  name?: string;
  /** The id of the image to return. Default: the swap chain, or else the last imported image that was written. */
  attachment?: string;
  /** A capture whose buffers and images take more is refused before any is made. Default 2 GiB. */
  maxBytes?: number;
  /** How long the GPU may take. Default 120,000. */
  timeoutMs?: number;
}

/**
 * Draws a captured frame again, on a runtime of its own, and returns its picture. Nothing in the file is run but its
 * WGSL. Any thread. It must be able to open a GPU.
 *
 * @example
 * ```ts
 * const { width, height, data } = await replayCapture(await readFile('bug.heddle'));
 * ```
 */
export async function replayCapture(file: Uint8Array, options: ReplayOptions = {}): Promise<Pixels> {
  return (await import('./draw-capture.js')).drawCapture(file, options);
}
