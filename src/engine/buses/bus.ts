import { type Connection, connection } from '../../shared/connection.js';
import { fail } from '../../shared/errors.js';
import type { BusDefinition, BusId } from './bus-definition.js';
import { type Guard, HandlerTable } from './handler-table.js';

/** The parameters of one of a bus's messages. */
export type MessageArguments<Method> = Method extends (...args: infer List) => unknown ? List : never;
/** What a handler of one of a bus's messages returns. */
export type MessageResult<Method> = Method extends (...args: never[]) => infer Value ? Value : never;

/** Sees each message before the handlers do. `id` is undefined for a broadcast. `'stop'` ends the message there. */
export type Router<Messages, Id> = (message: { name: keyof Messages; id?: Id; args: readonly unknown[] }) => unknown;

/** Dispatches within dispatches. Past this, handlers are calling each other without end. */
const MAX_DEPTH = 256;

/**
 * Carries requests to a handler, or notifications to subscribers. A handler that connects during a dispatch gets the
 * next one; one that disconnects is not called again. `app.bus(definition)` gives an app's. Main thread only.
 */
export class Bus<Messages, Id extends BusId = never> {
  private readonly handlers: HandlerTable<Messages, Id>;
  private readonly routers = new Set<Router<Messages, Id>>();
  private queue: (() => void)[] = [];
  private current: Id | undefined;
  private depth = 0;

  constructor(readonly definition: BusDefinition<Messages, Id>) {
    this.handlers = new HandlerTable(definition);
  }

  /** In a handler, the address at which it is being called. */
  get currentBusId(): Id | undefined {
    return this.current;
  }

  /** One handler may connect at several ids. Connecting it twice at one changes nothing. */
  connect(handler: Partial<Messages>, id?: Id): Connection {
    return this.connectGuarded(handler, id, undefined);
  }

  /** @internal */
  connectGuarded(handler: Partial<Messages>, id: Id | undefined, guard: Guard | undefined): Connection {
    if (typeof handler !== 'object' || !handler)
      fail('invalid-argument', `a handler of bus "${this.definition.name}" must be an object with methods`);
    if (id !== undefined || this.definition.addressPolicy !== 'single') this.checkId(id);
    this.handlers.add(handler, id, guard);
    return connection(() => this.disconnect(handler, id));
  }

  /** With no id, from all of them. */
  disconnect(handler: Partial<Messages>, id?: Id): void {
    this.handlers.remove(handler, id);
  }

  /** With no id, at any address. */
  hasHandlers(id?: Id): boolean {
    return this.handlers.has(id);
  }

  /** Routers run in the order in which they were added. */
  addRouter(router: Router<Messages, Id>): Connection {
    this.routers.add(router);
    return connection(() => this.routers.delete(router));
  }

  /** Calls every handler. Returns what the last one did, or undefined if there is none. */
  broadcast<Name extends keyof Messages>(
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]> | undefined {
    return this.dispatch(undefined, name, args, false);
  }

  /** As `broadcast`, in the opposite order. */
  broadcastReverse<Name extends keyof Messages>(
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]> | undefined {
    return this.dispatch(undefined, name, args, true);
  }

  /** What each handler returns, in order, to keep or to reduce. */
  broadcastResults<Name extends keyof Messages>(
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]>[] {
    const results: MessageResult<Messages[Name]>[] = [];
    this.dispatch(undefined, name, args, false, results);
    return results;
  }

  /** As `broadcast`, for the handlers at one address. */
  event<Name extends keyof Messages>(
    id: Id,
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]> | undefined {
    return this.dispatch(this.checkId(id), name, args, false);
  }

  /** As `event`, in the opposite order. */
  eventReverse<Name extends keyof Messages>(
    id: Id,
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]> | undefined {
    return this.dispatch(this.checkId(id), name, args, true);
  }

  /** As `broadcastResults`, for the handlers at one address. */
  eventResults<Name extends keyof Messages>(
    id: Id,
    name: Name,
    ...args: MessageArguments<Messages[Name]>
  ): MessageResult<Messages[Name]>[] {
    const results: MessageResult<Messages[Name]>[] = [];
    this.dispatch(this.checkId(id), name, args, false, results);
    return results;
  }

  /** This and the next two wait for `executeQueuedEvents`. */
  queueBroadcast<Name extends keyof Messages>(name: Name, ...args: MessageArguments<Messages[Name]>): void {
    this.queue.push(() => this.broadcast(name, ...args));
  }

  queueEvent<Name extends keyof Messages>(id: Id, name: Name, ...args: MessageArguments<Messages[Name]>): void {
    this.checkId(id);
    this.queue.push(() => this.event(id, name, ...args));
  }

  queueFunction(call: () => void): void {
    this.queue.push(call);
  }

  /** Runs what is queued, in order. What they queue waits for the next run, as does the rest after one that throws. */
  executeQueuedEvents(): void {
    const calls = this.queue;
    if (calls.length === 0) return;
    this.queue = [];
    let done = 0;
    try {
      while (done < calls.length) calls[done++]();
    } finally {
      if (done < calls.length) this.queue = calls.slice(done).concat(this.queue);
    }
  }

  private checkId(id: Id | undefined): Id {
    const { name, addressPolicy } = this.definition;
    if (addressPolicy === 'single') fail('invalid-argument', `bus "${name}" has one address, and takes no id`);
    if (typeof id === 'string' || (typeof id === 'number' && !Number.isNaN(id))) return id;
    return fail('invalid-argument', `bus "${name}" needs an id, which is a number or a string, not ${id}`);
  }

  private dispatch<Value>(
    id: Id | undefined,
    name: keyof Messages,
    args: unknown[],
    isReversed: boolean,
    results?: Value[],
  ): Value | undefined {
    if (this.depth === MAX_DEPTH)
      fail('limit-exceeded', `bus "${this.definition.name}": "${String(name)}" is ${MAX_DEPTH} dispatches deep`);
    const outer = this.current;
    let result: Value | undefined;
    this.depth++;
    try {
      for (const router of this.routers) if (router({ name, id, args }) === 'stop') return undefined;
      const links = id === undefined ? this.handlers.all() : this.handlers.at(id);
      for (const link of isReversed ? links.toReversed() : links) {
        const { handler, guard } = link;
        const method = handler[name];
        if (!link.isConnected || typeof method !== 'function') continue;
        this.current = link.id;
        result = guard ? guard(() => method.apply(handler, args)) : method.apply(handler, args);
        results?.push(result as Value);
      }
      return result;
    } finally {
      this.current = outer;
      this.depth--;
    }
  }
}
