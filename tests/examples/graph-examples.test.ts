import { expect, test } from 'vitest';
import { runExample } from '../support/examples.js';

test('deferred shading lights each pixel from what the first subpass left there', async () => {
  const { stdout, stderr, picture } = await runExample('deferred-shading/main.ts');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/digraph frame.*label="subpassInput"/s);
  expect(picture.at(2, 2)).toEqual([0, 0, 0]);

  const lights = [
    { position: [-1, 0.8, 0.9], color: [1.5, 0.15, 0.1] },
    { position: [1, 0.8, 0.9], color: [0.1, 1.3, 0.2] },
    { position: [0, -1.1, 0.9], color: [0.15, 0.3, 1.6] },
  ];
  const nearestCentre = (at: number) => (Math.min(3, Math.max(0, Math.round(at / 0.45 + 1.5))) - 1.5) * 0.45;
  for (const [column, row] of [
    [40, 40],
    [66, 44],
    [205, 30],
    [150, 220],
  ]) {
    const [x, y] = [(column + 0.5) / 128 - 1, 1 - (row + 0.5) / 128];
    const [nx, ny] = [x, y].map((at) => (at - nearestCentre(at)) / 0.3);
    const nz = Math.sqrt(1 - nx * nx - ny * ny);
    picture.at(column, row).forEach((value, channel) => {
      let expected = 0;
      for (const { position, color } of lights) {
        const to = [position[0] - x, position[1] - y, position[2] - 0.3 * nz];
        const distance = Math.hypot(...to);
        const facing = Math.max(0, (nx * to[0] + ny * to[1] + nz * to[2]) / distance);
        expected += (255 * 0.9 * color[channel] * facing) / (1 + distance ** 2);
      }
      expect(Math.abs(value - expected)).toBeLessThan(2.5);
    });
  }
});

test('temporal accumulation leaves near squares sharp, and turns the far ones an even grey', async () => {
  const { stdout, stderr, picture } = await runExample('temporal-accumulation/main.ts');
  expect(stderr).toBe('');
  expect(stdout).toMatch(/^32 samples a pixel/);
  expect([picture.at(110, 120)[0], picture.at(146, 120)[0]]).toEqual([255, 0]);
  for (let x = 0; x < picture.width; x++) expect(Math.abs(picture.at(x, 6)[0] - 128)).toBeLessThan(80);
});
