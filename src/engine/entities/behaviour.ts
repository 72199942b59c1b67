import { fail, messageOf } from '../../shared/errors.js';
import type { App } from '../app.js';
import { TickBus } from '../buses/app-buses.js';
import type { BusDefinition, BusId } from '../buses/bus-definition.js';
import type { Guard } from '../buses/handler-table.js';
import type { Entity } from './entity.js';

/** Values for the fields of a component or a script. */
export type Properties = Readonly<Record<string, unknown>>;

// Symbols and functions, since any name may be one of a user's fields or methods.
const GUARD = Symbol('guard');
const CLEAN_UPS = Symbol('clean-ups');

const KINDS: Record<string, string> = { null: 'null', array: 'a list', object: 'an object' };
const kindOf = (value: unknown): string => (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value);
const describe = (value: unknown): string => KINDS[kindOf(value)] ?? `a ${typeof value}`;

/** A value must be for a field that exists, and of the same kind as that field's default if it has one. */
export function assignProperties(target: Behaviour, properties: Properties, componentType?: string): void {
  const fields = target as unknown as Record<string, unknown>;
  for (const name of Object.keys(properties)) {
    const value = properties[name];
    const isKnown = Object.hasOwn(target, name) && name !== 'entity';
    const usual = fields[name];
    if (isKnown && value === undefined) continue;
    if (isKnown && (usual === undefined || usual === null || kindOf(usual) === kindOf(value))) {
      fields[name] = value;
      continue;
    }
    const owner = componentType === undefined ? 'it' : `component "${componentType}"`;
    if (isKnown) fail('invalid-argument', `"${name}" of ${owner} must be ${describe(usual)}, not ${describe(value)}`);
    fail('invalid-argument', `${owner} has no property "${name}"; it has ${Object.keys(target).join(', ') || 'none'}`);
  }
}

/**
 * What components and scripts share. Their fields are their properties, and the initial values the defaults.
 * Main thread only.
 */
export abstract class Behaviour {
  /** Set once the constructor has run. */
  declare readonly entity: Entity;
  /** @internal */
  declare [GUARD]: Guard | undefined;
  /** @internal Null from its deactivation until it is activated again. */
  declare [CLEAN_UPS]: (() => void)[] | null | undefined;

  /** Its entity's app. */
  get app(): App {
    return this.entity.app;
  }

  /** Its properties are set by now. */
  onActivate?(): void;
  /** Called once a step while it is active. Without it, it costs a frame nothing. */
  onTick?(deltaTime: number, time: number): void;
  /** Before what it has deferred. */
  onDeactivate?(): void;

  /** Connects a handler to one of the app's buses, until it is deactivated. */
  connect<Messages, Id extends BusId>(
    bus: BusDefinition<Messages, Id>,
    handler: NoInfer<Partial<Messages>>,
    id?: NoInfer<Id>,
  ): void {
    this.defer(this.app.bus(bus).connectGuarded(handler, id, this[GUARD]).dispose);
  }

  /** Runs when it is deactivated, or fails to activate. The latest runs first. Once it is deactivated, at once. */
  defer(cleanUp: () => void): void {
    if (this[CLEAN_UPS] === null) cleanUp();
    else if (this[CLEAN_UPS]) this[CLEAN_UPS].push(cleanUp);
    else this[CLEAN_UPS] = [cleanUp];
  }
}

/** Comes before `onActivate`. The guard catches what its handlers throw. */
export function prepareBehaviour(behaviour: Behaviour, guard?: Guard): void {
  if (behaviour[CLEAN_UPS] === null) behaviour[CLEAN_UPS] = undefined;
  if (guard) behaviour[GUARD] = guard;
}

export function connectToTicks(behaviour: Behaviour): void {
  if (behaviour.onTick) behaviour.connect(TickBus, behaviour);
}

/** Never throws, so that all the others are shut down too. */
export function shutDown(behaviour: Behaviour, label: string, wasActivated: boolean): void {
  const attempt = (call: () => unknown): void => {
    const report = (error: unknown): void =>
      behaviour.app.onWarning(`${label} of ${behaviour.entity.label} failed to deactivate: ${messageOf(error)}`);
    try {
      const result = call();
      if (result instanceof Promise) result.catch(report);
    } catch (error) {
      report(error);
    }
  };
  if (wasActivated && behaviour.onDeactivate) attempt(() => behaviour.onDeactivate?.());
  while (behaviour[CLEAN_UPS]?.length) attempt(behaviour[CLEAN_UPS].pop() as () => void);
  behaviour[CLEAN_UPS] = null;
}
