// Adds two passes to the default pipeline: outlines from code, and a vignette from a .pass file.
// npm run build && npx tsx examples/custom-pass/main.ts [out.png]
import { readFile, writeFile } from 'node:fs/promises';
import {
  Camera,
  createBox,
  createMaterial,
  createRenderer,
  createSphere,
  createTorus,
  encodePicture,
  FullScreenTrianglePass,
  fullScreenModule,
  PassLibrary,
  Shader,
} from 'heddle';

const [width, height] = [400, 200];
const renderer = await createRenderer({ width, height, background: '#8090a8' });
const scene = renderer.createScene();
scene.camera = new Camera({ position: [0, 2, 5], target: [0, 0, 0], fov: 26 });
scene.add({ geometry: createBox(), material: createMaterial({ baseColor: [0.8, 0.2, 0.1] }), position: [-1.5, 0, 0] });
scene.add({ geometry: createTorus(), material: createMaterial({ baseColor: [0.1, 0.5, 0.2] }), position: [1.5, 0, 0] });
scene.add({ geometry: createSphere(), material: createMaterial({ emissive: [1, 0.5, 0.1], emissiveStrength: 5 }) });
const { root } = scene.pipelines[0];

// This one draws into the image that it is given, so the passes after it need no new connection.
const source = await readFile(new URL('outline.wgsl', import.meta.url), 'utf8');
const outline = new FullScreenTrianglePass({
  name: 'Outline',
  shader: new Shader({
    name: 'outline.wgsl',
    source,
    imports: [fullScreenModule],
    renderStates: { blend: 'premultiplied' },
  }),
  constants: { ink: [0, 0, 0] },
  slots: [
    { name: 'Depth', type: 'input', usage: 'shader', shaderInputName: 'depth' },
    { name: 'Color', type: 'inputOutput', usage: 'color' },
  ],
  connections: { Depth: 'Transparent.Depth', Color: 'Resolve.Output' },
});
root.addChild(outline, { after: 'Resolve' });

// This one writes an image of its own, which tone mapping must then read.
const library = new PassLibrary();
await library.load(new URL('vignette.pass', import.meta.url));
const vignette = library.createPass({
  name: 'Vignette',
  template: 'VignetteTemplate',
  connections: { Input: 'Outline.Color' },
});
root.addChild(vignette, { before: 'ToneMapping' });
root.findPass('ToneMapping')?.connect('Input', 'Vignette.Output');

// The picture has the frame without the two passes above, and with them below.
const frames: Uint8Array[] = [];
for (const enabled of [false, true]) {
  outline.enabled = vignette.enabled = enabled;
  await renderer.render(scene);
  frames.push((await renderer.readPixels()).data);
}
await renderer.dispose();
const path = process.argv[2] ?? 'custom-pass.png';
await writeFile(path, await encodePicture({ width, height: 2 * height, data: Buffer.concat(frames) }));
console.log(`wrote ${path}`);
