import { fail } from '../../shared/errors.js';
import { Pass } from './pass.js';
import type { PassOptions } from './pass-options.js';

export const MAX_PASS_DEPTH = 32;
const MAX_CHILDREN = 1024;

/** What a {@link ParentPass} is made from. */
export interface ParentPassOptions extends PassOptions {
  children?: readonly Pass[];
}

/** Where a new child goes, by a sibling's name. Default: last. */
export type ChildPlace = { before: string } | { after: string };

const levelsOf = (pass: Pass): number => 1 + Math.max(0, ...pass.children.map(levelsOf));

/** A pass that only holds others, which run in their order. Main thread only. */
export class ParentPass extends Pass {
  private list: readonly Pass[] = [];

  constructor(options: ParentPassOptions) {
    super(options);
    try {
      for (const child of options.children ?? []) this.addChild(child);
    } catch (error) {
      for (const child of this.list) child.passOwner = undefined;
      throw error;
    }
  }

  override get children(): readonly Pass[] {
    return this.list;
  }

  /** Adds a pass that is in no tree, and returns it. */
  addChild<Child extends Pass>(child: Child, place?: ChildPlace): Child {
    if (!(child instanceof Pass)) fail('invalid-argument', `a child of pass "${this.path}" must be a Pass`);
    const refusal = `cannot add "${child.name}" to pass "${this.path}"`;
    if (child.passOwner) fail('invalid-operation', `${refusal}: it is "${child.path}" already; remove it there first`);
    if (this.list.some(({ name }) => name === child.name)) fail('invalid-argument', `${refusal}: that name is taken`);
    let levels = levelsOf(child);
    for (let ancestor: Pass | undefined = this; ancestor; ancestor = ancestor.parent, levels++) {
      if (ancestor === child) fail('invalid-argument', `${refusal}: it would be its own descendant`);
    }
    if (levels > MAX_PASS_DEPTH || this.list.length >= MAX_CHILDREN) {
      fail(
        'limit-exceeded',
        `${refusal}: a tree has at most ${MAX_PASS_DEPTH} levels, and a pass ${MAX_CHILDREN} children`,
      );
    }
    let index = this.list.length;
    if (place) {
      const sibling = 'before' in place ? place.before : place.after;
      index = this.list.findIndex(({ name }) => name === sibling);
      if (index < 0) fail('not-found', `${refusal}: it has no child "${sibling}"`);
      if (!('before' in place)) index++;
    }
    this.list = this.list.toSpliced(index, 0, child);
    child.passOwner = this;
    this.pipeline?.invalidate();
    return child;
  }

  /** The child can then be added anywhere. What it holds on the GPU is freed in the next frame. */
  removeChild(child: Pass): void {
    if (child?.passOwner !== this) fail('not-found', `pass "${this.path}" has no such child as "${child?.name}"`);
    this.list = this.list.filter((other) => other !== child);
    child.passOwner = undefined;
    this.pipeline?.invalidate();
  }

  /** A descendant, by the names that lead to it, joined by dots. */
  findPass(path: string): Pass | undefined {
    let pass: Pass | undefined = this;
    for (const name of path.split('.')) pass = pass?.children.find((child) => child.name === name);
    return pass;
  }

  /** @internal */
  override emitScope(): void {}
}
