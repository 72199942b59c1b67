import { createBox, createRenderer, type FrameStatistics, loadGltf, type Scene } from 'heddle';
import { addBoxField } from '../../src/demos/add-box-field.js';
import { createBoxField, FIELD_WIDTH } from '../../src/demos/box-field.js';
import { createCity } from '../../src/demos/city.js';
import { createCrowd } from '../../src/demos/crowd.js';
import type { Demo } from '../../src/demos/demo.js';
import { createRandom } from '../../src/demos/random.js';
import { createSwarm } from '../../src/demos/swarm.js';
import { HEIGHT, type Setup, type Trial, WIDTH } from '../trial.js';
import { runtimeOptions } from './options.js';

/** What the peers also have off. */
export const LIKE_THE_PEERS = { samples: 1, shadows: false, bloom: false, toneMapping: 'none' } as const;

function swarmOnMainThread(scene: Scene, { count = 50_000 }: Setup): Demo {
  const boxes = addBoxField(scene, createBoxField(count, 16));
  const {
    objects,
    field: { positions },
  } = boxes;
  const update = (time: number): void => {
    boxes.update(time);
    for (let box = 0; box < count; box++) {
      const [sine, cosine] = [Math.sin((time + box) / 2), Math.cos((time + box) / 2)];
      objects[box].setPosition(positions[3 * box], positions[3 * box + 1] + 2 * sine * cosine, positions[3 * box + 2]);
      objects[box].setRotation(0, sine, 0, cosine);
    }
  };
  return { update };
}

function liveCity(scene: Scene, setup: Setup): Demo {
  const city = createCity(scene, setup);
  const { objects, materials } = city;
  const random = createRandom(7);
  const any = (length: number): number => Math.floor(random() * length);
  const place = (): number => (random() - 0.5) * FIELD_WIDTH;
  const update = (time: number): void => {
    city.update(time);
    for (let moved = 0; moved < 100; moved++) objects[any(objects.length)].setPosition(place(), place(), place());
    for (let replaced = 0; replaced < 10; replaced++) {
      const index = any(objects.length);
      const geometry = createBox({ width: 0.5 + random(), height: 0.5 + random(), depth: 0.5 + random() });
      objects[index].remove();
      objects[index] = scene.add({
        geometry,
        material: materials[any(materials.length)],
        position: [place(), place(), place()],
      });
    }
    materials[any(materials.length)].setPropertyValue('baseColor', [random(), random(), random()]);
  };
  return { update };
}

const SCENES: Record<string, (scene: Scene, setup: Setup) => Demo | Promise<Demo>> = {
  swarm: createSwarm,
  'swarm-main': swarmOnMainThread,
  city: createCity,
  'city-live': liveCity,
  crowd: async (scene, { count, hasFox }) =>
    createCrowd(scene, {
      count,
      floor: false,
      model: hasFox ? await loadGltf(new URL('./Fox.glb', import.meta.url)) : undefined,
    }),
  'crowd-10k': (scene, setup) => SCENES.crowd(scene, setup),
  scale: (scene, { mode, count = 0 }) =>
    mode === 'still'
      ? addBoxField(scene, createBoxField(count, 16))
      : createSwarm(scene, { count: mode === 'moving' ? count : Math.ceil(count / 10) }),
  tiny: (scene, { count = 10 }) => swarmOnMainThread(scene, { count } as Setup),
};

export default async function create(setup: Setup): Promise<Trial> {
  const hasDefaults = setup.mode === 'defaults';
  const renderer = await createRenderer({
    ...runtimeOptions(setup),
    width: WIDTH,
    height: HEIGHT,
    ...(hasDefaults ? {} : LIKE_THE_PEERS),
  });
  const scene = renderer.createScene();
  const demo = await SCENES[setup.scene](scene, setup);
  if (!hasDefaults) scene.environment = 'none';
  let statistics: FrameStatistics;
  return {
    async frame(time) {
      demo.update(time);
      statistics = await renderer.render(scene, { time });
    },
    idle: () => renderer.runtime.rhi.devices[0].idle(),
    counts: () => ({ triangles: statistics.triangles, gpuCalls: statistics.gpuCalls }),
    picture: async () => (await renderer.readPixels()).data,
    jobs: renderer.runtime.jobs,
    dispose: () => renderer.dispose(),
  };
}
