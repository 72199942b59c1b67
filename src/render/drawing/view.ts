import type { Vector3 } from '../scene/box.js';
import { ALL_LAYERS } from '../scene/jobs/columns.js';
import { invert, multiply } from '../scene/vectors.js';
import type { ShaderOptionValues } from '../shaders/shader-options.js';
import { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import { DrawListContext } from './draw-list-context.js';

/** The floats of `ViewConstants` in view.wgsl: four matrices and then these. */
const POSITION = 64;
const TILE = 76;
const CONSTANT_FLOATS = 80;

/** The tile of a picture that is drawn in one piece. */
export const WHOLE_PICTURE: readonly number[] = [0, 0, 1, 1];

/** What a camera or a light sees. Matrices are column-major, and depth runs from 1 at the near plane to 0. Main thread only. */
export class View {
  /** Holds `view`, and whatever else feature processors put there. */
  readonly srg: ShaderResourceGroup;
  readonly drawLists = new DrawListContext();
  readonly worldToView = new Float64Array(16);
  readonly viewToClip = new Float64Array(16);
  readonly worldToClip = new Float64Array(16);
  readonly clipToWorld = new Float64Array(16);
  /** These five follow from the matrices. A camera's near and far can be very far apart; see `scene.bounds`. */
  position: Vector3 = [0, 0, 0];
  forward: Vector3 = [0, 0, -1];
  near = 0;
  far = 0;
  isOrthographic = false;
  /** Of its target, in pixels. */
  width = 1;
  height = 1;
  /** It sees the objects whose layers share a bit with these. */
  layers = ALL_LAYERS;
  /** Where levels of detail count their distance from. Default: where the scene's camera is. */
  levelOrigin: Vector3 | undefined;
  /** System options for every shader that draws it. Replace the object to change them. */
  shaderOptions: ShaderOptionValues | undefined;
  /** @internal While a picture is drawn in tiles, the view of all of it. */
  whole: View | undefined;
  /** @internal `tile` of view.wgsl. */
  tile = WHOLE_PICTURE;
  private readonly constants = new Float32Array(CONSTANT_FLOATS);
  private readonly constantWords = new Uint32Array(this.constants.buffer);

  constructor(readonly name = 'view') {
    this.srg = new ShaderResourceGroup('view', { name });
  }

  /** `worldToView` must only turn and move. */
  setMatrices(worldToView: ArrayLike<number>, viewToClip: ArrayLike<number>): void {
    const { worldToView: v, viewToClip: p } = this;
    v.set(worldToView);
    p.set(viewToClip);
    multiply(p, v, this.worldToClip);
    invert(this.worldToClip, this.clipToWorld);
    const along = (at: number): number => -(v[at] * v[12] + v[at + 1] * v[13] + v[at + 2] * v[14]);
    this.position = [along(0), along(4), along(8)];
    this.forward = [-v[2], -v[6], -v[10]];
    this.isOrthographic = p[11] === 0;
    this.near = this.isOrthographic ? (p[14] - 1) / p[10] : p[14] / (1 + p[10]);
    this.far = p[14] / p[10];
  }

  /** How far a point is along the forward axis, which is a packet's depth. */
  depthOf(point: Vector3): number {
    const v = this.worldToView;
    return -(v[2] * point[0] + v[6] * point[1] + v[10] * point[2] + v[14]);
  }

  /** @internal Puts the constants into the resource group. */
  publish(time: number): void {
    const { constants, position, forward } = this;
    constants.set(this.worldToView, 0);
    constants.set(this.viewToClip, 16);
    constants.set(this.worldToClip, 32);
    constants.set(this.clipToWorld, 48);
    constants.set(
      [...position, time, this.width, this.height, this.near, Math.min(this.far, 3e38), ...forward],
      POSITION,
    );
    this.constantWords[TILE - 1] = Number(this.isOrthographic);
    constants.set(this.tile, TILE);
    this.srg.set('view', constants);
    this.srg.compile();
  }
}
