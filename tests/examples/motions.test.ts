import { expect, test } from 'vitest';
import { runExample } from '../support/examples.js';

test('the motions example cross-fades, queues, and carries a ball on a joint', async () => {
  const { stdout, stderr, picture } = await runExample('motions/main.ts');
  expect(stderr).toBe('');
  expect(stdout.split('\n').slice(0, -2)).toEqual([
    '0.00 s: start Sway',
    '0.50 s: start Wave',
    '1.00 s: loop Sway',
    '1.00 s: remove Sway',
    '1.50 s: loop Wave',
    '2.00 s: start Point',
    '2.50 s: end Wave',
    '2.50 s: remove Wave',
    '3.00 s: end Point',
  ]);
  // The ball is 32 pixels from the elbow, which is in the middle of each frame. One angle for each half second.
  for (const [frame, degrees] of [0, 0, 30, 90, 30, -67.5, -90, -90].entries()) {
    const angle = (degrees * Math.PI) / 180;
    const [x, y] = [48 - 32 * Math.sin(angle), 48 - 32 * Math.cos(angle)].map(Math.round);
    expect(picture.at(96 * frame + x, y), `frame ${frame}`).toEqual([255, 0, 0]);
  }
});
