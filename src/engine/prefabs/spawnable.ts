import { mapReferences, type PrefabData, placeOf, type ReferenceKind, ROOT } from '../../assets/formats/prefab-data.js';
import { fail } from '../../shared/errors.js';
import type { App, EntityOptions } from '../app.js';
import { rotationOf, TransformComponent } from '../components/transform.js';
import { activationOrder } from '../entities/activation-order.js';
import { type Entity, MAX_COMPONENTS } from '../entities/entity.js';
import { placed, within } from '../within.js';

/** The entities of one spawn. Main thread only. */
export class Spawn {
  /** @internal */
  constructor(
    private readonly list: readonly Entity[],
    private readonly indices: ReadonlyMap<string, number>,
  ) {}

  /** Holds the others. Move it to move them all. */
  get root(): Entity {
    return this.find(ROOT);
  }

  /** The root first, and parents before their children. */
  get entities(): Entity[] {
    return [...this.list];
  }

  /** By its name in the prefab, such as `left/bulb` for one in a nested prefab. */
  find(name: string): Entity {
    return this.list[this.indices.get(name) ?? -1] ?? fail('not-found', `the spawn has no entity "${name}"`);
  }

  /** Deactivates its entities, the last first, and then destroys them, wherever they have been moved. */
  despawn(): void {
    const entities = this.list;
    for (const entity of entities.toReversed()) entity.deactivate();
    for (const entity of entities) entity.destroy();
  }
}

/** A prefab with all that it names loaded, so that spawning need not wait. Made by `app.loadPrefab`. Main thread only. */
export class Spawnable {
  /** Each entity's place in a spawn, by its name. */
  private readonly indices = new Map([[ROOT, 0]]);

  /** @internal */
  constructor(
    private readonly app: App,
    private readonly data: PrefabData,
    private readonly assets: ReadonlyMap<string, unknown>,
  ) {
    for (const { name, file, components } of data.entities) {
      this.indices.set(name, this.indices.size);
      if (components.length >= MAX_COMPONENTS)
        fail('limit-exceeded', `${placeOf(name, file)} has over ${MAX_COMPONENTS} components`);
      const types = components.map(({ type, file }) =>
        within(placeOf(name, file), () => app.componentTypes.resolve(type)),
      );
      within(placeOf(name, file), () => activationOrder([TransformComponent, ...types]));
    }
  }

  /**
   * Makes its entities, with new ids and with their references pointing at each other, and activates them, parents
   * first. `options` are those of the root. If one of them fails, none is left.
   */
  spawn(options: EntityOptions = {}): Spawn {
    const { app, data, indices } = this;
    const list = [app.createEntity({ name: data.file, ...options })];
    const spawn = new Spawn(list, indices);
    try {
      this.create(list);
      for (const entity of list) entity.init();
      for (let index = 0; index < list.length; index++) {
        const isWanted = index === 0 || data.entities[index - 1].active !== false;
        if (isWanted && list[index].state === 'inactive') list[index].activate();
      }
    } catch (error) {
      spawn.despawn();
      throw error;
    }
    return spawn;
  }

  /** Adds the entities to a list that holds the root. A place is put into words only for a fault. */
  private create(list: Entity[]): void {
    const { app, data, indices, assets } = this;
    const named = (name: string): Entity => list[indices.get(name) as number];
    const resolve = (kind: ReferenceKind, target: string): unknown =>
      kind === '$entity' ? named(target) : assets.get(target);
    let name = '';
    let file = '';
    try {
      for (const entity of data.entities) {
        ({ name, file } = entity);
        const { position, scale } = entity;
        list.push(
          app.addEntity(
            { name, parent: named(entity.parent).object, position, rotation: rotationOf(entity), scale },
            file,
          ),
        );
      }
      for (let index = 1; index < list.length; index++) {
        const entity = data.entities[index - 1];
        name = entity.name;
        for (const component of entity.components) {
          file = component.file;
          list[index].addComponent(component.type, mapReferences(component.properties, resolve));
        }
      }
    } catch (error) {
      throw placed(placeOf(name, file), error);
    }
  }
}
