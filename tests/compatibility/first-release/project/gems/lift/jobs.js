import { rangeJob } from 'heddle/worker';

export const raise = rangeJob('lift.raise', (_range, { objects, row, height }) => {
  objects.positions[3 * row + 1] = height;
  objects.changed[row] = 1;
});
