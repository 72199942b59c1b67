import type { GeometryData } from '../render/geometry/geometry-data.js';
import type { MotionData, RigNode, SkinData, TrackData } from '../shared/model-rig.js';

type Point = readonly [number, number, number];
/** A cross-section of a limb: its centre, its half width and depth, and the two joints that share it evenly. */
type Ring = readonly [centre: Point, width: number, depth: number, joint: string, otherJoint?: string];

interface Gait {
  seconds: number;
  /** Radians of swing at the hips and shoulders, and of bend at the knees, elbows and waist. */
  stride: number;
  knee: number;
  elbow: number;
  lean: number;
  bounce: number;
}

const GAITS: Record<string, Gait> = {
  Idle: { seconds: 3, stride: 0.03, knee: 0.03, elbow: 0.15, lean: 0, bounce: 0.004 },
  Walk: { seconds: 1.1, stride: 0.42, knee: 0.7, elbow: 0.35, lean: 0.05, bounce: 0.02 },
  Run: { seconds: 0.7, stride: 0.85, knee: 1.7, elbow: 1.5, lean: 0.28, bounce: 0.06 },
};
const SIDES = [
  ['left', 1],
  ['right', -1],
] as const;
const RING_VERTICES = 8;
const KEYS = 25;

/** Each joint's name, its parent's, and where it is in a figure that stands at the origin and faces +Z. */
function listJoints(): [string, string, Point][] {
  return [
    ['hips', '', [0, 0.95, 0]],
    ['chest', 'hips', [0, 1.15, 0]],
    ['head', 'chest', [0, 1.52, 0]],
    ...SIDES.flatMap(([side, x]): [string, string, Point][] => [
      [`${side} thigh`, 'hips', [0.1 * x, 0.92, 0]],
      [`${side} shin`, `${side} thigh`, [0.1 * x, 0.5, 0]],
      [`${side} arm`, 'chest', [0.25 * x, 1.44, 0]],
      [`${side} forearm`, `${side} arm`, [0.27 * x, 1.15, 0]],
      [`${side} hand`, `${side} forearm`, [0.27 * x, 0.9, 0]],
    ]),
  ];
}

/** From the bottom up. */
function listLimbs(): Ring[][] {
  return [
    [
      [[0, 0.86, 0], 0, 0, 'hips'],
      [[0, 0.92, 0], 0.19, 0.11, 'hips'],
      [[0, 1.15, 0], 0.15, 0.1, 'hips', 'chest'],
      [[0, 1.44, 0], 0.23, 0.12, 'chest'],
      [[0, 1.52, 0], 0.05, 0.05, 'chest', 'head'],
      [[0, 1.6, 0.01], 0.1, 0.11, 'head'],
      [[0, 1.73, 0.01], 0.1, 0.11, 'head'],
      [[0, 1.79, 0], 0, 0, 'head'],
    ],
    ...SIDES.flatMap(([side, x]): Ring[][] => [
      [
        [[0.1 * x, 0, 0], 0, 0, `${side} shin`],
        [[0.1 * x, 0, 0.05], 0.06, 0.13, `${side} shin`],
        [[0.1 * x, 0.1, 0], 0.045, 0.05, `${side} shin`],
        [[0.1 * x, 0.5, 0], 0.065, 0.07, `${side} shin`, `${side} thigh`],
        [[0.1 * x, 0.94, 0], 0.09, 0.1, `${side} thigh`, 'hips'],
      ],
      [
        [[0.27 * x, 0.78, 0], 0, 0, `${side} hand`],
        [[0.27 * x, 0.88, 0], 0.04, 0.045, `${side} hand`],
        [[0.27 * x, 1.15, 0], 0.045, 0.045, `${side} forearm`, `${side} arm`],
        [[0.25 * x, 1.42, 0], 0.06, 0.06, `${side} arm`],
        [[0.22 * x, 1.48, 0], 0, 0, 'chest'],
      ],
    ]),
  ];
}

function buildGeometry(names: readonly string[]): GeometryData {
  const [positions, normals, joints, weights, indices]: number[][] = [[], [], [], [], []];
  for (const rings of listLimbs()) {
    for (const [index, [[x, y, z], width, depth, joint, otherJoint = joint]] of rings.entries()) {
      const first = positions.length / 3;
      for (let around = 0; around < RING_VERTICES; around++) {
        const angle = (2 * Math.PI * around) / RING_VERTICES;
        const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
        positions.push(x + width * sin, y, z + depth * cos);
        normals.push(...(width > 0 ? [sin, 0, cos] : [0, index === 0 ? -1 : 1, 0]));
        joints.push(names.indexOf(joint), names.indexOf(otherJoint), 0, 0);
        weights.push(0.5, 0.5, 0, 0);
        const [a, b] = [first + around, first + ((around + 1) % RING_VERTICES)];
        if (index > 0) indices.push(a - RING_VERTICES, b - RING_VERTICES, b, a - RING_VERTICES, b, a);
      }
    }
  }
  return { name: 'walker', positions, normals, joints, weights, indices };
}

function buildMotion(name: string, gait: Gait, names: readonly string[]): MotionData {
  const times = Float32Array.from({ length: KEYS }, (_, key) => (gait.seconds * key) / (KEYS - 1));
  const track = (joint: string, path: TrackData['path'], valueAt: (phase: number) => number[]): TrackData => ({
    node: names.indexOf(joint),
    path,
    interpolation: 'linear',
    times,
    values: new Float32Array([...times].flatMap((time) => valueAt((2 * Math.PI * time) / gait.seconds))),
  });
  const pitch = (joint: string, angleAt: (phase: number) => number): TrackData =>
    track(joint, 'rotation', (phase) => [Math.sin(angleAt(phase) / 2), 0, 0, Math.cos(angleAt(phase) / 2)]);
  const tracks = [
    track('hips', 'position', (phase) => [0, 0.95 + gait.bounce * (Math.cos(2 * phase) - 1), 0]),
    pitch('chest', (phase) => gait.lean + gait.bounce * Math.sin(2 * phase)),
    pitch('head', () => -gait.lean / 2),
    ...SIDES.flatMap(([side, x]) => [
      pitch(`${side} thigh`, (phase) => -x * gait.stride * Math.sin(phase) - gait.knee / 6),
      pitch(`${side} shin`, (phase) => (gait.knee * (1 + x * Math.cos(phase + 0.5))) / 2),
      pitch(`${side} arm`, (phase) => x * gait.stride * Math.sin(phase)),
      pitch(`${side} forearm`, (phase) => -gait.elbow * (1 - 0.2 * x * Math.sin(phase))),
    ]),
  ];
  return { name, tracks };
}

/** A figure 1.8 high with 13 joints, which can `Idle`, `Walk` and `Run` on the spot. */
export function buildWalker(): { geometry: GeometryData; joints: RigNode[]; skin: SkinData; motions: MotionData[] } {
  const list = listJoints();
  const names = list.map(([name]) => name);
  const joints = list.map(([name, parentName, place]): RigNode => {
    const parent = names.indexOf(parentName);
    const position = place.map((value, axis) => value - (list[parent]?.[2][axis] ?? 0));
    return { name, parent, position, rotation: [0, 0, 0, 1], scale: [1, 1, 1] };
  });
  const inverses = list.flatMap(([, , [x, y, z]]) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, -y, -z, 1]);
  return {
    geometry: buildGeometry(names),
    joints,
    skin: { joints: [...names.keys()], inverseBindMatrices: new Float32Array(inverses) },
    motions: Object.entries(GAITS).map(([name, gait]) => buildMotion(name, gait, names)),
  };
}
