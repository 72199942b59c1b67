import { Behaviour } from './behaviour.js';

/** What a component class says about itself, as its static `descriptor`. Services are names that components agree on. */
export interface ComponentDescriptor {
  /** What prefabs call it. */
  readonly type: string;
  readonly provides?: readonly string[];
  /** It activates after all their providers, and fails without one. */
  readonly requires?: readonly string[];
  /** It activates after all their providers, if there are any. */
  readonly dependsOn?: readonly string[];
  /** No other component of its entity may provide these. */
  readonly incompatible?: readonly string[];
}

/** A class that extends {@link Component}. */
export interface ComponentClass<Instance extends Component = Component> {
  new (): Instance;
  readonly descriptor: ComponentDescriptor;
}

/**
 * One part of an entity. Main thread only.
 *
 * @example
 * ```ts
 * class Spin extends Component {
 *   static descriptor = { type: 'spin', requires: ['transform'] };
 *   speed = 1;
 *   onTick(deltaTime: number, time: number) {
 *     this.entity.object.setRotationAbout([0, 1, 0], this.speed * time);
 *   }
 * }
 * ```
 */
export abstract class Component extends Behaviour {
  /** Unique in its entity, and higher for those added later. */
  declare readonly id: number;

  get descriptor(): ComponentDescriptor {
    return (this.constructor as ComponentClass).descriptor;
  }

  /** Called once, before its first activation. */
  onInit?(): void;
}
