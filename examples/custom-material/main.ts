// A material type of your own, which is lit, shadowed and instanced like the standard one.
// npm run build && npx tsx examples/custom-material/main.ts [out.png]
import { readFile, writeFile } from 'node:fs/promises';
import {
  Camera,
  createMaterial,
  createPlane,
  createRenderer,
  createSphere,
  createSurfaceType,
  encodePicture,
  Material,
} from 'heddle';

const lantern = createSurfaceType({
  name: 'lantern.wgsl',
  surface: await readFile(new URL('lantern.wgsl', import.meta.url), 'utf8'),
  properties: {
    ink: { type: 'color' },
    bands: { type: 'float', defaultValue: 4, min: 1 },
    pleatDepth: { type: 'float', defaultValue: 0.1, min: 0, max: 0.4 },
  },
});

const renderer = await createRenderer({ width: 320, height: 160, background: '#202830' });
const scene = renderer.createScene();
scene.camera = new Camera({ position: [0, 4, 6], target: [0, 0.5, 0], fov: 35 });
scene.lighting.environmentIntensity = 0.3;
scene.addLight({ type: 'directional', direction: [0, -1, 0.7], intensity: 3, shadows: true });
scene.add({
  geometry: createPlane({ width: 10, depth: 6 }),
  material: createMaterial({ baseColor: [0.5, 0.5, 0.5], roughness: 1 }),
});

// These materials differ only in values, so all three lanterns are one draw in each pass.
const geometry = createSphere({ radius: 0.8, segments: 32 });
const inks = [
  [0.9, 0.05, 0.05],
  [0.05, 0.7, 0.05],
  [0.05, 0.1, 0.9],
];
for (const [index, ink] of inks.entries()) {
  const material = new Material(lantern, { ink, bands: 4 + 2 * index, alphaMode: 'mask', doubleSided: true });
  scene.add({ geometry, material, position: [2 * index - 2, 1.4, 0] });
}

await renderer.render(scene);
const path = process.argv[2] ?? 'custom-material.png';
await writeFile(path, await encodePicture(await renderer.readPixels()));
console.log(`wrote ${path}`);
await renderer.dispose();
