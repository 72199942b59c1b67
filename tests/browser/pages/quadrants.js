import { Camera, createBox, createMaterial, createRenderer } from '../../../dist/browser/index.js';

/** The middle of each quadrant, with its colour. */
const QUADRANTS = [
  [-1, 1, [1, 0, 0]],
  [1, 1, [0, 1, 0]],
  [-1, -1, [0, 0, 1]],
  [1, -1, [1, 1, 0]],
];
/** Enough objects for a frame's jobs to be worth sharing out. They are out of sight. */
const EXTRAS = 10_000;

/** Four flat colours that fill a square picture, and the middle of a wider one. */
export async function createQuadrants(options) {
  const warnings = [];
  const renderer = await createRenderer({
    workers: 2,
    mainThreadTakesJobs: false,
    samples: 1,
    shadows: false,
    toneMapping: 'none',
    background: '#000000',
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  const scene = renderer.createScene();
  scene.environment = 'none';
  scene.camera = new Camera({ type: 'orthographic', height: 4, position: [0, 0, 5] });
  const geometry = createBox();
  const objects = QUADRANTS.map(([x, y, baseColor]) =>
    scene.add({ geometry, material: createMaterial({ baseColor, unlit: true }), position: [x, y, 0], scale: 2 }),
  );
  for (let index = 0; index < EXTRAS; index++) scene.add(objects[0], { position: [100 + index, 0, 0] });
  const { jobs } = renderer.runtime;
  const report = () => ({
    mode: jobs.mode,
    reason: jobs.reason,
    jobsOnWorkers: jobs.jobsByThread.slice(1).reduce((sum, count) => sum + count, 0),
    warnings,
  });
  return { renderer, scene, objects, report };
}
