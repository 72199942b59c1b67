import { Bus, defineBus } from 'heddle/engine';
import { describe, expect, it } from 'vitest';
import { headlessApp } from './support.js';

const busWith = (traits = {}) => new Bus(defineBus('Test', traits));
const saying = (word, log = []) => ({ word, say: () => log.push(word) && word });

describe('a bus', () => {
  it('with one address calls every handler that has the method, and takes no id', () => {
    const bus = busWith();
    for (const handler of [{ add: (a, b) => a + b }, {}, { add: (a, b) => a * b }]) bus.connect(handler);
    expect(bus.broadcastResults('add', 3, 4)).toEqual([7, 12]);
    expect(() => bus.connect({}, 1)).toThrow('bus "Test" has one address');
    expect(() => bus.event(1, 'add')).toThrow('takes no id');
  });

  it('by id sends an event to one address and a broadcast to all, and needs an id', () => {
    const bus = busWith({ addressPolicy: 'byId' });
    bus.connect(saying('a'), 0);
    bus.connect(saying('b'), 'x');
    expect(bus.eventResults(0, 'say')).toEqual(['a']);
    expect(bus.broadcastResults('say').sort()).toEqual(['a', 'b']);
    expect([bus.hasHandlers(), bus.hasHandlers(0), bus.hasHandlers(1)]).toEqual([true, true, false]);
    expect(() => bus.connect({})).toThrow('needs an id');
    expect(() => bus.event(undefined, 'say')).toThrow('needs an id');
  });

  it('with ordered ids broadcasts in their order, or in that of a comparator', () => {
    for (const [compareIds, order] of [
      [undefined, [2, 9, 10]],
      [(a, b) => b - a, [10, 9, 2]],
    ]) {
      const bus = busWith({ addressPolicy: 'byIdAndOrdered', compareIds });
      for (const id of [9, 10, 2]) bus.connect(saying(id), id);
      expect(bus.broadcastResults('say')).toEqual(order);
    }
  });

  it('with single handlers refuses a second at an address until the first has gone', () => {
    const bus = busWith({ addressPolicy: 'byId', handlerPolicy: 'single' });
    const first = bus.connect(saying('a'), 1);
    bus.connect(saying('b'), 2);
    expect(() => bus.connect(saying('c'), 1)).toThrow('bus "Test" takes one handler at 1');
    expect(bus.event(1, 'say')).toBe('a');
    first.dispose();
    bus.connect(saying('c'), 1);
    expect(bus.event(1, 'say')).toBe('c');
  });

  it('orders handlers by its comparator, and the reverse calls invert ids and handlers', () => {
    const compareHandlers = (a, b) => a.word.localeCompare(b.word);
    const bus = busWith({ addressPolicy: 'byIdAndOrdered', handlerPolicy: 'multipleAndOrdered', compareHandlers });
    const log = [];
    for (const [word, id] of [
      ['b', 2],
      ['a', 2],
      ['z', 1],
      ['y', 1],
    ])
      bus.connect(saying(word, log), id);
    const results = [
      bus.broadcast('say'),
      bus.broadcastReverse('say'),
      bus.event(2, 'say'),
      bus.eventReverse(2, 'say'),
    ];
    expect(log.join('')).toBe('yzab' + 'bazy' + 'ab' + 'ba');
    expect(results).toEqual(['b', 'y', 'b', 'a']);
  });

  it('lets one handler join several ids, once each, and leave one or all', () => {
    const bus = busWith({ addressPolicy: 'byIdAndOrdered' });
    const handler = { where: () => bus.currentBusId };
    for (const id of [1, 2, 3, 3]) bus.connect(handler, id);
    bus.disconnect(handler, 2);
    expect(bus.broadcastResults('where')).toEqual([1, 3]);
    bus.disconnect(handler);
    expect(bus.hasHandlers()).toBe(false);
  });

  it('gives the current id back after a dispatch within a dispatch', () => {
    const bus = busWith({ addressPolicy: 'byId' });
    bus.connect({ ask: () => [bus.event(2, 'ask'), bus.currentBusId] }, 1);
    bus.connect({ ask: () => bus.currentBusId }, 2);
    expect(bus.event(1, 'ask')).toEqual([2, 1]);
    expect(bus.currentBusId).toBeUndefined();
  });

  it('with no handlers does nothing, and has no result', () => {
    const bus = busWith({ addressPolicy: 'byId' });
    expect([bus.broadcast('say'), bus.event(1, 'say'), bus.broadcastResults('say')]).toEqual([
      undefined,
      undefined,
      [],
    ]);
  });

  it('does not call a handler that left during the dispatch, and calls one that joined from the next', () => {
    const bus = busWith();
    const [leaver, joiner] = [saying('leaver'), saying('joiner')];
    const first = {
      say() {
        bus.disconnect(first);
        bus.disconnect(leaver);
        bus.connect(joiner);
        return 'first';
      },
    };
    for (const handler of [first, leaver, saying('last')]) bus.connect(handler);
    expect(bus.broadcastResults('say')).toEqual(['first', 'last']);
    expect(bus.broadcastResults('say')).toEqual(['last', 'joiner']);
  });

  it('runs its queue in order, and keeps what is queued meanwhile for the next run', () => {
    const bus = busWith({ addressPolicy: 'byId' });
    const log = [];
    bus.connect({ note: (word) => log.push(word) }, 1);
    bus.queueFunction(() => bus.queueEvent(1, 'note', 'later'));
    bus.queueEvent(1, 'note', 'event');
    bus.queueBroadcast('note', 'broadcast');
    expect(log).toEqual([]);
    bus.executeQueuedEvents();
    expect(log).toEqual(['event', 'broadcast']);
    bus.executeQueuedEvents();
    expect(log).toEqual(['event', 'broadcast', 'later']);
  });

  it('keeps the rest of its queue when a call throws', () => {
    const bus = busWith();
    const log = [];
    bus.queueFunction(() => JSON.parse('{'));
    bus.queueFunction(() => log.push('rest'));
    expect(() => bus.executeQueuedEvents()).toThrow(SyntaxError);
    bus.executeQueuedEvents();
    expect(log).toEqual(['rest']);
  });

  it('shows routers each message first, and lets them stop it', () => {
    const bus = busWith({ addressPolicy: 'byId' });
    const log = [];
    bus.connect({ note: (word) => log.push(word) }, 1);
    const router = bus.addRouter(({ name, id, args }) => log.push(`${name} ${id}`) && args[0] === 'secret' && 'stop');
    bus.event(1, 'note', 'open');
    bus.broadcast('note', 'secret');
    router.dispose();
    bus.broadcast('note', 'secret');
    expect(log).toEqual(['note 1', 'open', 'note undefined', 'secret']);
  });

  it('stops handlers that call each other without end, and works afterwards', () => {
    const bus = busWith();
    bus.connect({ echo: () => bus.broadcast('echo'), ...saying('fine') });
    expect(() => bus.broadcast('echo')).toThrow('"echo" is 256 dispatches deep');
    expect(bus.broadcast('say')).toBe('fine');
  });

  it('refuses policies that it does not know, and an order with no comparator', () => {
    expect(() => busWith({ addressPolicy: 'many' })).toThrow('addressPolicy is "many"');
    expect(() => busWith({ handlerPolicy: 'multipleAndOrdered' })).toThrow('need compareHandlers');
  });

  it('of an app is found by name, is apart from other apps, and has its queue run by a step', async () => {
    const [{ app }, { app: other }] = [await headlessApp(), await headlessApp()];
    const log = [];
    app.bus(defineBus('Door')).connect(saying('open', log));
    for (const each of [app, other]) each.bus(defineBus('Door')).queueBroadcast('say');
    await Promise.all([app.step(0), other.step(0)]);
    expect(log).toEqual(['open']);
    expect(() => app.bus(defineBus('Door', { addressPolicy: 'byId' }))).toThrow('other policies');
  });
});
