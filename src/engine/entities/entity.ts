import type { SceneObject } from '../../render/scene/scene-object.js';
import { fail } from '../../shared/errors.js';
import type { App } from '../app.js';
import { TransformComponent } from '../components/transform.js';
import { placed } from '../within.js';
import { activationOrder } from './activation-order.js';
import { assignProperties, connectToTicks, type Properties, prepareBehaviour, shutDown } from './behaviour.js';
import type { Component, ComponentClass } from './component.js';

export const MAX_COMPONENTS = 256;
const NONE: readonly never[] = [];

/** Where an entity is in its life. */
export type EntityState = 'inactive' | 'activating' | 'active' | 'deactivating' | 'destroyed';

const stop = (component: Component, wasActivated: boolean): void =>
  shutDown(component, `component "${component.descriptor.type}"`, wasActivated);

/** An id, a place in the scene, and components. Made by `app.createEntity` or by a spawn. Main thread only. */
export class Entity {
  private phase: EntityState = 'inactive';
  private list: readonly Component[] = NONE;
  /** Indices into the list, in the order of activation. The first `startedCount` are active. */
  private order: readonly number[] = NONE;
  private startedCount = 0;
  private nextId = 0;
  /** Components with a lower id have had `onInit`. */
  private firstNewId = 0;

  /** @internal */
  constructor(
    readonly app: App,
    /** Unique in its app, and never used again. */
    readonly id: number,
    readonly name: string,
    /** Its transform: a row of the scene's shared arrays. Move, parent and hide the entity through this. */
    readonly object: SceneObject,
    /** The prefab that describes it, if one does. */
    readonly file: string | undefined,
  ) {
    this.addComponent(TransformComponent);
    object.onRemove(this.retire.bind(this));
  }

  get state(): EntityState {
    return this.phase;
  }

  /** In the order in which they were added. The first is the transform. */
  get components(): readonly Component[] {
    return this.list;
  }

  /** @internal What messages call it. */
  get label(): string {
    return `entity ${this.name ? `"${this.name}"` : this.id}${this.file ? ` in ${this.file}` : ''}`;
  }

  /** By class, or by the type that a gem registered. Not while it is active. */
  addComponent<Instance extends Component>(type: ComponentClass<Instance>, properties?: Partial<Instance>): Instance;
  addComponent(type: string, properties?: Properties): Component;
  addComponent(type: ComponentClass | string, properties: Properties = {}): Component {
    this.checkInactive('add a component to');
    if (this.list.length === MAX_COMPONENTS)
      fail('limit-exceeded', `an entity has at most ${MAX_COMPONENTS} components`);
    const component = new (this.app.componentTypes.resolve(type))();
    const name = component.descriptor.type;
    if (Object.hasOwn(component, 'id'))
      fail('invalid-argument', `component "${name}" has a field "id", which is its entity's to set; rename it`);
    assignProperties(component, properties, name);
    const placement: { entity: Entity; id: number } = component;
    placement.entity = this;
    placement.id = this.nextId++;
    this.list = this.list.concat(component);
    return component;
  }

  /** Not while it is active, and never its transform. */
  removeComponent(component: Component): void {
    this.checkInactive('remove a component from');
    if (component === this.list[0]) fail('invalid-operation', `${this.label} cannot be without its transform`);
    this.list = this.list.filter((other) => other !== component);
  }

  /** Its first component of that type. */
  findComponent<Instance extends Component>(type: ComponentClass<Instance> | string): Instance | undefined {
    const name = typeof type === 'string' ? type : type.descriptor.type;
    return this.list.find(({ descriptor }) => descriptor.type === name) as Instance | undefined;
  }

  /** Calls `onInit` of each component that has not had it. `activate` does so too. */
  init(): void {
    for (const component of this.list) {
      if (component.id < this.firstNewId) continue;
      // Noted first, since the hook may activate its own entity.
      this.firstNewId = component.id + 1;
      try {
        component.onInit?.();
      } catch (error) {
        this.firstNewId = component.id;
        throw placed(this.label, error);
      }
    }
  }

  /** Activates its components in the order of their services. If that fails, none of them is left active. */
  activate(): void {
    if (this.phase === 'active' || this.phase === 'activating') return;
    this.checkInactive('activate');
    this.init();
    // A hook may deactivate or destroy its own entity, here and below.
    if (this.phase !== 'inactive') return;
    try {
      this.order = activationOrder(this.list);
      this.phase = 'activating';
      for (const index of this.order) if (this.state === 'activating') this.start(this.list[index]);
    } catch (error) {
      this.deactivate();
      throw placed(this.label, error);
    }
    if (this.state === 'activating') this.phase = 'active';
  }

  /** In the reverse order of activation. Entities below it stay as they are. */
  deactivate(): void {
    if (this.phase !== 'active' && this.phase !== 'activating') return;
    this.phase = 'deactivating';
    this.stopAll();
    if (this.phase === 'deactivating') this.phase = 'inactive';
  }

  /** Deactivates it and the entities below it, and takes them out of the scene for good. */
  destroy(): void {
    if (this.phase !== 'destroyed') this.object.remove();
  }

  private start(component: Component): void {
    try {
      prepareBehaviour(component);
      component.onActivate?.();
      connectToTicks(component);
    } catch (error) {
      stop(component, false);
      throw error;
    }
    if (this.phase === 'activating') this.startedCount++;
    else stop(component, true);
  }

  private stopAll(): void {
    while (this.startedCount > 0) stop(this.list[this.order[--this.startedCount]], true);
  }

  private retire(): void {
    this.phase = 'destroyed';
    this.stopAll();
    this.app.forget(this);
  }

  private checkInactive(action: string): void {
    if (this.phase === 'destroyed') fail('disposed', `cannot ${action} ${this.label}: it was destroyed`);
    if (this.phase !== 'inactive')
      fail('invalid-operation', `cannot ${action} ${this.label} while it is ${this.phase}`);
  }
}
