import { createRenderer, Model } from 'heddle';
import { expect, it, onTestFinished } from 'vitest';
import { createCrowd } from '../../src/demos/crowd.js';
import { BLUE, flat, GREEN, plainPipeline, RED } from '../render/scene/support.js';
import { failure } from '../support/errors.js';

async function open(workers: number) {
  const renderer = await createRenderer({ width: 64, height: 48, workers, mainThreadTakesJobs: workers === 0 });
  onTestFinished(() => renderer.dispose());
  return renderer;
}

async function drawCrowd(workers: number) {
  const renderer = await open(workers);
  const scene = renderer.createScene({ pipeline: plainPipeline() });
  const { characters } = createCrowd(scene, { count: 120, floor: false });
  const materials = [RED, GREEN, BLUE].map(flat);
  for (const [index, character] of characters.entries()) character.find('body').material = materials[index % 3];
  const pictures = [];
  for (const time of [0, 0.3]) {
    const { draws } = await renderer.render(scene, { time });
    pictures.push({ draws, data: Buffer.from((await renderer.readPixels()).data) });
  }
  const { current, end } = scene.store.poses;
  return { characters, pictures, poses: Buffer.from(current.slice(0, end).buffer) };
}

it('moves every character in a pose of its own, to the same bytes on any number of workers', async () => {
  const alone = await drawCrowd(0);
  expect(alone.pictures[0].data.equals(alone.pictures[1].data)).toBe(false);
  expect(alone.pictures[1].draws).toBe(1);
  expect(alone.characters.every(({ motions }) => motions.numMotionInstances === 2)).toBe(true);
  const knees = alone.characters.map(({ motions }) => motions.actorInstance.getNodePose('left shin').rotation[0]);
  expect(new Set(knees).size).toBe(120);
  for (const workers of [1, 3]) {
    const { pictures, poses } = await drawCrowd(workers);
    expect(poses.equals(alone.poses)).toBe(true);
    expect(pictures.map(({ data }, index) => data.equals(alone.pictures[index].data))).toEqual([true, true]);
  }
});

it('refuses a model with no motions', async () => {
  const scene = (await open(0)).createScene();
  const error = await failure(() => createCrowd(scene, { model: new Model({ name: 'rock', nodes: [] }) }));
  expect(error.message).toContain('"rock" has no motions');
});
