import { fail } from '../../shared/errors.js';
import type { App, EntityOptions } from '../app.js';
import { TransformComponent } from '../components/transform.js';
import { activationOrder } from '../entities/activation-order.js';
import { type Entity, MAX_COMPONENTS } from '../entities/entity.js';
import { within } from '../within.js';
import { mapReferences, type PrefabData, placeOf, ROOT } from './prefab-data.js';

/** The entities of one spawn. Main thread. */
export class Spawn {
  /** @internal */
  constructor(private readonly byName: ReadonlyMap<string, Entity>) {}

  /** Holds the others. Move it to move them all. */
  get root(): Entity {
    return this.find(ROOT);
  }

  /** The root first, and parents before their children. */
  get entities(): Entity[] {
    return [...this.byName.values()];
  }

  /** By its name in the prefab, such as `left/bulb` for one in a nested prefab. */
  find(name: string): Entity {
    return this.byName.get(name) ?? fail('not-found', `the spawn has no entity "${name}"`);
  }

  /** Deactivates its entities, the last first, and then destroys them, wherever they have been moved. */
  despawn(): void {
    const { entities } = this;
    for (const entity of entities.toReversed()) entity.deactivate();
    for (const entity of entities) entity.destroy();
  }
}

/** A prefab with all that it names loaded, so that spawning need not wait. Made by `app.loadPrefab`. Main thread. */
export class Spawnable {
  /** @internal */
  constructor(
    private readonly app: App,
    private readonly data: PrefabData,
    private readonly assets: ReadonlyMap<string, unknown>,
  ) {
    for (const { name, file, components } of data.entities) {
      if (components.length >= MAX_COMPONENTS)
        fail('limit-exceeded', `${placeOf(name, file)} has over ${MAX_COMPONENTS} components`);
      const types = components.map(({ type, file }) =>
        within(placeOf(name, file), () => app.componentTypes.resolve(type)),
      );
      const all = [TransformComponent, ...types].map(({ descriptor }, id) => ({ descriptor, id }));
      within(placeOf(name, file), () => activationOrder(all));
    }
  }

  /**
   * Makes its entities, with new ids and with their references pointing at each other, and activates them, parents
   * first. `options` are those of the root. If one of them fails, none is left.
   */
  spawn(options: EntityOptions = {}): Spawn {
    const { app, data, assets } = this;
    const byName = new Map([[ROOT, app.addEntity({ name: data.file, ...options }, undefined)]]);
    const spawn = new Spawn(byName);
    const named = (name: string): Entity => byName.get(name) as Entity;
    try {
      for (const entity of data.entities) {
        const create = (): Entity => app.addEntity({ ...entity, parent: named(entity.parent) }, entity.file);
        byName.set(entity.name, within(placeOf(entity.name, entity.file), create));
      }
      for (const { name, components } of data.entities) {
        for (const { type, file, properties } of components) {
          const values = mapReferences(properties, (kind, target) =>
            kind === '$entity' ? named(target) : assets.get(target),
          );
          within(placeOf(name, file), () => named(name).addComponent(type, values));
        }
      }
      for (const entity of byName.values()) entity.init();
      named(ROOT).activate();
      for (const { name, active = true } of data.entities)
        if (active && named(name).state === 'inactive') named(name).activate();
    } catch (error) {
      spawn.despawn();
      throw error;
    }
    return spawn;
  }
}
