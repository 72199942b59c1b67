import type { Assets } from '../assets/runtime/assets.js';
import { createSphere } from '../render/geometry/shapes.js';
import type { Material } from '../render/materials/material.js';
import { Model } from '../render/scene/model.js';
import { hideLoading, showError } from './messages.js';
import { type ModelSource, servedModel } from './model-sources.js';
import type { Viewer } from './viewer.js';
import type { LiveState, ViewerStart } from './viewer-start.js';

function sphereOf(name: string, material: Material): Model {
  const meshes = [{ geometry: createSphere(), material }];
  return new Model({
    name,
    nodes: [{ name, parent: -1, position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], meshes }],
  });
}

/** The model with one material for all its meshes. It takes over the model. */
function dressed(model: Model, material: Material): Model {
  const nodes = model.data.nodes.map((node) => ({
    ...node,
    meshes: node.meshes?.map(({ geometry }) => ({ geometry, material })),
  }));
  return new Model({ ...model.data, nodes, variants: [], resources: [model] });
}

/** Shows what `heddle view` was given, and again whenever its files change. After an error the last good one stays. */
export function showLive(viewer: Viewer, { model, material }: ViewerStart): void {
  const ours = new WeakSet<object>();
  const name = model ?? material ?? '';
  let assets: Assets | undefined;
  const loadMaterial = async (path: string): Promise<Material> => {
    await assets?.refresh();
    assets ??= await (await import('../assets/runtime/assets.js')).openAssets('assets/');
    return (await assets.loadMaterial(path)).create();
  };
  const finish: ModelSource['finish'] = async (load) => {
    const look = material === undefined ? undefined : await loadMaterial(material);
    const result = !look ? await load() : model === undefined ? sphereOf(name, look) : dressed(await load(), look);
    ours.add(result);
    return result;
  };

  let seen: number | undefined;
  const events = new EventSource('events');
  // The server has ended. Another on its port may serve another model.
  events.onerror = () => events.close();
  events.onmessage = ({ data }) => {
    const { version, error }: LiveState = JSON.parse(data);
    const shown = viewer.stage.exhibit?.subject.content;
    // The user may have gone on to a demo, or to a file of their own.
    if (version === seen || (shown !== undefined && !ours.has(shown as object))) return;
    seen = version;
    if (error === undefined)
      return void viewer.open({ ...servedModel(name), finish }, { isReload: shown !== undefined });
    hideLoading();
    showError(error);
  };
}
