import { Component } from 'heddle/engine';
import { describe, expect, it } from 'vitest';
import { failure } from '../support/errors.js';
import { compile, headlessApp, logging, worldPosition } from './support.js';

class Link extends Component {
  static descriptor = { type: 'link' };
  to = undefined;
  data = {};
}

const LAMP = {
  bulb: { parent: 'post', position: [0, 2, 0], components: { light: { intensity: 3, range: 4 } } },
  post: { position: [0, 1, 0], components: { link: { to: { $entity: 'bulb' }, data: { all: [{ $entity: '.' }] } } } },
};

async function load(prefabs, ...components) {
  const { app } = await headlessApp({ gems: [{ components: [Link, ...components] }] });
  return { app, spawnable: await app.prefabs.load(compile(prefabs)) };
}

describe('a prefab', () => {
  it('is a transform that holds entities and nested prefabs', async () => {
    const street = {
      left: { prefab: 'lamp', position: [-5, 0, 0] },
      moth: { parent: 'left/bulb', position: [0, 0, 1] },
    };
    const { spawnable } = await load({ street, lamp: LAMP });
    const spawn = spawnable.spawn({ position: [0, 0, 10] });
    expect(spawn.entities.map(({ name }) => name)).toEqual(['street', 'left', 'left/post', 'left/bulb', 'moth']);
    expect(worldPosition(spawn.find('moth'))).toEqual([-5, 3, 11]);
    expect(spawn.entities.map(({ state }) => state)).toEqual(Array(5).fill('active'));
  });

  it('gives each spawn fresh ids, its own values, and references to its own entities', async () => {
    const { spawnable } = await load({ street: { a: { prefab: 'lamp' }, b: { prefab: 'lamp' } }, lamp: LAMP });
    const spawns = [spawnable.spawn(), spawnable.spawn()];
    expect(new Set(spawns.flatMap(({ entities }) => entities.map(({ id }) => id))).size).toBe(14);
    for (const spawn of spawns) {
      for (const name of ['a', 'b']) {
        const link = spawn.find(`${name}/post`).findComponent(Link);
        expect(link.to.id).toBe(spawn.find(`${name}/bulb`).id);
        expect(link.data.all.map(({ id }) => id)).toEqual([spawn.find(name).id]);
      }
    }
  });

  it('passes changes downward only: the outermost override wins, and reaches no other instance', async () => {
    const brighter = (intensity) => ({ components: { light: { intensity } } });
    const town = {
      first: { prefab: 'street', overrides: { 'a/bulb': brighter(100) } },
      second: { prefab: 'street' },
      lone: { prefab: 'lamp' },
    };
    const street = { a: { prefab: 'lamp', overrides: { bulb: brighter(10) } }, b: { prefab: 'lamp' } };
    const spawn = (await load({ town, street, lamp: LAMP })).spawnable.spawn();
    const lights = ['first/a', 'first/b', 'second/a', 'lone'].map(
      (name) => spawn.find(`${name}/bulb`).findComponent('light').light,
    );
    expect(lights.map(({ intensity, range }) => [intensity, range])).toEqual(
      [100, 3, 10, 3].map((value) => [value, 4]),
    );
  });

  it('has overrides that move, switch off, add, remove, reset, and refer to the prefab around', async () => {
    const overrides = {
      bulb: {
        position: [0, 9, 0],
        active: false,
        components: { light: { intensity: null }, extra: { $type: 'link' } },
      },
      post: { components: { link: { to: { $entity: 'wall' } } } },
    };
    const street = {
      a: { prefab: 'lamp', overrides },
      b: { prefab: 'lamp', overrides: { bulb: { components: { light: null } } } },
      wall: {},
    };
    const spawn = (await load({ street, lamp: LAMP })).spawnable.spawn();
    const bulb = spawn.find('a/bulb');
    expect([worldPosition(bulb)[1], bulb.state, bulb.findComponent('light').intensity]).toEqual([10, 'inactive', 1]);
    expect(bulb.findComponent(Link)).toBeDefined();
    expect(spawn.find('a/post').findComponent(Link).to.name).toBe('wall');
    expect(spawn.find('b/bulb').components).toHaveLength(1);
  });

  it('initialises all before it activates any, and despawns in reverse, even what was moved away', async () => {
    const log = [];
    const named = (label) => ({ components: { log: { label } } });
    const { app, spawnable } = await load({ pair: { a: named('a'), b: named('b') } }, logging(log, { type: 'log' }));
    const spawn = spawnable.spawn();
    spawn.find('b').object.parent = undefined;
    spawn.despawn();
    spawn.despawn();
    expect(log).toEqual(['init a', 'init b', '+a', '+b', '-b', '-a']);
    expect([app.entities.size, app.scene.objectCount]).toEqual([0, 0]);
  });

  it('leaves nothing behind when one of its entities fails', async () => {
    const street = { a: { prefab: 'lamp' }, b: { prefab: 'broken' } };
    const { app, spawnable } = await load({
      street,
      lamp: LAMP,
      broken: { box: { components: { mesh: { shape: 'egg' } } } },
    });
    expect(() => spawnable.spawn()).toThrow('entity "b/box" in broken: there is no shape "egg"');
    expect([app.entities.size, app.scene.objectCount, app.scene.lighting.lights.length]).toEqual([0, 0, 0]);
  });

  it('takes names that objects have anyway as plain names', async () => {
    const text = '{ "version": 1, "entities": { "__proto__": {}, "constructor": { "parent": "__proto__" } } }';
    const spawn = (await load({ odd: text })).spawnable.spawn();
    expect(spawn.find('constructor').object.parent).toBe(spawn.find('__proto__').object);
  });

  it('takes paths with backslashes or a leading dot', () => {
    const components = { script: { module: '.\\code\\a.ts', properties: { look: { $asset: './art\\a.material' } } } };
    const { entities } = compile({ level: { a: { prefab: '.\\parts\\b' } }, 'parts/b': { b: { components } } });
    expect(entities[1].components[0].properties).toEqual({
      module: 'code/a.ts',
      properties: { look: { $asset: 'art/a.material' } },
    });
  });

  const levels = (count, entitiesOf) =>
    Object.fromEntries(
      Array.from({ length: count + 1 }, (_, at) => [`p${at}`, at < count ? entitiesOf({ prefab: `p${at + 1}` }) : {}]),
    );

  it.each([
    [
      /^b:\d+:\d+: there is a cycle among prefabs: a → b → a$/,
      { a: { x: { prefab: 'b' } }, b: { y: { prefab: 'a' } } },
    ],
    [/^a:5:17: there is no prefab "gone"$/, { a: { x: { prefab: 'gone' } } }],
    [/^a:\d+:\d+: there is no entity "gone"$/, { a: { x: { components: { link: { to: { $entity: 'gone' } } } } } }],
    [/^b:\d+:\d+: there is no entity "outer"$/, { a: { outer: { prefab: 'b' } }, b: { x: { parent: 'outer' } } }],
    [/^a:\d+:\d+: b has no entity "gone" to override$/, { a: { x: { prefab: 'b', overrides: { gone: {} } } }, b: {} }],
    [/^a:\d+:\d+: entity "x" is its own ancestor$/, { a: { x: { parent: 'y' }, y: { parent: 'x' } } }],
    [/^a:\d+:\d+: "entities.x.positon" is not a known field$/, { a: { x: { positon: [0, 0, 0] } } }],
    [/^a:1:14: the file is of version 2, and this Heddle reads up to version 1/, { a: '{ "version": 2, "new": {} }' }],
    [/^a:1:1: the file has no version/, { a: '{ "entities": {} }' }],
    [/^a:1:40: "x" stands twice in one object/, { a: '{ "version": 1, "entities": { "x": {}, "x": {} } }' }],
    [/^a:\d+:\d+: a key with \$ must be a reference/, { a: { x: { components: { link: { to: { $enity: 'x' } } } } } }],
    [
      /^a:\d+:\d+: a key with \$ must be/,
      { a: { x: { components: { link: { data: [{ $entity: 'x', more: 1 }] } } } } },
    ],
    [
      /^entity "x\/y" in b: there is no component type "gone"/,
      { a: { x: { prefab: 'b' } }, b: { y: { components: { gone: {} } } } },
    ],
    [/^entity "x" in a: component "actor" requires the service "mesh"/, { a: { x: { components: { actor: {} } } } }],
    [
      /^entity "x" in a: there is no script "gone.ts"$/,
      { a: { x: { components: { script: { module: 'gone.ts' } } } } },
    ],
    [/prefabs nest at most 32 deep$/, levels(40, (x) => ({ x }))],
    [
      /unfolds to at most 250000 entities$/,
      levels(9, (x) => Object.fromEntries(Array.from({ length: 520 }, (_, at) => [at, x]))),
    ],
  ])('is refused with %s', async (message, prefabs) => {
    expect((await failure(load(prefabs))).message).toMatch(message);
  });
});
