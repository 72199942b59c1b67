import { type CrowdMember, listCrowd } from '../../src/demos/crowd.js';
import type { Setup } from '../trial.js';

// The light and the camera of `createCrowd`.
export const CROWD_SUN = { direction: [-0.5, -0.8, -0.4], intensity: 3 };
export const CROWD_FOV = 45;

type Vector = [number, number, number];

export interface Foxes {
  file: ArrayBuffer;
  /** `weights` are those of the file's last two motions, and add up to 1. */
  members: (CrowdMember & { position: Vector; weights: [number, number] })[];
  near: number;
  far: number;
  target: Vector;
  cameraAt(time: number): Vector;
}

/** The JSON of a GLB file, which is its first chunk. */
export const jsonBytesOf = (file: ArrayBuffer): Uint8Array =>
  new Uint8Array(file, 20, new DataView(file).getUint32(12, true));

/** Turns a frame's time into the seconds since the frame before. */
export function createStepper(): (time: number) => number {
  let last = 0;
  return (time) => {
    const step = time - last;
    last = time;
    return step;
  };
}

export async function loadFoxes({ count = 1000 }: Setup): Promise<Foxes> {
  const file = await (await fetch('Fox.glb')).arrayBuffer();
  const { accessors, meshes } = JSON.parse(new TextDecoder().decode(jsonBytesOf(file)));
  const { min, max }: Record<string, number[]> = accessors[meshes[0].primitives[0].attributes.POSITION];
  const spacing = 0.8 * Math.max(...max.map((greatest, axis) => greatest - min[axis]));
  const width = (Math.sqrt(count) + 2) * spacing;
  return {
    file,
    members: listCrowd(count).map((member) => ({
      ...member,
      position: [member.x * spacing, -min[1], member.z * spacing],
      weights: [1 - member.weight, member.weight],
    })),
    near: width / 100,
    far: width * 4,
    target: [0, spacing / 2, 0],
    cameraAt(time) {
      const angle = 0.5 + time / 10;
      return [0.95 * width * Math.sin(angle), 0.45 * width, 0.95 * width * Math.cos(angle)];
    },
  };
}
