import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';

/** An address on a bus, such as an entity's id. */
export type BusId = string | number;

/** How a bus finds and orders its handlers. */
export interface BusTraits<Messages, Id> {
  /** Default `'single'`: one address, with no id. `'byIdAndOrdered'` broadcasts in the order of the ids. */
  addressPolicy?: 'single' | 'byId' | 'byIdAndOrdered';
  /** For each address. Default `'multiple'`. With `'single'` a second handler is an error. */
  handlerPolicy?: 'single' | 'multiple' | 'multipleAndOrdered';
  /** Default: ascending. */
  compareIds?: (a: Id, b: Id) => number;
  /** Needed for `'multipleAndOrdered'`. Ties keep the order of connection. */
  compareHandlers?: (a: Partial<Messages>, b: Partial<Messages>) => number;
}

/** Says what a bus is. An app has one bus for each name, so a reloaded script finds the same one. */
export interface BusDefinition<Messages, Id extends BusId = never> extends BusTraits<Messages, Id> {
  readonly name: string;
  readonly addressPolicy: NonNullable<BusTraits<Messages, Id>['addressPolicy']>;
  readonly handlerPolicy: NonNullable<BusTraits<Messages, Id>['handlerPolicy']>;
}

/**
 * `Messages` is an interface of methods, of which a handler has any. Any thread.
 *
 * @example
 * ```ts
 * const DoorBus = defineBus<{ open(speed: number): boolean }, number>('Door', { addressPolicy: 'byId' });
 * app.bus(DoorBus).event(door.id, 'open', 2);
 * ```
 */
export function defineBus<Messages, Id extends BusId = never>(
  name: string,
  traits: BusTraits<Messages, Id> = {},
): BusDefinition<Messages, Id> {
  checkOptions('defineBus', traits, { addressPolicy: 0, handlerPolicy: 0, compareIds: 0, compareHandlers: 0 });
  const { addressPolicy = 'single', handlerPolicy = 'multiple' } = traits;
  if (typeof name !== 'string' || !name) fail('invalid-argument', 'a bus needs a name');
  const refuse = (what: string): never => fail('invalid-argument', `bus "${name}": ${what}`);
  if (!['single', 'byId', 'byIdAndOrdered'].includes(addressPolicy))
    refuse(`addressPolicy is "${addressPolicy}"; use single, byId or byIdAndOrdered`);
  if (!['single', 'multiple', 'multipleAndOrdered'].includes(handlerPolicy))
    refuse(`handlerPolicy is "${handlerPolicy}"; use single, multiple or multipleAndOrdered`);
  if (handlerPolicy === 'multipleAndOrdered' && !traits.compareHandlers)
    refuse('ordered handlers need compareHandlers');
  return { ...traits, name, addressPolicy, handlerPolicy };
}
