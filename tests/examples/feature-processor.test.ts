import { expect, test } from 'vitest';
import { runExample } from '../support/examples.js';

test('the feature processor example draws its sparks, warm in the middle of a dark picture', async () => {
  const { stdout, stderr, picture } = await runExample('feature-processor/main.ts');
  expect(Number(/(\d+) triangles/.exec(stdout)[1])).toBeGreaterThanOrEqual(8000);
  const [red, , blue] = picture.at(127, 128);
  expect([stderr, red > 200, blue < red, Math.max(...picture.at(2, 2)) < 30]).toEqual(['', true, true, true]);
});
