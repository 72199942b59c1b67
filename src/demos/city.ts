import type { Scene } from '../render/scene/scene.js';
import { addBoxField, type BoxDemo } from './add-box-field.js';
import { createBoxField } from './box-field.js';
import type { DemoOptions } from './demo.js';

/** Still boxes, each with a geometry of its own, so that nothing can be instanced. */
export function createCity(scene: Scene, { count = 20_000 }: DemoOptions = {}): BoxDemo {
  return addBoxField(scene, createBoxField(count, count));
}
