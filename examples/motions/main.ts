// Cross-fades and queues motions, and writes one frame for each half second, side by side.
// npm run build && npx tsx examples/motions/main.ts [out.png]
import { Camera, createMaterial, createRenderer, createSphere } from 'heddle';
import sharp from 'sharp';
import { createArm } from './arm.js';

const SIZE = 96;
const STEP = 0.25;
const SECONDS = 3.5;

const renderer = await createRenderer({
  width: SIZE,
  height: SIZE,
  samples: 1,
  show: 'base-color',
  background: '#ffffff',
});
const scene = renderer.createScene();
scene.camera = new Camera({ type: 'orthographic', height: 3, position: [0, 1, 5], target: [0, 1, 0] });

const arm = scene.add(createArm());
const ball = { geometry: createSphere({ radius: 0.2 }), material: createMaterial({ baseColor: [1, 0, 0, 1] }) };
scene.add({ ...ball, parent: arm.joint('elbow'), position: [0, 1, 0] });

const { motions } = arm;
for (const event of ['start', 'loop', 'end', 'remove'] as const) {
  motions.on(event, ({ motion }) => console.log(`${scene.time.toFixed(2)} s: ${event} ${motion.name}`));
}
motions.playMotion('Sway', { blendInTime: 0 });

const frames: Uint8Array[] = [];
for (let time = 0; time <= SECONDS; time += STEP) {
  await renderer.render(scene, { time });
  if (time % 0.5 === 0) frames.push((await renderer.readPixels()).data);
  if (time === 0.5) {
    // A cross-fade: the wave comes in over the sway, and removes it on reaching full weight.
    motions.playMotion('Wave', { numLoops: 2, blendInTime: 0.5, blendOutTime: 0 });
    // This waits until the wave has half a second left, and then holds its own last frame.
    motions.playMotion('Point', { playNow: false, numLoops: 1, blendInTime: 0.5 });
  }
}
await renderer.dispose();

const path = process.argv[2] ?? 'motions.png';
const raw = { width: SIZE, height: SIZE, channels: 4 } as const;
await sharp({ create: { ...raw, width: SIZE * frames.length, background: 'white' } })
  .composite(frames.map((data, index) => ({ input: Buffer.from(data), raw, left: index * SIZE, top: 0 })))
  .toFile(path);
console.log(`wrote ${path}`);
