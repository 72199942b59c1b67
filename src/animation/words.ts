import type { Words } from './jobs/layout.js';

/** A block of zeroed words in memory of its own. */
export function createWords(count: number): Words {
  const f32 = new Float32Array(count);
  return { f32, i32: new Int32Array(f32.buffer) };
}
