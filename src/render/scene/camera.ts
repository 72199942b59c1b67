import { fail } from '../../shared/errors.js';
import { checkOptions } from '../../shared/options.js';
import { type Box, cornersOf, isEmptyBox, type Vector3 } from './box.js';
import { ALL_LAYERS } from './jobs/columns.js';
import { checkLayers } from './object-checks.js';
import type { Ray } from './pick.js';
import type { SceneObject } from './scene-object.js';
import { addScaled, cross, dot, length, normalize, scaled, subtract } from './vectors.js';

/** The fields of a new `Camera`. */
export interface CameraOptions {
  name?: string;
  /** Default `'perspective'`. */
  type?: 'perspective' | 'orthographic';
  /** Without one, the camera frames the scene at the first frame that has something in it. */
  position?: Vector3;
  /** Default: the origin. */
  target?: Vector3;
  /** Default: +Y. */
  up?: Vector3;
  /** The vertical field of a perspective camera, in degrees. Default 45. */
  fov?: number;
  /** How much an orthographic camera sees from bottom to top. Default 2. */
  height?: number;
  /** Default: a thousandth of the distance to the target; for an orthographic camera, where the scene begins. */
  near?: number;
  /** Default: past everything. */
  far?: number;
  /** It draws the objects whose layers share a bit with these. Default: all. */
  layers?: number;
  /** An object to ride on, looking down its −Z. `position`, `target` and `up` then do not count. */
  object?: SceneObject;
  /** The part of its whole picture that fills the output, in fractions from the top left. For drawing in tiles. */
  window?: { x: number; y: number; width: number; height: number };
}

/** Where a camera is and the directions of its own axes, which have length 1. */
export interface CameraPose {
  position: Vector3;
  right: Vector3;
  up: Vector3;
  forward: Vector3;
}

/** From above and to the right, so that three sides of a box show. */
const FRAMING_DIRECTION = [0.55, 0.38, 1];
const FRAMING_MARGIN = 1.12;
const LEAST_SIDE = 1e-9;

/** A point of view. Its fields can be set at any time, and each frame takes them as they are when it starts. Main thread only. */
export class Camera {
  name: string;
  type: 'perspective' | 'orthographic';
  position: Vector3 | undefined;
  target: Vector3;
  up: Vector3;
  fov: number;
  height: number;
  near: number | undefined;
  far: number | undefined;
  layers: number;
  object: SceneObject | undefined;
  window: CameraOptions['window'];

  /** Given another camera, it makes a copy. */
  constructor(options: CameraOptions = {}) {
    if (!(options instanceof Camera)) checkOptions('a camera', options, this);
    this.name = options.name ?? 'camera';
    this.type = options.type ?? 'perspective';
    this.position = options.position;
    this.target = options.target ?? [0, 0, 0];
    this.up = options.up ?? [0, 1, 0];
    this.fov = options.fov ?? 45;
    this.height = options.height ?? 2;
    this.near = options.near;
    this.far = options.far;
    this.layers = options.layers ?? ALL_LAYERS;
    this.object = options.object;
    this.window = options.window;
    this.check();
  }

  /** Moves it, along the direction that it has if it has one, until the box fills a picture of that width over height. */
  frame(box: Readonly<Box>, aspect = 1): void {
    if (isEmptyBox(box)) return;
    const back = normalize(this.position ? subtract(this.position, this.target) : FRAMING_DIRECTION);
    const centre = addScaled(box.min, subtract(box.max, box.min), 0.5);
    const { right, up } = poseOf(centre, scaled(back, -1), this.up);
    const slope = Math.tan((this.fov * Math.PI) / 360);
    let [distance, reach] = [0, 0];
    for (const corner of cornersOf(box).map((point) => subtract(point, centre))) {
      const offset = FRAMING_MARGIN * Math.max(Math.abs(dot(corner, up)), Math.abs(dot(corner, right)) / aspect);
      distance = Math.max(distance, offset / slope + dot(corner, back) * FRAMING_MARGIN);
      reach = Math.max(reach, offset);
    }
    this.object = undefined;
    this.target = centre;
    this.position = addScaled(centre, back, distance || 1);
    this.height = 2 * reach || 2;
  }

  /** The ray through a point of a picture with that width over height. `x` and `y` are fractions from the top left. */
  rayThrough(x: number, y: number, aspect: number): Ray {
    const { position, right, up, forward } = this.pose();
    const [left, top, width, height] = this.extent(aspect);
    const offset = addScaled(scaled(right, left + x * width), up, top - y * height);
    if (this.type === 'orthographic')
      return { origin: addScaled(position, offset, 1), direction: forward, layers: this.layers };
    return { origin: position, direction: normalize(addScaled(forward, offset, 1)), layers: this.layers };
  }

  /** @internal */
  pose(): CameraPose {
    if (!this.object) {
      const position = this.position ?? addScaled(this.target, [0, 0, 1], 1);
      return poseOf(position, subtract(this.target, position), this.up);
    }
    const m = this.object.worldMatrix;
    return poseOf([m[12], m[13], m[14]], [-m[8], -m[9], -m[10]], [m[4], m[5], m[6]]);
  }

  /** @internal Left, top, width and height of what the output shows, at a distance of 1 if in perspective. */
  extent(aspect: number): number[] {
    const { x, y, width, height } = this.window ?? { x: 0, y: 0, width: 1, height: 1 };
    const tall = this.type === 'orthographic' ? this.height : 2 * Math.tan((this.fov * Math.PI) / 360);
    const wide = (tall * aspect * height) / width;
    return [(x - 0.5) * wide, (0.5 - y) * tall, width * wide, height * tall];
  }

  private check(): void {
    const { type, fov, height, near, far, position, target, up, window } = this;
    const refuse = (what: string): never => fail('invalid-argument', `camera "${this.name}": ${what}`);
    if (type !== 'perspective' && type !== 'orthographic') refuse(`its type cannot be "${type}"`);
    if (!(fov > 0 && fov < 180)) refuse(`fov must be between 0 and 180 degrees, not ${fov}`);
    if (!(height > 0 && height < Infinity)) refuse(`height must be above 0, not ${height}`);
    if (near !== undefined && !(near < Infinity && near > (type === 'perspective' ? 0 : -Infinity)))
      refuse(`near cannot be ${near}`);
    if (far !== undefined && !(far > (near ?? 0))) refuse(`far must be beyond near, not ${far}`);
    if (!Number.isFinite(dot(position ?? up, up) + dot(target, up)))
      refuse('position, target and up must each be three finite numbers');
    if (position && !this.object && length(subtract(position, target)) === 0)
      refuse('its position and its target are the same point');
    if (window && !(window.width > 0 && window.height > 0 && Number.isFinite(window.x + window.y)))
      refuse('its window is empty');
    checkLayers(this.layers);
  }
}

function poseOf(position: Vector3, direction: Vector3, upward: Vector3): CameraPose {
  const forward = length(direction) > 0 ? normalize(direction) : [0, 0, -1];
  let side = cross(forward, upward);
  // Looking along `upward` leaves the roll open, so take another axis.
  if (!(length(side) > LEAST_SIDE)) side = cross(forward, [0, 0, forward[1] > 0 ? 1 : -1]);
  if (!(length(side) > LEAST_SIDE)) side = cross(forward, [0, 1, 0]);
  const right = normalize(side);
  return { position, right, up: cross(right, forward), forward };
}
