import { fail } from '../../shared/errors.js';
import type { DrawPacket } from '../drawing/draw-packet.js';
import { viewModule } from '../drawing/view-module.js';
import type { RenderFrame } from '../frame.js';
import { type Box, cornersOf, isEmptyBox, type Vector3 } from '../scene/box.js';
import type { FeatureProcessor } from '../scene/feature-processor.js';
import type { Scene } from '../scene/scene.js';
import { Shader } from '../shaders/shader.js';
import { ShaderResourceGroup } from '../shaders/shader-resource-group.js';
import source from './debug-lines.wgsl';

const WHITE = [1, 1, 1];
/** Two of `LineEnd`. */
const LINE_FLOATS = 16;
const LEAST_LINES = 64;
const MAX_LINES = 1 << 20;

const isTriple = (vector: Vector3): boolean =>
  Number.isFinite(vector?.[0]) && Number.isFinite(vector[1]) && Number.isFinite(vector[2]);

/**
 * Unlit lines, one pixel wide, that last for one frame. Main thread only.
 *
 * @example
 * ```ts
 * const lines = scene.enableFeatureProcessor(DebugLines);
 * lines.box(object.measure(), [1, 0, 0]);
 * ```
 */
export class DebugLines implements FeatureProcessor {
  private readonly shader = new Shader({ name: 'debug lines', source, imports: [viewModule], drawList: 'forward' });
  private readonly srg = new ShaderResourceGroup('draw');
  private readonly packet: DrawPacket;
  private floats = new Float32Array(LEAST_LINES * LINE_FLOATS);
  private count = 0;

  /** `scene.enableFeatureProcessor` calls this, and the scene calls `render` and `deactivate`. */
  constructor(scene: Scene) {
    const items = [{ shader: this.shader, topology: 'line-list' as const }];
    this.packet = scene.drawPackets.create({ items, count: 2, srgs: [this.srg] }) as DrawPacket;
  }

  /** In world space, with a linear RGB colour. */
  line(from: Vector3, to: Vector3, color: Vector3 = WHITE): void {
    if (!isTriple(from) || !isTriple(to) || !isTriple(color)) {
      fail('invalid-argument', "a line's ends and colour must each be three finite numbers");
    }
    if (this.count === MAX_LINES) fail('limit-exceeded', `a frame has at most ${MAX_LINES} debug lines`);
    let at = LINE_FLOATS * this.count++;
    if (at === this.floats.length) {
      const larger = new Float32Array(2 * at);
      larger.set(this.floats);
      this.floats = larger;
    }
    for (const vector of [from, color, to, color]) {
      for (let axis = 0; axis < 3; axis++) this.floats[at++] = vector[axis];
      this.floats[at++] = 1;
    }
  }

  /** The twelve edges of a box. */
  box(box: Readonly<Box>, color: Vector3 = WHITE): void {
    const corners = isEmptyBox(box) ? [] : cornersOf(box);
    for (const [index, corner] of corners.entries()) {
      for (const bit of [1, 2, 4]) if (!(index & bit)) this.line(corner, corners[index | bit], color);
    }
  }

  render({ views }: RenderFrame): void {
    const { count } = this;
    if (count === 0) return;
    // Each length has a buffer of its own, so there are few lengths.
    const room = Math.max(2 ** Math.ceil(Math.log2(count)), LEAST_LINES);
    this.srg.set('lineEnds', this.floats.subarray(0, room * LINE_FLOATS)).compile();
    this.packet.setInstanceCount(count);
    this.count = 0;
    for (const view of views) view.drawLists.addDrawPacket(this.packet, 0);
  }

  deactivate(): void {
    this.packet.dispose();
    this.shader.dispose();
  }
}
