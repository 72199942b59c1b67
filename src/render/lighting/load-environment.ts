import { displayName, readFile, toUrl } from '#host/shared/files';
import { checkOptions } from '../../shared/options.js';
import { createEnvironment, type Environment } from './environment.js';
import { parseRadiance } from './radiance-file.js';

/** How {@link loadEnvironment} reads a file. */
export interface LoadEnvironmentOptions {
  signal?: AbortSignal;
  /** In bytes. */
  onProgress?: (loaded: number, total: number | undefined) => void;
}

/** Enough for the largest picture that is accepted, uncompressed. */
const MOST_BYTES = 160 * 2 ** 20;

/**
 * Reads a Radiance `.hdr` panorama from a path, a URL or bytes, and prefilters it. Any thread.
 *
 * @example
 * ```ts
 * scene.environment = await loadEnvironment('courtyard.hdr');
 * ```
 */
export async function loadEnvironment(
  source: string | URL | Uint8Array | ArrayBuffer,
  options: LoadEnvironmentOptions = {},
): Promise<Environment> {
  checkOptions('loadEnvironment', options, { signal: 0, onProgress: 0 });
  if (source instanceof ArrayBuffer) return loadEnvironment(new Uint8Array(source));
  if (source instanceof Uint8Array) return createEnvironment(parseRadiance(source, 'the environment'));
  const bytes = await readFile(source, { ...options, maxBytes: MOST_BYTES });
  return createEnvironment(parseRadiance(bytes, displayName(toUrl(source))));
}
