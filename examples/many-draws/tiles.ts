// The job module. Every thread loads it, so it imports only from heddle/worker.
import { type PipelineHandle, recordJob } from 'heddle/worker';

export const COLUMNS = 400;
export const ROWS = 250;
export const MAX_STEPS = 63;

/** How soon the point under a tile leaves the Mandelbrot set. It stands for the work that an app does for each draw. */
export function escapeSteps(tile: number, zoom: number): number {
  const real = ((tile % COLUMNS) - COLUMNS / 2) / (110 * zoom) - 0.745;
  const imaginary = (Math.floor(tile / COLUMNS) - ROWS / 2) / (110 * zoom) + 0.113;
  let steps = 0;
  for (let x = 0, y = 0; steps < MAX_STEPS && x * x + y * y < 4; steps++) {
    const next = x * x - y * y + real;
    y = 2 * x * y + imaginary;
    x = next;
  }
  return steps;
}

export const drawTiles = recordJob<{ pipeline: PipelineHandle; zoom: number }>(
  'tiles',
  (commands, range, { pipeline, zoom }) => {
    commands.setPipeline(pipeline);
    for (let tile = range.first; tile < range.end; tile++) {
      commands.draw(4, 1, 0, tile * (MAX_STEPS + 1) + escapeSteps(tile, zoom));
    }
  },
);
