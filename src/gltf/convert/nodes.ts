import { fail } from '../../shared/errors.js';
import type { SkinData } from '../../shared/model-rig.js';
import type { NodeJson } from '../file/gltf-schema.js';
import type { GltfFile } from '../file/open-gltf.js';
import type { GltfNode } from '../gltf-data.js';
import { label } from '../load-context.js';
import type { MeshTable } from './meshes.js';
import { convertCamera, convertInstances, convertLight, convertSkin } from './node-parts.js';
import { chooseNodes } from './node-tree.js';
import { transformOf } from './transform.js';

export interface ConvertedNodes {
  nodes: GltfNode[];
  skins: SkinData[];
  /** For each of the file's nodes, its index in `nodes`, or -1. */
  places: Int32Array;
}

/** The nodes of the chosen scene, with all that hangs on them. */
export function convertNodes(file: GltfFile, meshes: MeshTable): ConvertedNodes {
  const { json, context } = file;
  const { order, parents, inScene } = chooseNodes(file);
  const places = new Int32Array(json.nodes.length).fill(-1);
  for (const [place, index] of order.entries()) places[index] = place;
  const skins: SkinData[] = [];
  const skinPlaces = new Map<number, number>();

  const attachMesh = (node: GltfNode, source: NodeJson, index: number, title: string): void => {
    const { parts, lastJoint, morphWeights } = meshes.add(index, title);
    node.meshes = parts;
    const instancing = source.extensions?.EXT_mesh_gpu_instancing;
    const instances = instancing && convertInstances(file, instancing.attributes, parts.length, title);
    if (instances) node.instances = instances;
    else context.spend('objects', parts.length, title);
    if (morphWeights.length > 0) {
      context.spend('decodedBytes', morphWeights.length * 4, title);
      node.morphWeights = morphWeights.map((weight, i) => source.weights?.[i] ?? weight);
    }
    if (source.skin === undefined || lastJoint < 0) return;
    const { length } = json.skins[source.skin].joints;
    if (lastJoint >= length) {
      fail('invalid-file', `the mesh of ${title} uses joint ${lastJoint}, but skin ${source.skin} has only ${length}`);
    }
    node.skin = skinPlaces.get(source.skin) ?? skins.push(convertSkin(file, source.skin, places)) - 1;
    skinPlaces.set(source.skin, node.skin);
  };

  context.spend('objects', order.length, 'the scene');
  const nodes = order.map((index) => {
    const source = json.nodes[index];
    const { name, mesh, camera, extensions } = source;
    const title = label('node', index, name);
    const { isSheared, position, rotation, scale } = transformOf(source);
    if (isSheared) context.warn(`the matrix of ${title} has shear, which glTF forbids; it is dropped`);
    const visible = extensions?.KHR_node_visibility?.visible ?? true;
    const node: GltfNode = { name, parent: places[parents[index]] ?? -1, position, rotation, scale, visible };
    if (!inScene[index]) return node;
    if (mesh !== undefined) attachMesh(node, source, mesh, title);
    if (camera !== undefined) node.camera = convertCamera(file, camera, title);
    if (extensions?.KHR_lights_punctual) node.light = convertLight(file, extensions.KHR_lights_punctual.light, title);
    return node;
  });
  return { nodes, skins, places };
}
