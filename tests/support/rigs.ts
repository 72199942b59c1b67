import type { MotionData, RigNode, TrackData } from 'heddle';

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
