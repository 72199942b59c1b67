import { addObject, type Placement, setLevelRange } from './add-object.js';
import type { ModelInstance } from './model-instance.js';
import type { Scene } from './scene.js';
import type { SceneObject } from './scene-object.js';

function copyOne(scene: Scene, source: SceneObject, placement: Placement): SceneObject {
  const { name, position, rotation, scale, visible, layers, model, part, details } = source;
  const own = { name, position, rotation, scale, visible, layers };
  if (model) {
    const { castsShadow, receivesShadow } = source;
    const copy = model.source.addTo(scene, { ...own, castsShadow, receivesShadow, ...placement });
    (copy.model as ModelInstance).variant = model.variant;
    return copy;
  }
  const copy = addObject(scene, { ...own, ...(part && { ...part, isDeformed: false }), ...placement });
  if (details?.levelRange) setLevelRange(copy, details.levelRange);
  return copy;
}

/** Copies an object and its descendants. A model among them is added anew from its source, without later changes inside it. */
export function addCopy(scene: Scene, source: SceneObject, placement: Placement): SceneObject {
  source.checkAlive();
  const originals = [source];
  for (const object of originals) if (!object.model) for (const child of object.children) originals.push(child);
  const root = copyOne(scene, source, { parent: source.scene === scene ? source.parent : undefined, ...placement });
  const copies = new Map([[source, root]]);
  try {
    for (const object of originals.slice(1)) {
      copies.set(object, copyOne(scene, object, { parent: copies.get(object.parent as SceneObject) }));
    }
  } catch (error) {
    root.remove();
    throw error;
  }
  return root;
}
