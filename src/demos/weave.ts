import { createSphere } from '../render/geometry/shapes.js';
import { Camera } from '../render/scene/camera.js';
import type { Scene } from '../render/scene/scene.js';
import type { SceneObject } from '../render/scene/scene-object.js';
import { createMaterial } from '../render/standard/standard-material.js';
import { DEMO_COUNTS, type Demo, type DemoOptions } from './demo.js';
import { createRandom } from './random.js';
import { type Braid, createColumn, createStrand } from './weave-shapes.js';

const BRAID: Braid = { radius: 1.5, tubeRadius: 0.46, strands: 10, windings: 3 };
const CENTRE = [0, 2.02, 0];
const COLUMN_RADIUS = 0.3;
const GLOW = [1, 0.5, 0.18];

function addRing(scene: Scene): SceneObject {
  const stand = scene.add({ position: CENTRE }).setRotationAbout([0, 1, 0], 0.55);
  const ring = scene.add({ parent: stand });
  const gold = createMaterial({ baseColor: [1, 0.68, 0.29], metallic: 1, roughness: 0.27 });
  const lacquer = createMaterial({ baseColor: [0.005, 0.17, 0.2], roughness: 0.22 });
  for (const [hand, material] of [
    [1, gold],
    [-1, lacquer],
  ] as const) {
    const geometry = createStrand(BRAID, hand);
    for (let strand = 0; strand < BRAID.strands; strand++) {
      scene
        .add({ geometry, material, parent: ring })
        .setRotationAbout([0, 0, 1], (2 * Math.PI * strand) / BRAID.strands);
    }
  }
  return ring;
}

/** Basalt, level under the ring and rising in swells around it. */
function addColumns(scene: Scene, count: number): void {
  const random = createRandom(7);
  // No longer than the highest step between neighbours, since a software GPU pays for every hidden pixel.
  const geometry = createColumn(1.25);
  const stones = [0.7, 0.85, 1, 1.2].map((shade) =>
    createMaterial({ baseColor: [0.07 * shade, 0.085 * shade, 0.11 * shade], roughness: 0.3 + 0.2 * shade }),
  );
  const brass = createMaterial({ baseColor: [0.9, 0.6, 0.28], metallic: 1, roughness: 0.38 });
  const columnsInRow = Math.ceil(Math.sqrt(count));
  for (let index = 0; index < count; index++) {
    const row = Math.floor(index / columnsInRow);
    const x = ((index % columnsInRow) - columnsInRow / 2 + (row % 2) / 2) * COLUMN_RADIUS * Math.sqrt(3);
    const z = 5 - row * COLUMN_RADIUS * 1.5;
    const distance = Math.hypot(x, z);
    const roughness = Math.min(Math.max(distance - 1.6, 0) / 4, 1);
    const swell = 0.5 * Math.sin(0.55 * x + 1.2) * Math.cos(0.45 * z) + 0.3 * Math.sin(0.21 * x - 0.33 * z);
    const y = roughness * (swell - 0.55 + 0.22 * random());
    const material = random() < 0.025 ? brass : stones[Math.floor(random() * stones.length)];
    scene.add({ geometry, material, position: [x, y, z], scale: COLUMN_RADIUS });
  }
}

function addLights(scene: Scene): void {
  const material = createMaterial({ baseColor: [0, 0, 0], emissive: GLOW, emissiveStrength: 9 });
  const orb = scene.add({ geometry: createSphere({ radius: 0.3 }), material, position: CENTRE, castsShadow: false });
  scene.addLight({ type: 'point', color: GLOW, intensity: 20, range: 8 }, orb);
  scene.addLight({ type: 'directional', direction: [0.7, -0.62, -0.12], color: [1, 0.9, 0.78], intensity: 4.5 });
  scene.addLight({
    type: 'directional',
    direction: [-0.5, -0.3, 0.8],
    color: [0.3, 0.55, 1],
    intensity: 0.8,
    shadows: false,
  });
  scene.lighting.environmentIntensity = 0.4;
  scene.lighting.shadows = { cascades: 1, distance: 16 };
  // Tone mapping turns this colour into the background's, so the field has no edge.
  scene.fog = { color: [0.0288, 0.034, 0.0456], density: 0.24, start: 10.5 };
}

/** A woven ring around a light, on a field of `count` basalt columns. */
export function createWeave(scene: Scene, { count = DEMO_COUNTS.weave }: DemoOptions = {}): Demo {
  const ring = addRing(scene);
  addColumns(scene, count);
  addLights(scene);
  scene.camera = new Camera({ position: [0, 3.1, 9], target: [0, 1.7, 0], fov: 34, far: 30 });
  return {
    settings: { background: '#101a29' },
    update: (time) => void ring.setRotationAbout([0, 0, 1], 0.15 * time),
  };
}
