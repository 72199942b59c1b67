import { rounded } from './results.js';

/** How two pictures compare. Engines shade a little differently, so only coverage is held closely. */
export interface Likeness {
  /** Pixels that both cover, over those that either does. */
  overlap: number;
  /** The mean difference of a channel where both cover, from 0 to 1. */
  colorDifference: number;
  isSame: boolean;
}

const MOST_COLOR_DIFFERENCE = 0.1;

/** Of two RGBA pictures with a transparent background. */
export function comparePictures(a: ArrayLike<number>, b: ArrayLike<number>, leastOverlap: number): Likeness {
  let [both, either, difference] = [0, 0, 0];
  for (let at = 0; at < a.length; at += 4) {
    const covering = Number(a[at + 3] > 127) + Number(b[at + 3] > 127);
    if (covering > 0) either++;
    if (covering < 2) continue;
    both++;
    for (let channel = at; channel < at + 3; channel++) difference += Math.abs(a[channel] - b[channel]) / (3 * 255);
  }
  const overlap = either > 0 ? rounded(both / either) : 1;
  const colorDifference = both > 0 ? rounded(difference / both) : 0;
  return { overlap, colorDifference, isSame: overlap >= leastOverlap && colorDifference <= MOST_COLOR_DIFFERENCE };
}

/**
 * Compares each row's picture with the first of its scene. Rows that draw something else on purpose are left out:
 * ours with its defaults, the sizes of `scale`, and `city-live`, whose edits depend on how many frames were timed.
 */
export function compareAll(
  rows: readonly { scene: string; mode: string; picture?: number[] }[],
): (Likeness | undefined)[] {
  const comparable = rows.filter(
    ({ scene, mode, picture }) => picture && mode !== 'defaults' && !['scale', 'city-live'].includes(scene),
  );
  return rows.map((row) => {
    const [first, second] = comparable.filter(({ scene }) => scene === row.scene);
    if (!second || !comparable.includes(row)) return undefined;
    // Baked motions share one phase, so their legs are not in the same places.
    return comparePictures(
      first.picture as number[],
      row.picture as number[],
      row.mode === 'baked-textures' ? 0.5 : 0.9,
    );
  });
}
