import { Component, TickBus } from 'heddle/engine';
import { describe, expect, it } from 'vitest';
import { headlessApp, logging, worldPosition } from './support.js';

/** An entity with logging components, and the order in which they activate. */
async function entityWith(...descriptors) {
  const { app, warnings } = await headlessApp();
  const log = [];
  const entity = app.createEntity({ name: 'crate' });
  for (const { label, hooks, ...descriptor } of descriptors)
    entity.addComponent(logging(log, descriptor, hooks), { label });
  const switches = () => log.filter((line) => !line.startsWith('init')).join(' ');
  return { app, entity, log, switches, warnings };
}

const thrower = () => {
  throw new Error('no fuel');
};

describe('an entity', () => {
  it('has an id that is never used again, and a transform that it cannot lose or double', async () => {
    const { app, entity } = await entityWith();
    expect(entity.components.map(({ descriptor }) => descriptor.type)).toEqual(['transform']);
    expect(() => entity.removeComponent(entity.components[0])).toThrow('cannot be without its transform');
    entity.addComponent(entity.components[0].constructor);
    expect(() => entity.activate()).toThrow('incompatible');
    entity.destroy();
    expect(app.createEntity().id).toBeGreaterThan(entity.id);
    expect(app.entities.has(entity.id)).toBe(false);
  });

  it("is placed by a row of the scene's shared arrays", async () => {
    const { app } = await headlessApp();
    const parent = app.createEntity({ angles: [0, 90, 0], scale: 2 });
    const child = app.createEntity({ parent, position: [0, 0, 1] });
    const { store } = app.scene;
    expect(store.columns.positions.buffer).toBeInstanceOf(SharedArrayBuffer);
    store.columns.positions[3 * child.object.index + 2] = 3;
    expect(child.object.position).toEqual([0, 0, 3]);
    expect(worldPosition(child)).toEqual([6, 0, 0].map((value) => expect.closeTo(value)));
  });

  it('initialises each component once, however often it is activated', async () => {
    const { entity, log } = await entityWith({ type: 'a' });
    entity.init();
    for (const call of ['activate', 'activate', 'deactivate', 'deactivate']) entity[call]();
    entity.addComponent(logging(log, { type: 'b' }));
    entity.activate();
    expect(log).toEqual(['init a', '+a', '-a', 'init b', '+a', '+b']);
  });

  it('takes and loses components only while it is inactive', async () => {
    const { entity } = await entityWith({ type: 'a' });
    const component = entity.findComponent('a');
    entity.activate();
    expect(() => entity.addComponent('light')).toThrow('cannot add a component to entity "crate" while it is active');
    expect(() => entity.removeComponent(component)).toThrow('while it is active');
    entity.deactivate();
    entity.removeComponent(component);
    expect(entity.findComponent('a')).toBeUndefined();
  });

  it('activates a component after all providers of what it requires or depends on, and deactivates in reverse', async () => {
    const { entity, switches } = await entityWith(
      { type: 'a', provides: ['any'], requires: ['fuel'], dependsOn: ['oil', 'absent'] },
      { type: 'z', provides: ['oil'] },
      { type: 'y', provides: ['fuel'] },
      { type: 'b', provides: ['fuel'] },
    );
    entity.activate();
    entity.deactivate();
    expect(switches()).toBe('+b +y +z +a -a -z -y -b');
  });

  it('takes ready components by whether they provide, then by type, then by id', async () => {
    const { entity, switches } = await entityWith(
      { type: 'b', label: 'second' },
      { type: 'b', label: 'later' },
      { type: 'a' },
      { type: 'z', provides: ['any'] },
    );
    entity.activate();
    expect(switches()).toBe('+z +a +second +later');
  });

  it.each([
    ['a missing service', 'component "b" requires the service "fuel"', [{ type: 'b', requires: ['fuel'] }]],
    [
      'a cycle',
      'cycle among the services of the components "b", "c"',
      [
        { type: 'b', provides: ['x'], requires: ['y'] },
        { type: 'c', provides: ['y'], dependsOn: ['x'] },
      ],
    ],
    [
      'an incompatible service',
      '"b" is incompatible with the service "x" of component "c"',
      [
        { type: 'b', incompatible: ['x'] },
        { type: 'c', provides: ['x'] },
      ],
    ],
  ])('starts nothing when there is %s', async (_, message, descriptors) => {
    const { entity, switches } = await entityWith({ type: 'a', provides: ['any'] }, ...descriptors);
    expect(() => entity.activate()).toThrow(message);
    expect([switches(), entity.state]).toEqual(['', 'inactive']);
  });

  it('undoes its activation when a component throws, with what that one had connected', async () => {
    const onActivate = (component) => thrower(component.connect(TickBus, {}));
    const { app, entity, switches } = await entityWith(
      { type: 'a' },
      { type: 'b', hooks: { onActivate } },
      { type: 'c' },
    );
    expect(() => entity.activate()).toThrow('entity "crate": no fuel');
    expect([switches(), entity.state, app.bus(TickBus).hasHandlers()]).toEqual(['+a -a', 'inactive', false]);
  });

  it('deactivates the rest when a component fails to', async () => {
    const { entity, switches, warnings } = await entityWith(
      { type: 'a' },
      { type: 'b', hooks: { onDeactivate: thrower } },
    );
    entity.activate();
    entity.deactivate();
    expect(switches()).toBe('+a +b -b -a');
    expect(warnings).toEqual(['component "b" of entity "crate" failed to deactivate: no fuel']);
  });

  it('may be destroyed by its own component as it activates', async () => {
    const hooks = { onActivate: ({ entity }) => entity.destroy() };
    const { app, entity, switches } = await entityWith({ type: 'a', hooks }, { type: 'b' });
    entity.activate();
    expect([switches(), entity.state, app.scene.objectCount]).toEqual(['+a -a', 'destroyed', 0]);
  });

  it('goes with its parent, even if it destroys that parent as it goes', async () => {
    const { app, entity, log } = await entityWith();
    const child = app.createEntity({ parent: entity });
    child.addComponent(logging(log, { type: 'a' }, { onDeactivate: () => entity.destroy() }));
    child.activate();
    child.destroy();
    expect([app.entities.size, app.scene.objectCount]).toEqual([0, 0]);
    expect(new Set([1, 2, 3].map(() => app.createEntity().object.index)).size).toBe(3);
  });

  it('is on the tick bus only with a ticking component, and only while active', async () => {
    const { app, entity } = await entityWith({ type: 'a' });
    const ticks = [];
    entity.addComponent('mesh', { shape: 'box' });
    entity.activate();
    expect(app.bus(TickBus).hasHandlers()).toBe(false);
    const clock = app.createEntity();
    clock.addComponent(
      class extends Component {
        static descriptor = { type: 'clock' };
        onTick(...args) {
          ticks.push(args);
        }
      },
    );
    for (const call of ['activate', 'activate', 'deactivate']) {
      clock[call]();
      await app.step(0.5);
    }
    expect(ticks).toEqual([
      [0.5, 0.5],
      [0.5, 1],
    ]);
  });

  it('refuses a type or a property that does not exist, and a value of the wrong kind', async () => {
    const { entity } = await entityWith();
    expect(() => entity.addComponent('lihgt')).toThrow('there is no component type "lihgt"');
    expect(() => entity.addComponent('light', { colour: [] })).toThrow('has no property "colour"; it has type, color');
    expect(() => entity.addComponent('light', JSON.parse('{"__proto__":{}}'))).toThrow('has no property');
    expect(() => entity.addComponent('light', { intensity: '2' })).toThrow('must be a number, not a string');
    expect(entity.components).toHaveLength(1);
  });
});

it('leaves an entity destroyed when its onInit destroys it, and runs an onInit that activates it once', async () => {
  const { app } = await headlessApp();
  const log = [];
  const states = ['destroy', 'activate'].map((action) => {
    class Early extends logging(log, { type: action }) {
      onInit() {
        this.entity[action]();
      }
    }
    const { entity } = app.createEntity().addComponent(Early);
    entity.activate();
    return entity.state;
  });
  expect([states, log]).toEqual([['destroyed', 'active'], ['+activate']]);
});
