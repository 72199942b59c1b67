import { rangeJob } from 'heddle/worker';

export const stamp = rangeJob('app/stamp', ({ first, end }, { threads }, { thread }) => {
  threads.fill(thread, first, end);
});
