import {
  createRig,
  Geometry,
  type GeometryData,
  type Material,
  Model,
  type ModelData,
  type MotionData,
  type RigNode,
  type SkinData,
  type TrackData,
} from 'heddle';

export function node(name: string, parent = -1, rest: Partial<RigNode> = {}): RigNode {
  return { name, parent, position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], ...rest };
}

export function track(
  node: number,
  path: TrackData['path'],
  times: number[],
  values: (number | number[])[],
  interpolation: TrackData['interpolation'] = 'linear',
): TrackData {
  return { node, path, interpolation, times: new Float32Array(times), values: new Float32Array(values.flat()) };
}

/** A motion that holds a node at a position for `duration` seconds. */
export function hold(name: string, node: number, position: number[], duration = 1): MotionData {
  return { name, tracks: [track(node, 'position', [0, duration], [position, position])] };
}

/** A rotation about x, y or z as a quaternion. */
export function turn(axis: 'x' | 'y' | 'z', degrees: number): number[] {
  const half = (degrees * Math.PI) / 360;
  return [...['x', 'y', 'z'].map((name) => (name === axis ? Math.sin(half) : 0)), Math.cos(half)];
}

export const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export const rigged = (data: ModelData): Model => new Model({ ...data, rig: createRig(data) });

/** A square of side 1 at the origin that faces +Z. Its bottom edge follows one joint and its top edge another. */
export function skinnedSquare(bottom = 0, top = bottom, more: Partial<GeometryData> = {}): Geometry {
  return new Geometry({
    positions: [-0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0],
    indices: [0, 1, 2, 0, 2, 3],
    joints: [bottom, bottom, top, top].flatMap((joint) => [joint, 0, 0, 0]),
    weights: [0, 1, 2, 3].flatMap(() => [1, 0, 0, 0]),
    ...more,
  });
}

export const skin = (...joints: number[]): SkinData => ({
  joints,
  inverseBindMatrices: new Float32Array(joints.flatMap(() => IDENTITY)),
});

/** A skinned square whose one bone moves along x, or along y, at 1 unit a second for 100 seconds. */
export function slider(material: Material, geometry = skinnedSquare()): Model {
  return rigged({
    nodes: [node('bone'), { ...node('body', -1, { skin: 0 }), meshes: [{ geometry, material }] }],
    skins: [skin(0)],
    motions: [
      { name: 'right', tracks: [track(0, 'position', [0, 100], [0, 0, 0, 100, 0, 0])] },
      { name: 'up', tracks: [track(0, 'position', [0, 100], [0, 0, 0, 0, 100, 0])] },
    ],
  });
}
