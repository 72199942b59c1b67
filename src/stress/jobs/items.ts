// What the tester's jobs, its shaders and its model on the CPU agree on.

/** A part of an attachment has this many words, or a quarter of them in an image's second mip. */
export const PART_WORDS = 64;
export const IMAGE_SIDE = 8;

/** `scramble` in inputs.wgsl. The order of its arguments matters, so a chain of calls remembers the order of its links. */
export function scramble(a: number, b: number): number {
  const bits = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + b + 1;
  return (bits ^ (bits >>> 13)) >>> 0;
}

/** What an item carries. Its low six bits are where it writes: the items sweep the part, and neighbours overlap. */
export function itemWord(item: number, count: number, salt: number, words: number): number {
  const bits = scramble(scramble(salt, item), count);
  return ((bits >>> 8) << 6) | ((Math.floor((item * words) / count) + (bits & 3)) % words);
}

/** A software GPU takes seconds over 100,000 draws, so in a large scope most items record only a marker. */
export const isVisible = (item: number, count: number): boolean => item % Math.ceil(count / 500) === 0;

/** Which of a source's words a copied item reads. */
export const sourceWord = (word: number, words: number): number => (word >>> 6) % words;
