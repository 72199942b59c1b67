// npm run build && npx vite examples/cube
import { createBox, createMaterial, createRenderer, FrameLoop } from 'heddle';

const renderer = await createRenderer({ canvas: document.querySelector('canvas') });
const scene = renderer.createScene();
const cube = scene.add({ geometry: createBox(), material: createMaterial({ baseColor: [0.9, 0.25, 0.05] }) });

new FrameLoop(renderer, (time) => {
  cube.setRotationAbout([0, 1, 0], time / 2);
  return renderer.render(scene, { time });
});
