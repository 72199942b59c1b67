import { type ObjectArrays, rangeJob } from 'heddle/worker';

interface Flight {
  objects: ObjectArrays;
  rows: number[];
  radius: number;
  time: number;
}

const GOLDEN_ANGLE = 2.399963;

/** Writes positions straight into the scene's shared arrays. Any thread may get any range. */
export const fly = rangeJob<Flight>('fireflies.fly', ({ first, end }, { objects, rows, radius, time }) => {
  for (let index = first; index < end; index++) {
    const reach = radius * (0.4 + (0.6 * index) / rows.length);
    const angle = index * GOLDEN_ANGLE + (0.7 * time) / reach;
    const height = 1.6 + Math.sin(index * 12.9) + 0.3 * Math.sin(time + index);
    objects.positions.set([reach * Math.cos(angle), height, reach * Math.sin(angle)], 3 * rows[index]);
    objects.changed[rows[index]] = 1;
  }
});
