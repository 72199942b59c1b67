import { expect, test } from 'vitest';
import { runExample } from '../support/examples.js';

test('the custom material example draws a red, a green and a blue lantern, each over a shadow with gaps', async () => {
  const { picture, stderr } = await runExample('custom-material/main.ts');
  expect(stderr).toBe('');
  const column = (x, top, bottom) => Array.from({ length: bottom - top }, (_, y) => picture.at(x, top + y));
  const [floor] = picture.at(5, 130);
  for (const [channel, x] of [80, 160, 240].entries()) {
    const isInk = (pixel) => pixel.every((byte, other) => other === channel || byte * 1.5 < pixel[channel]);
    expect(column(x, 20, 80).filter(isInk).length).toBeGreaterThan(25);
    const shades = column(x, 95, 150).map(([red]) => (red < floor * 0.8 ? '#' : '.'));
    expect(shades.join('')).toMatch(/#\.+#/);
  }
});
