// npm run build && npx vite examples/many-draws
import { createRuntime, SwapChain } from 'heddle/graph';
import { createMosaic } from './mosaic.js';

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const slider = document.querySelector('input') as HTMLInputElement;
const status = document.querySelector('output') as HTMLOutputElement;

const runtime = await createRuntime({
  // Bundlers find a worker by this very form.
  worker: () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  // Workers record everything, which leaves this thread free to replay each context as it comes.
  mainThreadTakesJobs: false,
});
const draw = await createMosaic(runtime, new SwapChain(runtime.rhi, { canvas }));

let isDrawing = false;
let drawnZoom = 0;

/** Catches up with the slider, so that frames never queue. */
async function redraw(): Promise<void> {
  if (isDrawing) return;
  isDrawing = true;
  while (drawnZoom !== 2 ** slider.valueAsNumber) {
    drawnZoom = 2 ** slider.valueAsNumber;
    const { draws, contexts, jobsByThread } = await draw(drawnZoom);
    status.value = `${draws} draws in ${contexts} contexts; jobs by thread: ${jobsByThread.join(', ')}`;
    await new Promise(requestAnimationFrame);
  }
  isDrawing = false;
}

slider.addEventListener('input', redraw);
await redraw();
