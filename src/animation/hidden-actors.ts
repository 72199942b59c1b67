import { Flag } from '../render/scene/jobs/columns.js';
import type { ObjectStore } from '../render/scene/object-store.js';
import { intern } from '../shared/identities.js';
import type { SceneActor } from './scene-actor.js';

/**
 * The actors whose pose nothing can show, and so need not be worked out. To show one again, someone must edit an object
 * between one of its meshes and the ancestor that hides it. `onEdit` then hears of it, before any getter could.
 */
export class HiddenActors {
  private readonly rowsOf = new Map<SceneActor, readonly number[]>();
  private readonly actorsAt = new Map<number, Set<SceneActor>>();

  constructor(
    private readonly store: ObjectStore,
    onEdit: (actor: SceneActor) => void,
  ) {
    store.onRowWritten = (row) => {
      const actors = this.actorsAt.get(row);
      if (actors) for (const actor of actors) onEdit(actor);
    };
  }

  /** Whether it is hidden. If so, it is watched until `forget`. */
  holds(actor: SceneActor): boolean {
    const { states, flags, parents } = this.store.columns;
    // The state is the last frame's, so it is only a hint.
    if (actor.meshRow < 0 || states[actor.meshRow] & Flag.visible) return false;
    if (this.rowsOf.has(actor)) return true;
    const rows: number[] = [];
    for (const { index } of actor.meshes.keys()) {
      let row = index;
      for (; row >= 0 && flags[row] & Flag.visible; row = parents[row]) rows.push(row);
      if (row < 0) return false;
      rows.push(row);
    }
    this.rowsOf.set(actor, rows);
    for (const row of rows) intern(this.actorsAt, row, () => new Set()).add(actor);
    return true;
  }

  forget(actor: SceneActor): void {
    for (const row of this.rowsOf.get(actor) ?? []) {
      const actors = this.actorsAt.get(row);
      if (actors?.delete(actor) && actors.size === 0) this.actorsAt.delete(row);
    }
    this.rowsOf.delete(actor);
  }
}
