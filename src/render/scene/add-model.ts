import { fail } from '../../shared/errors.js';
import { addObject, addWhole, type ObjectOptions, type Placement } from './add-object.js';
import { Camera } from './camera.js';
import type { Model, ModelMesh, ModelNode, RigRows } from './model.js';
import { ModelInstance } from './model-instance.js';
import type { Scene } from './scene.js';
import type { SceneObject } from './scene-object.js';

/** Makes the objects of one instance of a model. */
class InstanceBuilder {
  private readonly rows: RigRows;
  private readonly inherited: Placement;
  private readonly cameras: { camera: Camera; order: number }[] = [];

  constructor(
    private readonly scene: Scene,
    private readonly instance: ModelInstance,
    root: SceneObject,
    { layers, castsShadow, receivesShadow }: Placement,
  ) {
    this.rows = { root, followers: [], meshes: [] };
    this.inherited = { layers, castsShadow, receivesShadow };
  }

  build(): void {
    const { instance, rows } = this;
    const { nodes, rig } = instance.source.data;
    const objects: SceneObject[] = [];
    const isShown: boolean[] = [];
    for (const [index, node] of nodes.entries()) {
      const { name, parent, position, rotation, scale, visible = true, meshes = [] } = node;
      if (!rig) {
        const placement = { name, parent: objects[parent] ?? rows.root, position, rotation, scale, visible };
        objects[index] = this.addNode(index, node, meshes, placement);
        continue;
      }
      isShown[index] = visible && (isShown[parent] ?? true);
      const placement = { name, parent: rows.root, visible: isShown[index] };
      const rigid = meshes.filter(({ geometry }) => node.skin === undefined || !geometry.checked.joints);
      for (const mesh of meshes) if (!rigid.includes(mesh)) this.addMesh(index, mesh, placement);
      if (rigid.length === 0 && !node.camera && !node.light) continue;
      rows.followers.push({ node: index, object: this.addNode(index, node, rigid, placement) });
    }
    instance.cameras.push(...this.cameras.sort((a, b) => a.order - b.order).map(({ camera }) => camera));
    instance.rig = rig?.attach(rows);
    rows.root.onRemove(() => instance.rig?.dispose());
  }

  private addNode(index: number, node: ModelNode, meshes: readonly ModelMesh[], placement: Placement): SceneObject {
    const { instances, camera, light } = node;
    const isPlain = meshes.length === 1 && !instances;
    const object = isPlain ? this.addMesh(index, meshes[0], placement) : this.add(placement);
    const count = isPlain ? 0 : instances ? instances.positions.length / 3 : 1;
    this.scene.store.reserve(count * meshes.length);
    for (let copy = 0; copy < count; copy++) {
      const slice = (values: Float32Array | undefined, size: number): number[] | undefined =>
        values && [...values.subarray(copy * size, (copy + 1) * size)];
      const [position, scale] = [slice(instances?.positions, 3), slice(instances?.scales, 3)];
      const rotation = slice(instances?.rotations, 4);
      for (const mesh of meshes) this.addMesh(index, mesh, { parent: object, position, rotation, scale });
    }
    if (camera) {
      const { index: order = index, ...options } = camera;
      this.cameras.push({ camera: new Camera({ ...options, object }), order });
    }
    if (light) this.scene.addLight(light, object);
    return object;
  }

  private addMesh(node: number, mesh: ModelMesh, placement: Placement): SceneObject {
    const { geometry, material } = mesh;
    const object = this.add({ ...placement, geometry, material });
    this.rows.meshes.push({ node, object, geometry });
    if (mesh.variants?.size) this.instance.varying.push({ object, mesh });
    return object;
  }

  private add(options: ObjectOptions): SceneObject {
    return addObject(this.scene, { ...this.inherited, ...options });
  }
}

export function addModel(scene: Scene, model: Model, placement: Placement): SceneObject {
  if (model.isDisposed) fail('disposed', `model "${model.name}" was disposed of`);
  return addWhole(scene, { name: model.name, ...placement }, (root) => {
    root.detailed().model = new ModelInstance(model);
    new InstanceBuilder(scene, root.model as ModelInstance, root, placement).build();
  });
}
