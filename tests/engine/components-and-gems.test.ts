import { createBox, Model, Pass } from 'heddle';
import { ActorComponent, createApp, MeshComponent } from 'heddle/engine';
import { describe, expect, it } from 'vitest';
import { createRig } from '../../src/animation/rig.js';
import { failure } from '../support/errors.js';
import { headlessApp, logging } from './support.js';

describe('the built-in components', () => {
  it("draw a shape on the entity's own row, and only while active", async () => {
    const { app } = await headlessApp();
    const entities = [1, 2].map(() => app.createEntity());
    for (const entity of entities) {
      entity.addComponent('mesh', { shape: 'sphere', size: { radius: 2 } });
      entity.activate();
    }
    expect(app.scene.objectCount).toBe(2);
    expect(entities[0].object.geometry).toBe(entities[1].object.geometry);
    expect(app.scene.measure().max[1]).toBe(2);
    for (const entity of entities) entity.deactivate();
    expect(app.scene.pick({ origin: [0.1, 0.1, 9], direction: [0, 0, -1] })).toBeUndefined();
  });

  it('add a light, an environment and a camera, and take them away again', async () => {
    const { app } = await headlessApp();
    const { scene } = app;
    const [first, second] = [30, 60].map((fov) => app.createEntity().addComponent('camera', { fov }).entity);
    second.addComponent('light', { type: 'spot', intensity: 5 });
    second.addComponent('environment', { source: 'none' });
    const seen = () => [scene.camera.fov, scene.lighting.lights.map(({ type }) => type), scene.environment];
    first.activate();
    second.activate();
    expect(seen()).toEqual([60, ['spot'], 'none']);
    second.destroy();
    expect(seen()).toEqual([30, [], 'studio']);
    expect(scene.camera.object).toBe(first.object);
  });

  it("play a model's motion with no GPU", async () => {
    const { app } = await headlessApp();
    const meshes = [{ geometry: createBox(), material: app.scene.defaultMaterial }];
    const nodes = [{ name: 'box', parent: -1, position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], meshes }];
    const track = {
      node: 0,
      path: 'position',
      interpolation: 'linear',
      times: Float32Array.of(0, 2),
      values: Float32Array.of(0, 0, 0, 8, 0, 0),
    };
    const data = { nodes, skins: [], motions: [{ name: 'slide', tracks: [track] }] };
    const entity = app.createEntity();
    entity.addComponent(ActorComponent, { motion: 'slide', play: { blendInTime: 0 } });
    expect(() => entity.activate()).toThrow('requires the service "mesh"');
    entity.addComponent(MeshComponent, { model: new Model({ ...data, rig: createRig(data) }) });
    entity.activate();
    await app.step(1);
    expect(entity.object.measure().max[0]).toBeCloseTo(4.5);
    entity.deactivate();
    expect(app.scene.objectCount).toBe(1);
  });
});

describe('gems', () => {
  const gem = (log, name, more) => ({
    name,
    activate: () => void log.push(`+${name}`),
    deactivate: () => log.push(`-${name}`),
    ...more,
  });

  it('bring components, feature processors and passes, and are deactivated in reverse after the entities', async () => {
    const log = [];
    class Wind {
      simulate({ time }) {
        log.push(`wind ${time}`);
      }
    }
    const parts = {
      components: [logging(log, { type: 'sail' })],
      featureProcessors: [Wind],
      passes: { Haze: class extends Pass {} },
    };
    const { app } = await headlessApp({ gems: [gem(log, 'a'), gem(log, 'b', parts)] });
    app.createEntity().addComponent('sail').entity.activate();
    app.passes.addTemplate({ name: 'HazeTemplate', passClass: 'Haze' });
    expect(app.passes.missing('HazeTemplate')).toEqual([]);
    await app.step(2);
    app.dispose();
    expect(log).toEqual(['+a', '+b', 'init sail', '+sail', 'wind 2', '-sail', '-b', '-a']);
  });

  it('that fail are named, and those before them are deactivated', async () => {
    const { simulator } = await headlessApp();
    const log = [];
    const gems = [gem(log, 'a'), gem(log, 'b', { components: [logging(log, { type: 'mesh' })] }), gem(log, 'c')];
    expect((await failure(createApp(simulator, { gems }))).message).toBe('b: the component type "mesh" is taken');
    expect(log).toEqual(['+a', '-a']);
  });
});

it('refuses a gem that is a class or has a misspelt field', async () => {
  const { simulator } = await headlessApp();
  const refusal = async (gem) => (await failure(createApp(simulator, { gems: [gem] }))).message;
  expect(await refusal(class Mine {})).toContain('Mine: a gem must be a plain object');
  expect(await refusal({ component: [] })).toContain("has no option 'component'");
});
