import { fail } from '../../shared/errors.js';
import type { GltfFile } from '../file/open-gltf.js';
import { at, label, quote } from '../load-context.js';

/** The nodes that one scene needs. Every number is one of the file's node indices. */
export interface NodeTree {
  /** Parents before children. */
  order: number[];
  /** By node; -1 for none. */
  parents: Int32Array;
  /** By node. The others in `order` are joints or ancestors from outside the scene, which give only a transform. */
  inScene: Uint8Array;
}

function sceneRoots({ json, context }: GltfFile): number[] | undefined {
  const { scenes } = json;
  const wanted = context.options.scene;
  if (wanted === undefined) {
    return scenes.length === 0 ? undefined : at(scenes, json.scene ?? 0, 'scene', 'the file').nodes;
  }
  const scene = typeof wanted === 'number' ? scenes[wanted] : scenes.find(({ name }) => name === wanted);
  if (scene) return scene.nodes;
  const names = scenes.slice(0, 20).map(({ name }, index) => label('scene', index, name));
  const asked = typeof wanted === 'number' ? wanted : quote(wanted);
  return fail('not-found', `there is no scene ${asked}; it has ${names.join(', ') || 'none'}`);
}

/** Checks that the nodes form trees, and picks those of the chosen scene. A file with no scenes shows them all. */
export function chooseNodes(file: GltfFile): NodeTree {
  const { nodes, skins } = file.json;
  const name = (index: number): string => label('node', index, nodes[index].name);
  const parents = new Int32Array(nodes.length).fill(-1);
  nodes.forEach((node, index) => {
    if (node.children.length > 1) node.children = [...new Set(node.children)];
    for (const child of node.children) {
      if (child >= nodes.length) at(nodes, child, 'node', name(index));
      if (parents[child] >= 0) {
        fail(
          'invalid-file',
          `${name(child)} has two parents, or is in a cycle: ${name(parents[child])} and ${name(index)}`,
        );
      }
      parents[child] = index;
    }
  });

  const all: number[] = [];
  const depths = new Uint32Array(nodes.length);
  const stack = [...parents.keys()].filter((index) => parents[index] < 0).reverse();
  for (let index = stack.pop(); index !== undefined; index = stack.pop()) {
    all.push(index);
    depths[index] = (depths[parents[index]] ?? 0) + 1;
    if (depths[index] > file.context.limits.depth) file.context.check('depth', depths[index], name(index));
    const { children } = nodes[index];
    for (let i = children.length - 1; i >= 0; i--) stack.push(children[i]);
  }
  if (all.length < nodes.length) {
    // Climbing from a node that no root reaches must end up going round the cycle.
    let index = depths.indexOf(0);
    for (let steps = 0; steps < nodes.length; steps++) index = parents[index];
    fail('invalid-file', `${name(index)} is its own ancestor: the nodes form a cycle`);
  }

  const roots = sceneRoots(file);
  const inScene = new Uint8Array(nodes.length).fill(roots ? 0 : 1);
  for (const root of roots ?? []) {
    at(nodes, root, 'node', 'the scene');
    inScene[root] = 1;
  }
  for (const index of all) inScene[index] |= inScene[parents[index]] ?? 0;

  const needed = inScene.slice();
  const usedSkins = new Map(
    nodes.flatMap(({ skin }, index) => (inScene[index] && skin !== undefined ? [[skin, index]] : [])),
  );
  for (const [skin, user] of usedSkins) {
    for (const joint of at(skins, skin, 'skin', name(user)).joints) {
      at(nodes, joint, 'node', `skin ${skin}`);
      needed[joint] = 1;
    }
  }
  for (let i = all.length - 1; i >= 0; i--) if (needed[all[i]] && parents[all[i]] >= 0) needed[parents[all[i]]] = 1;
  return { order: all.filter((index) => needed[index]), parents, inScene };
}
