import type { RuntimeOptions } from 'heddle/graph';
import type { Setup } from '../trial.js';

/** In Node the null back end validates every call and draws nothing. */
export const backendOf = ({ host }: Setup): RuntimeOptions['backend'] => (host === 'node' ? 'null' : 'auto');

export function runtimeOptions(setup: Setup): RuntimeOptions {
  return { workers: setup.workers, worker: new URL('./heddle-worker.js', import.meta.url), backend: backendOf(setup) };
}
