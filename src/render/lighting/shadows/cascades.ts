import type { Box } from '../../scene/box.js';
import { dot } from '../../scene/vectors.js';
import type { Lens } from '../lens.js';
import { axesFacing, BORDER_TEXELS, parallelLens, type ShadowLens } from './shadow-lens.js';
import type { SizedShadowSettings } from './shadow-settings.js';

/** Each cascade reaches this many times further than the last. */
const SPLIT_RATIO = 3.5;
/** The part of a map's half width in which it hands over to the next. Also in shadows.wgsl. */
const HAND_OVER = 0.08;

/** Rounds up to a quarter octave, so that a size stays put while what it follows changes a little. */
const steady = (value: number): number => 2 ** (Math.ceil(4 * Math.log2(value)) / 4);

/** The least and greatest value that `axis` · point takes in a box. */
function extent({ min, max }: Box, axis: readonly number[]): [number, number] {
  const span: [number, number] = [0, 0];
  for (let at = 0; at < 3; at++) {
    span[0] += Math.min(min[at] * axis[at], max[at] * axis[at]);
    span[1] += Math.max(min[at] * axis[at], max[at] * axis[at]);
  }
  return span;
}

/** How far from its axis a camera sees at a depth. */
function cornerDistance(p: ArrayLike<number>, depth: number): number {
  const reach = (axis: number) => (Math.abs(p[8 + axis] * depth - p[12 + axis]) + p[15] - p[11] * depth) / p[axis * 5];
  return Math.hypot(reach(0), reach(1));
}

/** The depths at which cascades start, and at which the last ends. */
function splitDepths({ viewToClip }: Lens, nearest: number, farthest: number, most: number): number[] {
  if (viewToClip[11] === 0) {
    const count = Math.min(Math.ceil((farthest - nearest) / cornerDistance(viewToClip, 0) / 2), most);
    const step = steady((farthest - nearest) / count);
    return Array.from({ length: count + 1 }, (_, index) => nearest + index * step);
  }
  // Inner splits are powers of the ratio, so they stay where they are as the camera moves through the scene.
  const depths = [steady(farthest)];
  let split = SPLIT_RATIO ** Math.floor(Math.log(depths[0] / 1.5) / Math.log(SPLIT_RATIO));
  for (; depths.length < most && split > nearest; split /= SPLIT_RATIO) depths.unshift(split);
  return [0, ...depths];
}

/**
 * The shadow views of a directional light, finest first. Each holds a sphere round a slice of the camera's view and
 * moves by whole texels, so shadow edges do not crawl as the camera turns or moves. One that can hold the whole scene
 * does so, and is the last.
 */
export function fitCascades(
  camera: Lens,
  direction: readonly number[],
  bounds: Box,
  { distance, cascades, sunMapSize: size }: SizedShadowSettings,
): ShadowLens[] {
  const m = camera.worldToView;
  const forward = [-m[2], -m[6], -m[10]];
  const eye = [0, 4, 8].map((at) => -(m[at] * m[12] + m[at + 1] * m[13] + m[at + 2] * m[14]));
  const axes = axesFacing(direction);
  const [across, up, back] = axes.map((axis) => extent(bounds, axis));
  const sceneRadius = Math.max(across[1] - across[0], up[1] - up[0]) / 2;
  // Room for vertices that a material displaces, and for a flat scene.
  const margin = 0.1 * Math.max(back[1] - back[0], sceneRadius);
  const sceneDepths = extent(bounds, forward).map((depth) => depth - m[14]);
  const nearest = Math.max(sceneDepths[0] - margin, camera.near);
  const farthest = Math.min(sceneDepths[1] + margin, camera.far, distance);
  if (!(farthest > nearest && sceneRadius > 0 && margin < Infinity)) return [];

  const depths = splitDepths(camera, nearest, farthest, cascades);
  const lenses: ShadowLens[] = [];
  for (let index = 1; index < depths.length; index++) {
    const [from, to] = [depths[index - 1], depths[index]];
    const [fromCorner, toCorner] = [from, to].map((depth) => cornerDistance(camera.viewToClip, depth));
    const middle = Math.min((from + to) / 2 + (toCorner ** 2 - fromCorner ** 2) / (2 * (to - from)), to);
    const sliceRadius = Math.fround(Math.hypot(to - middle, toCorner));
    const holdsScene = sceneRadius <= sliceRadius * 1.25;
    const half = (holdsScene ? steady(sceneRadius) : sliceRadius) / (1 - HAND_OVER - (2 * BORDER_TEXELS) / size);
    const texel = (2 * half) / size;
    const center = [across, up].map(([least, most], axis) => {
      const wanted = holdsScene ? (least + most) / 2 : dot(axes[axis], eye) + dot(axes[axis], forward) * middle;
      return Math.round(wanted / texel) * texel;
    });
    lenses.push(parallelLens(axes, [...center, back[1] + margin], half, back[1] - back[0] + 2 * margin, size));
    if (holdsScene) break;
  }
  return lenses;
}
