// npm run build && npx tsx examples/many-draws/node.ts [out.png]
import { createRuntime, SwapChain } from 'heddle/graph';
import { savePng } from '../save-png.js';
import { createMosaic } from './mosaic.js';
import { COLUMNS, ROWS } from './tiles.js';

const runtime = await createRuntime({
  worker: new URL('./worker.ts', import.meta.url),
  // Workers record everything, which leaves this thread free to replay each context as it comes.
  mainThreadTakesJobs: false,
});
const swapChain = new SwapChain(runtime.rhi, { width: COLUMNS, height: ROWS });
const draw = await createMosaic(runtime, swapChain);

const { draws, contexts, jobsByThread } = await draw(1);
console.log(`${draws} draws in ${contexts} contexts; jobs by thread: ${jobsByThread.join(', ')}`);
await savePng(swapChain.presentedImage, 'many-draws.png');
await runtime.dispose();
