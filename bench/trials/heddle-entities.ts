import { Camera, createBox, createMaterial, createRenderer, createSimulator, type FrameStatistics } from 'heddle';
import { BUILT_PREFAB_VERSION, type EntityData, ROOT } from '../../src/assets/formats/prefab-data.js';
import { CAMERA_FOV, cameraPositionAt, createBoxField, SUN } from '../../src/demos/box-field.js';
import { DEMO_COUNTS } from '../../src/demos/demo.js';
import { createApp, type Spawn } from '../../src/engine.js';
import { HEIGHT, type Setup, type Trial, WIDTH } from '../trial.js';
import { LIKE_THE_PEERS } from './heddle-scene.js';
import { runtimeOptions } from './options.js';

/** `city`, with an entity and a mesh component for each box. */
async function createCity(setup: Setup): Promise<Trial> {
  const { count = DEMO_COUNTS.city } = setup;
  const renderer = await createRenderer({ ...runtimeOptions(setup), ...LIKE_THE_PEERS, width: WIDTH, height: HEIGHT });
  const app = await createApp(renderer);
  const { scene } = app;
  const { positions, sizes, materialOf, ...field } = createBoxField(count, count);
  const materials = field.materials.map((options) => createMaterial(options));
  for (let box = 0; box < count; box++) {
    const [width, height, depth] = sizes.subarray(3 * box, 3 * box + 3);
    const entity = app.createEntity({ position: [...positions.subarray(3 * box, 3 * box + 3)] });
    entity.addComponent('mesh', {
      geometry: createBox({ width, height, depth }),
      material: materials[materialOf[box]],
    });
    entity.activate();
  }
  scene.addLight({ type: 'directional', ...SUN });
  scene.camera = new Camera({ position: cameraPositionAt(0), fov: CAMERA_FOV });
  scene.environment = 'none';
  let statistics: FrameStatistics;
  return {
    async frame(time) {
      scene.camera.position = cameraPositionAt(time);
      statistics = (await app.frame(Math.max(time - app.time, 0))) as FrameStatistics;
    },
    idle: () => renderer.runtime.rhi.devices[0].idle(),
    counts: () => ({ triangles: statistics.triangles, gpuCalls: statistics.gpuCalls }),
    picture: async () => (await renderer.readPixels()).data,
    dispose: () => renderer.dispose(),
  };
}

/** A "frame" spawns one prefab of as many boxes as the mode says. They are despawned between frames. */
async function createSpawning(setup: Setup): Promise<Trial> {
  const { count = Number(setup.mode) } = setup;
  const simulator = await createSimulator({ workers: 0 });
  const app = await createApp(simulator);
  const file = 'boxes.prefab';
  const components = [{ type: 'mesh', file, properties: { shape: 'box' } }];
  const boxAt = (_: unknown, box: number): EntityData => ({
    name: `box ${box}`,
    parent: ROOT,
    file,
    position: [box, 0, 0],
    components,
  });
  const boxes = await app.prefabs.load({
    version: BUILT_PREFAB_VERSION,
    file,
    entities: Array.from({ length: count }, boxAt),
  });
  let spawn: Spawn | undefined;
  return {
    frame() {
      spawn = boxes.spawn();
    },
    idle: async () => spawn?.despawn(),
    counts: () => ({ triangles: 0 }),
    dispose: () => simulator.dispose(),
  };
}

export default (setup: Setup): Promise<Trial> => (setup.scene === 'spawn' ? createSpawning(setup) : createCity(setup));
