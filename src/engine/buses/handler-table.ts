import { fail } from '../../shared/errors.js';
import type { BusDefinition, BusId } from './bus-definition.js';

/** Runs a call of a handler, so that its owner can catch what it throws. */
export type Guard = (call: () => unknown) => unknown;

export interface Link<Messages, Id> {
  readonly handler: Partial<Messages>;
  readonly id: Id | undefined;
  readonly guard: Guard | undefined;
  isConnected: boolean;
}

interface Address<Messages, Id> {
  readonly links: Map<Partial<Messages>, Link<Messages, Id>>;
  order: readonly Link<Messages, Id>[] | undefined;
}

const ascending = (a: BusId, b: BusId): number => (a < b ? -1 : a > b ? 1 : 0);

/**
 * Who is connected where. The lists that it gives out are never changed, so a dispatch can go through one while
 * handlers come and go; and they are made on demand, so connecting takes constant time.
 */
export class HandlerTable<Messages, Id extends BusId> {
  private readonly addresses = new Map<Id | undefined, Address<Messages, Id>>();
  private readonly idsByHandler = new Map<Partial<Messages>, Set<Id | undefined>>();
  private order: readonly Link<Messages, Id>[] | undefined;

  constructor(private readonly definition: BusDefinition<Messages, Id>) {}

  has(id?: Id): boolean {
    return id === undefined ? this.addresses.size > 0 : this.addresses.has(id);
  }

  add(handler: Partial<Messages>, id: Id | undefined, guard: Guard | undefined): void {
    const { name, handlerPolicy } = this.definition;
    const address = this.addresses.get(id) ?? { links: new Map(), order: undefined };
    if (address.links.has(handler)) return;
    if (handlerPolicy === 'single' && address.links.size > 0)
      fail('invalid-operation', `bus "${name}" takes one handler${id === undefined ? '' : ` at ${id}`}, and has one`);
    address.links.set(handler, { handler, id, guard, isConnected: true });
    this.addresses.set(id, address);
    this.idsByHandler.set(handler, (this.idsByHandler.get(handler) ?? new Set<Id | undefined>()).add(id));
    this.order = address.order = undefined;
  }

  /** With no id, from every address. */
  remove(handler: Partial<Messages>, id?: Id): void {
    const ids = this.idsByHandler.get(handler);
    if (!ids) return;
    for (const each of id === undefined ? ids : [id]) {
      const address = this.addresses.get(each);
      const link = address?.links.get(handler);
      if (!address || !link) continue;
      link.isConnected = false;
      address.links.delete(handler);
      ids.delete(each);
      if (address.links.size === 0) this.addresses.delete(each);
      this.order = address.order = undefined;
    }
    if (ids.size === 0) this.idsByHandler.delete(handler);
  }

  at(id: Id | undefined): readonly Link<Messages, Id>[] {
    const address = this.addresses.get(id);
    if (!address) return [];
    if (address.order) return address.order;
    const { handlerPolicy, compareHandlers } = this.definition;
    const links = [...address.links.values()];
    if (handlerPolicy === 'multipleAndOrdered' && compareHandlers)
      links.sort((a, b) => compareHandlers(a.handler, b.handler));
    address.order = links;
    return links;
  }

  all(): readonly Link<Messages, Id>[] {
    if (this.order) return this.order;
    const { addressPolicy, compareIds = ascending } = this.definition;
    const ids = [...this.addresses.keys()];
    if (addressPolicy === 'byIdAndOrdered') (ids as Id[]).sort(compareIds);
    this.order = ids.flatMap((id) => this.at(id));
    return this.order;
  }
}
