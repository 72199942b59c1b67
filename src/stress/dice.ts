import { createRandom } from '../demos/random.js';

/** Choices that follow from a seed alone. */
export class Dice {
  readonly fraction: () => number;

  constructor(seed: number) {
    this.fraction = createRandom(seed);
  }

  /** A whole number from 0 up to, but without, `end`. */
  below(end: number): number {
    return Math.floor(this.fraction() * end);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Choice>(choices: readonly Choice[]): Choice {
    return choices[this.below(choices.length)];
  }

  /** From 0 to `most`, with each number of digits about as likely. */
  upTo(most: number): number {
    return Math.floor((most + 2) ** this.fraction()) - 1;
  }
}
