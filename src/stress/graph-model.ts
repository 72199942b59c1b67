import {
  type GraphScope,
  type GraphStep,
  isImage,
  keyOf,
  LEDGER,
  type Part,
  PICTURE,
  partCount,
  scopesOf,
  wordsIn,
} from './graph-case.js';
import { isVisible, itemWord, PART_WORDS, scramble, sourceWord } from './jobs/items.js';

/** What a run leaves, by name, in words. */
export type Results = Map<string, Uint32Array>;

export const CLEAR_WORD = 77;
export const RESULT_PARTS: readonly Part[] = [
  { id: LEDGER, part: 0 },
  { id: LEDGER, part: 1 },
  { id: PICTURE, part: 0 },
];

/** A plain run is as slow as the one under test, so it stops here. The frames after are checked by this model alone. */
export const PLAIN_FRAMES = 10;

export const isCheckpoint = (done: number, frames: number): boolean => done === frames || done === PLAIN_FRAMES;
export const resultName = (part: Part, done: number): string => `${keyOf(part)} after ${done} frames`;

/** Runs scopes on the CPU, one item after another. It shares no code with the frame graph. */
class Model {
  private readonly parts: Results = new Map();
  private readonly depth = new Uint8Array(PART_WORDS);

  wordsOf(part: Part): Uint32Array {
    const words = this.parts.get(keyOf(part)) ?? new Uint32Array(wordsIn(part));
    this.parts.set(keyOf(part), words);
    return words;
  }

  frame(scopes: readonly GraphScope[], tick: number): void {
    for (const scope of scopes) this[scope.kind](scope, tick);
    for (const kind of ['buffer', 'image']) {
      const id = `${kind} current`;
      if (!scopes.some(({ target }) => target.id === id)) continue;
      for (let part = 0; part < partCount(id); part++) {
        this.parts.set(keyOf({ id: `${kind} previous`, part }), this.wordsOf({ id, part }));
      }
    }
    for (const key of this.parts.keys()) if (/transient|current/.test(key)) this.parts.delete(key);
  }

  private render(scope: GraphScope, tick: number): void {
    const target = this.wordsOf(scope.target);
    const input = this.inputOf(scope);
    if (scope.clears) target.fill(CLEAR_WORD);
    if (scope.hasDepth && scope.clearsDepth) this.depth.fill(0);
    for (let item = 0; item < scope.items; item++) {
      if (!isVisible(item, scope.items)) continue;
      const word = itemWord(item, scope.items, scope.salt, target.length);
      const pixel = word % PART_WORDS;
      if (scope.hasDepth) {
        if (((word >> 6) & 3) < this.depth[pixel]) continue;
        this.depth[pixel] = (word >> 6) & 3;
      }
      target[pixel] = scramble(word + tick, input[pixel]);
    }
  }

  private compute(scope: GraphScope, tick: number): void {
    const target = this.wordsOf(scope.target);
    const input = this.inputOf(scope);
    for (let item = 0; item < scope.items; item++) {
      const word = itemWord(item, scope.items, scope.salt, PART_WORDS) + tick;
      for (let at = 0; at < PART_WORDS; at++) target[at] = scramble(scramble(target[at], word), input[at]);
    }
  }

  private copy(scope: GraphScope): void {
    const target = this.wordsOf(scope.target);
    const source = this.wordsOf(scope.sources[0]);
    for (let item = 0; item < scope.items; item++) {
      const word = itemWord(item, scope.items, scope.salt, target.length);
      target[word % PART_WORDS] = source[sourceWord(word, source.length)];
    }
  }

  private inputOf({ sources }: GraphScope): Uint32Array {
    const [words, texels] = [false, true].map((wantsImage) => {
      const part = sources.find(({ id }) => isImage(id) === wantsImage);
      return part ? this.wordsOf(part) : new Uint32Array(PART_WORDS);
    });
    return words.map((word, at) => scramble(word, texels[at % texels.length]));
  }
}

/** What the imports must hold at each checkpoint. */
export function computeGraph(steps: readonly GraphStep[], frames: number): Results {
  const model = new Model();
  const results: Results = new Map();
  for (let frame = 0; frame < frames; frame++) {
    model.frame(scopesOf(steps, frame), frame);
    if (!isCheckpoint(frame + 1, frames)) continue;
    for (const part of RESULT_PARTS) results.set(resultName(part, frame + 1), model.wordsOf(part).slice());
  }
  return results;
}
