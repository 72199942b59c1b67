import type { Scene } from '../render/scene/scene.js';
import { addBoxField, type BoxDemo } from './add-box-field.js';
import { createBoxField } from './box-field.js';
import { DEMO_COUNTS, type DemoOptions } from './demo.js';

/** Still boxes, each with a geometry of its own, so that nothing can be instanced. */
export function createCity(scene: Scene, { count = DEMO_COUNTS.city }: DemoOptions = {}): BoxDemo {
  return addBoxField(scene, createBoxField(count, count));
}
