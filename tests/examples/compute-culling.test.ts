import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

/** What the example should print for a circle, worked out on the CPU. */
function expected(centerX: number, centerY: number, radius: number): string {
  const cells = Array.from({ length: 16 }, (_, cell) => cell);
  const isInside = (x: number, y: number) =>
    Math.hypot((x + 0.5) / 8 - 1 - centerX, (y + 0.5) / 8 - 1 - centerY) <= radius;
  const rows = cells.map((y) => cells.map((x) => (isInside(x, y) ? '#^'[(x + y) % 2] : '.')).join(' '));
  const picture = rows.reverse().join('\n');
  const [squares, triangles] = ['#', '^'].map((glyph) => picture.split(glyph).length - 1);
  return `${picture}\n${squares} squares and ${triangles} triangles of 256 shapes\n\n`;
}

test('the compute culling example draws exactly the shapes inside each circle, and ends', async () => {
  const program = ['--import', 'tsx', 'examples/compute-culling/main.ts'];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, program, {
    cwd: new URL('../..', import.meta.url),
  });
  expect([stdout, stderr]).toEqual([expected(0, 0, 0.8) + expected(0.5, 0.5, 0.3), '']);
});
