import { fail } from '../../shared/errors.js';

export const MAX_DRAW_LIST_TAGS = 64;

/** The names of a scene's draw lists, as numbers from 0 to 63. Case matters. Main thread only. */
export class DrawListTags {
  private readonly names: (string | undefined)[] = [];
  private readonly counts: number[] = [];

  /** Counts a user of a name, and returns its tag. */
  acquireTag(name: string): number {
    if (typeof name !== 'string' || name === '') fail('invalid-argument', 'a draw list needs a name that is not empty');
    const unused = this.names.indexOf(undefined);
    const tag = this.findTag(name) ?? (unused >= 0 ? unused : this.names.length);
    if (tag >= MAX_DRAW_LIST_TAGS) {
      fail('limit-exceeded', `cannot add the draw list "${name}": a scene has at most ${MAX_DRAW_LIST_TAGS}`);
    }
    this.names[tag] = name;
    this.counts[tag] = (this.counts[tag] ?? 0) + 1;
    return tag;
  }

  releaseTag(tag: number): void {
    if (!this.counts[tag]) fail('invalid-operation', `the draw list tag ${tag} was released more often than acquired`);
    if (--this.counts[tag] === 0) this.names[tag] = undefined;
  }

  findTag(name: string): number | undefined {
    const tag = this.names.indexOf(name);
    return tag < 0 ? undefined : tag;
  }

  nameOf(tag: number): string | undefined {
    return this.names[tag];
  }
}
