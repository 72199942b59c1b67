import type { App } from './app.js';

export interface EntitySnapshot {
  id: number;
  name: string;
  isActive: boolean;
  /** Column-major 4×4. */
  worldMatrix: number[];
}

export interface Snapshot {
  version: 1;
  frameCount: number;
  time: number;
  entities: EntitySnapshot[];
  /** The world matrices of the scene's other objects, such as a model's parts, in the order of their rows. */
  objects: number[][];
}

/** Where everything is, as plain data, for comparing runs. Call it between steps. Main thread only. */
export function takeSnapshot({ frameCount, time, entities, scene }: App): Snapshot {
  const list = [...entities.values()].map(({ id, name, state, object }) => ({
    id,
    name,
    isActive: state === 'active',
    worldMatrix: [...object.worldMatrix],
  }));
  const owned = new Set([...entities.values()].map(({ object }) => object));
  const objects = scene.store.objects.flatMap((object) =>
    object && !object.isRemoved && !owned.has(object) ? [[...object.worldMatrix]] : [],
  );
  return { version: 1, frameCount, time, entities: list, objects };
}
