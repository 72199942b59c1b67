import { type Box, cornersOf, emptyBox, growBox } from './box.js';
import { Flag, LINK_SIZE, WORLD_SIZE } from './jobs/columns.js';
import type { Part } from './part-table.js';
import { posedPositions } from './posed-positions.js';
import type { Scene } from './scene.js';
import type { SceneObject } from './scene-object.js';

/** Posing every vertex of a crowd would take long, so past this many the rest count by their spheres. */
const MOST_POSED_VERTICES = 500_000;

/** The world box around those of the objects that are drawn, from each one's own box or its posed vertices. */
export function measureObjects(scene: Scene, objects: Iterable<SceneObject | undefined>): Box {
  scene.transforms.updateNow();
  const { store } = scene;
  const { states, links, worlds, spheres } = store.columns;
  const box = emptyBox();
  let posed = 0;
  for (const object of objects) {
    if (!object || !(states[object.index] & Flag.drawn)) continue;
    const row = object.index;
    const part = store.parts.parts[links[row * LINK_SIZE]] as Part;
    if (!part.isDeformed) {
      const m = worlds.subarray(row * WORLD_SIZE, (row + 1) * WORLD_SIZE);
      for (const [x, y, z] of cornersOf(part.geometry.bounds)) {
        const along = (at: number): number => m[at] * x + m[at + 1] * y + m[at + 2] * z + m[at + 3];
        growBox(box, along(0), along(4), along(8));
      }
    } else if (posed < MOST_POSED_VERTICES) {
      const positions = posedPositions(store, row, part);
      for (let at = 0; at < positions.length; at += 3)
        growBox(box, positions[at], positions[at + 1], positions[at + 2]);
      posed += part.geometry.vertexCount;
    } else growBox(box, spheres[4 * row], spheres[4 * row + 1], spheres[4 * row + 2], spheres[4 * row + 3]);
  }
  return box;
}
