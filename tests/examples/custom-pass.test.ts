import { expect, test } from 'vitest';
import { runExample } from '../support/examples.js';

test('the custom passes outline the box and darken the corners, and leave no trace while disabled', async () => {
  const { stderr, picture } = await runExample('custom-pass/main.ts');
  expect(stderr).toBe('');
  const [off, on] = [0, 200].map((top) => (x: number, y: number) => picture.at(x, top + y));

  // The vignette leaves a quarter of the light of #8090a8.
  expect([off(0, 0), on(0, 0)]).toEqual([
    [128, 144, 168],
    [66, 75, 88],
  ]);
  const darkestAboveBox = (at) => Math.min(...Array.from({ length: 30 }, (_, step) => Math.max(...at(80, 35 + step))));
  expect(darkestAboveBox(off)).toBeGreaterThan(150);
  expect(darkestAboveBox(on)).toBeLessThan(30);
  expect(on(110, 120)).toEqual(off(110, 120));
});
