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
const MAX_LINES = 1 << 20;

/**
 * Unlit lines, one pixel wide, that last for one frame. Main thread only.
 *
 * @example
 * const lines = scene.enableFeatureProcessor(DebugLines);
 * lines.box(object.measure(), [1, 0, 0]);
 */
export class DebugLines implements FeatureProcessor {
  private readonly shader = new Shader({ name: 'debug lines', source, imports: [viewModule], drawList: 'forward' });
  private readonly srg = new ShaderResourceGroup('draw');
  private readonly packet: DrawPacket;
  private floats: number[] = [];

  /** `scene.enableFeatureProcessor` calls this, and the scene calls `render` and `deactivate`. */
  constructor(scene: Scene) {
    const items = [{ shader: this.shader, topology: 'line-list' as const }];
    this.packet = scene.drawPackets.create({ items, count: 2, srgs: [this.srg] }) as DrawPacket;
  }

  /** In world space, with a linear RGB colour. */
  line(from: Vector3, to: Vector3, color: Vector3 = WHITE): void {
    const floats = [from, color, to, color].flatMap((vector) => [vector[0], vector[1], vector[2], 1]);
    if (!floats.every(Number.isFinite))
      fail('invalid-argument', "a line's ends and colour must each be three finite numbers");
    if (this.floats.length >= MAX_LINES * LINE_FLOATS)
      fail('limit-exceeded', `a frame has at most ${MAX_LINES} debug lines`);
    this.floats.push(...floats);
  }

  /** The twelve edges of a box. */
  box(box: Readonly<Box>, color: Vector3 = WHITE): void {
    const corners = isEmptyBox(box) ? [] : cornersOf(box);
    for (const [index, corner] of corners.entries()) {
      for (const bit of [1, 2, 4]) if (!(index & bit)) this.line(corner, corners[index | bit], color);
    }
  }

  render({ views }: RenderFrame): void {
    if (this.floats.length === 0) return;
    this.srg.set('lineEnds', new Float32Array(this.floats)).compile();
    this.packet.setInstanceCount(this.floats.length / LINE_FLOATS);
    this.floats = [];
    for (const view of views) view.drawLists.addDrawPacket(this.packet, 0);
  }

  deactivate(): void {
    this.packet.dispose();
    this.shader.dispose();
  }
}
