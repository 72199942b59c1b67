import type { SceneObject } from '../../render/scene/scene-object.js';
import { fail } from '../../shared/errors.js';
import type { App } from '../app.js';
import { TransformComponent } from '../components/transform.js';
import { within } from '../within.js';
import { activationOrder } from './activation-order.js';
import { assignProperties, type Properties } from './behaviour.js';
import type { Component, ComponentClass } from './component.js';

export const MAX_COMPONENTS = 256;

/** An id, a place in the scene, and components. Made by `app.createEntity` or by a spawn. Main thread. */
export class Entity {
  private phase: 'inactive' | 'activating' | 'active' | 'deactivating' | 'destroyed' = 'inactive';
  private list: readonly Component[] = [];
  /** The active components, in the order of their activation. */
  private readonly started: Component[] = [];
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
    object.onRemove(() => this.retire());
  }

  get state(): 'inactive' | 'activating' | 'active' | 'deactivating' | 'destroyed' {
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
    assignProperties(component, properties, `component "${component.descriptor.type}"`);
    Object.assign(component, { entity: this, id: this.nextId++ });
    this.list = [...this.list, component];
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
      if (component.onInit) within(this.label, () => component.onInit?.());
      this.firstNewId = component.id + 1;
    }
  }

  /** Activates its components in the order of their services. If that fails, none of them is left active. */
  activate(): void {
    if (this.phase === 'active' || this.phase === 'activating') return;
    this.checkInactive('activate');
    this.init();
    within(this.label, () => {
      const order = activationOrder(this.list);
      this.phase = 'activating';
      try {
        // A component may deactivate or destroy its own entity.
        for (const component of order) if (this.phase === 'activating') this.start(component);
      } catch (error) {
        this.deactivate();
        throw error;
      }
      if (this.phase === 'activating') this.phase = 'active';
    });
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
      component.onActivate?.();
      component.connectToTicks();
    } catch (error) {
      component.shutDown(`component "${component.descriptor.type}"`, false);
      throw error;
    }
    this.started.push(component);
    if (this.phase !== 'activating') this.stopAll();
  }

  private stopAll(): void {
    for (let last = this.started.pop(); last; last = this.started.pop())
      last.shutDown(`component "${last.descriptor.type}"`, true);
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
