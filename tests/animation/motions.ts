import { Actor, type MotionSystem } from 'heddle';
import { expect } from 'vitest';
import { hold, node } from '../support/rigs.js';

export const actor = new Actor({
  nodes: [node('root')],
  motions: [
    hold('one', 0, [1, 0, 0], 1),
    hold('two', 0, [2, 0, 0], 2),
    hold('four', 0, [4, 0, 0], 4),
    { name: 'empty', tracks: [] },
  ],
});
export const near = (value: number) => expect.closeTo(value, 9);
export const NOW = { blendInTime: 0 };

export const layersOf = (motions: MotionSystem) =>
  Array.from({ length: motions.numMotionInstances }, (_, i) => motions.getMotionInstance(i));
export const namesIn = (motions: MotionSystem) => layersOf(motions).map(({ motion }) => motion.name);
