import type { Scene } from '../render/scene/scene.js';
import { addBoxField, type BoxDemo } from './add-box-field.js';
import { createBoxField } from './box-field.js';
import { DEMO_COUNTS, type DemoOptions } from './demo.js';
import { moveSwarm } from './jobs/move-swarm.js';

const MESH_COUNT = 16;

/** Boxes that a job bobs and spins in every frame. The scene must be one from which nothing has been removed. */
export function createSwarm(scene: Scene, { count = DEMO_COUNTS.swarm }: DemoOptions = {}): BoxDemo {
  const boxes = addBoxField(scene, createBoxField(count, MESH_COUNT));
  const { heap } = scene.jobs;
  const heights = heap.allocate(Float32Array, count);
  for (let index = 0; index < count; index++) heights[index] = boxes.field.positions[index * 3 + 1];
  // A feature processor is told when its scene is disposed of.
  scene.enableFeatureProcessor(
    class SwarmMemory {
      deactivate(): void {
        heap.free(heights);
      }
    },
  );
  const firstObject = boxes.objects[0]?.index ?? 0;
  const update = (time: number): void => {
    boxes.update(time);
    scene.schedule(moveSwarm, count, { firstObject, heights, time });
  };
  return { ...boxes, update };
}
