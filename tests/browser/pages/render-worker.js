import { FrameLoop } from '../../../dist/browser/index.js';
import { createQuadrants } from './quadrants.js';

async function start(canvas) {
  const { renderer, scene, report } = await createQuadrants({ canvas });
  const draw = async () => {
    await renderer.render(scene);
    postMessage(report());
  };
  return new FrameLoop(renderer, draw, { continuous: false });
}

let loop;
addEventListener('message', async ({ data }) => {
  if (data.canvas) loop = start(data.canvas);
  else (await loop).resize(data.width, data.height);
});
