import { fail, messageOf } from '../../shared/errors.js';
import type { App } from '../app.js';
import { TickBus } from '../buses/app-buses.js';
import type { BusDefinition, BusId } from '../buses/bus-definition.js';
import type { Guard } from '../buses/handler-table.js';
import type { Entity } from './entity.js';

/** Values for the fields of a component or a script. */
export type Properties = Readonly<Record<string, unknown>>;

const RESERVED = ['entity', 'id', 'cleanUps', 'guard'];

const kindOf = (value: unknown): string =>
  value === null
    ? 'null'
    : Array.isArray(value)
      ? 'a list'
      : typeof value === 'object'
        ? 'an object'
        : `a ${typeof value}`;

/** A value must be for a field that exists, and of the same kind as that field's default if it has one. */
export function assignProperties(target: Behaviour, properties: Properties, owner: string): void {
  for (const [name, value] of Object.entries(properties)) {
    if (!Object.hasOwn(target, name) || RESERVED.includes(name)) {
      const known = Object.keys(target).filter((key) => !RESERVED.includes(key));
      fail('invalid-argument', `${owner} has no property "${name}"; it has ${known.join(', ') || 'none'}`);
    }
    if (value === undefined) continue;
    const usual: unknown = Reflect.get(target, name);
    if (usual !== undefined && usual !== null && kindOf(usual) !== kindOf(value))
      fail('invalid-argument', `"${name}" of ${owner} must be ${kindOf(usual)}, not ${kindOf(value)}`);
    Reflect.set(target, name, value);
  }
}

/** What components and scripts share. Their fields are their properties, and the initial values the defaults. Main thread. */
export abstract class Behaviour {
  /** Set once the constructor has run. */
  declare readonly entity: Entity;
  /** @internal */
  guard: Guard | undefined;
  private cleanUps: (() => void)[] | undefined;

  get app(): App {
    return this.entity.app;
  }

  onActivate?(): void;
  /** Called once a step while it is active. Without it, it costs a frame nothing. */
  onTick?(deltaTime: number, time: number): void;
  onDeactivate?(): void;

  /** Connects a handler to one of the app's buses, until it is deactivated. */
  connect<Messages, Id extends BusId>(
    bus: BusDefinition<Messages, Id>,
    handler: NoInfer<Partial<Messages>>,
    id?: NoInfer<Id>,
  ): void {
    this.defer(this.app.bus(bus).connectGuarded(handler, id, this.guard).dispose);
  }

  /** Runs when it is deactivated, or fails to activate. The latest runs first. */
  defer(cleanUp: () => void): void {
    this.cleanUps ??= [];
    this.cleanUps.push(cleanUp);
  }

  /** @internal */
  connectToTicks(): void {
    if (this.onTick) this.connect(TickBus, this);
  }

  /** @internal Never throws, so that all the others are shut down too. */
  shutDown(label: string, wasActivated: boolean): void {
    const attempt = (call: () => unknown): void => {
      const report = (error: unknown): void =>
        this.app.onWarning(`${label} of ${this.entity.label} failed to deactivate: ${messageOf(error)}`);
      try {
        const result = call();
        if (result instanceof Promise) result.catch(report);
      } catch (error) {
        report(error);
      }
    };
    if (wasActivated && this.onDeactivate) attempt(() => this.onDeactivate?.());
    while (this.cleanUps?.length) attempt(this.cleanUps.pop() as () => void);
  }
}
