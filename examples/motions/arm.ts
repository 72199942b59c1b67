import { createMaterial, createRig, Geometry, Model, type ModelData, type MotionData } from 'heddle';

const AT_REST = { position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
const HEIGHTS = [0, 0.5, 0.75, 1, 1.25, 1.5, 2];

/** A ribbon 2 high. Around its middle the vertices pass from the shoulder's hold to the elbow's. */
function createRibbon(): Geometry {
  const elbowWeights = HEIGHTS.map((y) => Math.min(Math.max(y - 0.5, 0), 1));
  return new Geometry({
    positions: HEIGHTS.flatMap((y) => [-0.15, y, 0, 0.15, y, 0]),
    joints: HEIGHTS.flatMap(() => [0, 1, 0, 0, 0, 1, 0, 0]),
    weights: elbowWeights.flatMap((weight) => [1 - weight, weight, 0, 0, 1 - weight, weight, 0, 0]),
    indices: HEIGHTS.slice(1).flatMap((_, row) => [0, 1, 3, 0, 3, 2].map((corner) => 2 * row + corner)),
  });
}

/** Turns the elbow through some angles, in degrees to the left, in one second. */
function bend(name: string, angles: number[]): MotionData {
  const times = Float32Array.from(angles, (_, key) => key / (angles.length - 1));
  const halves = angles.map((degrees) => (degrees * Math.PI) / 360);
  const values = new Float32Array(halves.flatMap((half) => [0, 0, Math.sin(half), Math.cos(half)]));
  return { name, tracks: [{ node: 1, path: 'rotation', interpolation: 'linear', times, values }] };
}

/** A model made in code. One from `loadGltf` is used in the same way. */
export function createArm(): Model {
  const material = createMaterial({ baseColor: [0.1, 0.3, 0.9, 1] });
  const inverseBindAt = (y: number) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1];
  const data: ModelData = {
    nodes: [
      { ...AT_REST, name: 'shoulder', parent: -1 },
      { ...AT_REST, name: 'elbow', parent: 0, position: [0, 1, 0] },
      { ...AT_REST, name: 'sleeve', parent: -1, skin: 0, meshes: [{ geometry: createRibbon(), material }] },
    ],
    skins: [{ joints: [0, 1], inverseBindMatrices: new Float32Array([0, 1].flatMap(inverseBindAt)) }],
    motions: [bend('Sway', [0, 10, 0, -10, 0]), bend('Wave', [90, 30, 90]), bend('Point', [-45, -90])],
  };
  return new Model({ ...data, rig: createRig(data) });
}
