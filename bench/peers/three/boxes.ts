import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { attribute } from 'three/tsl';
import * as three from 'three/webgpu';
import { CAMERA_FOV, cameraPositionAt, SUN } from '../../../src/demos/box-field.js';
import { HEIGHT, WIDTH } from '../../trial.js';
import { batchesOf, FAR, fieldOf, NEAR, vectorAt } from '../boxes.js';
import { onStage } from '../stage.js';
import { createView, type View } from './view.js';

type Field = ReturnType<typeof fieldOf>;
/** Fills the scene, and returns what moves it. */
type Form = (view: View, field: Field) => ((time: number) => void) | undefined;

const boxOf = ({ sizes }: Field, mesh: number): three.BoxGeometry => new three.BoxGeometry(...vectorAt(sizes, mesh));

function createMeshes(field: Field): three.Mesh[] {
  const materials = field.materials.map(
    ({ baseColor, roughness }) => new three.MeshStandardMaterial({ color: new three.Color(...baseColor), roughness }),
  );
  const geometries = Array.from({ length: field.sizes.length / 3 }, (_, mesh) => boxOf(field, mesh));
  return Array.from(field.meshOf, (geometry, box) => {
    const mesh = new three.Mesh(geometries[geometry], materials[field.materialOf[box]]);
    mesh.position.fromArray(field.positions, 3 * box);
    return mesh;
  });
}

/** One material for all, which reads colour and roughness from an attribute. */
function createSharedMaterial(): three.Material {
  const look = attribute('look', 'vec4');
  return new three.MeshStandardNodeMaterial({ colorNode: look.rgb, roughnessNode: look.a });
}

/** Each vertex has its box's colour and roughness. */
function createPaintedBoxes(field: Field): three.BufferGeometry[] {
  return Array.from(field.materialOf, (material, box) => {
    const { baseColor, roughness } = field.materials[material];
    const looks = new Array(24).fill([...baseColor, roughness]).flat();
    return boxOf(field, box).deleteAttribute('uv').setAttribute('look', new three.Float32BufferAttribute(looks, 4));
  });
}

function freeze({ scene, renderer }: View): undefined {
  scene.updateMatrixWorld(true);
  scene.traverse((object) => {
    object.matrixAutoUpdate = object.matrixWorldAutoUpdate = object.frustumCulled = false;
  });
  renderer.sortObjects = false;
}

const FORMS: Record<string, Form> = {
  plain({ scene }, field) {
    const meshes = createMeshes(field);
    for (const mesh of meshes) scene.add(mesh);
    if (!field.isMoving) return;
    return (time) => {
      for (let box = 0; box < meshes.length; box++) {
        const sine = Math.sin((time + box) / 2);
        const cosine = Math.cos((time + box) / 2);
        meshes[box].position.y = field.positions[3 * box + 1] + 2 * sine * cosine;
        meshes[box].quaternion.set(0, sine, 0, cosine);
      }
    };
  },

  instanced(view, field) {
    const material = createSharedMaterial();
    const batches = batchesOf(field);
    const meshes = batches.map(({ mesh, count, matrices, colors, roughnesses }) => {
      const looks = colors.map((value, at) => (at % 4 === 3 ? roughnesses[at >> 2] : value));
      const geometry = boxOf(field, mesh).setAttribute('look', new three.InstancedBufferAttribute(looks, 4));
      const instances = new three.InstancedMesh(geometry, material, count);
      instances.instanceMatrix = new three.StorageInstancedBufferAttribute(matrices, 16);
      view.scene.add(instances);
      return instances;
    });
    freeze(view);
    return (time) => {
      for (const [index, batch] of batches.entries()) {
        batch.move(time);
        meshes[index].instanceMatrix.needsUpdate = true;
      }
    };
  },

  bundled(view, field) {
    const group = new three.BundleGroup();
    for (const mesh of createMeshes(field)) group.add(Object.assign(mesh, { static: true }));
    view.scene.add(group);
    freeze(view);
    // Even frozen objects are walked, unless the scene is told to leave its matrices alone.
    view.scene.updateMatrixWorld = () => {};
  },

  // Sorting and culling each box would spare the GPU, but it is the CPU that is timed.
  batched(view, field) {
    const { count, positions } = field;
    const batch = new three.BatchedMesh(count, 24 * count, 36 * count, createSharedMaterial());
    batch.sortObjects = batch.perObjectFrustumCulled = false;
    for (const [box, geometry] of createPaintedBoxes(field).entries()) {
      const place = new three.Matrix4().makeTranslation(...vectorAt(positions, box));
      batch.setMatrixAt(batch.addInstance(batch.addGeometry(geometry)), place);
    }
    view.scene.add(batch);
    return freeze(view);
  },

  merged(view, field) {
    const boxes = createPaintedBoxes(field).map((box, index) => box.translate(...vectorAt(field.positions, index)));
    view.scene.add(new three.Mesh(mergeGeometries(boxes), createSharedMaterial()));
    return freeze(view);
  },
};

export default onStage(async (canvas, setup) => {
  const view = await createView(canvas, SUN);
  const move = FORMS[setup.mode](view, fieldOf(setup));
  const camera = new three.PerspectiveCamera(CAMERA_FOV, WIDTH / HEIGHT, NEAR, FAR);
  return (time) => {
    move?.(time);
    camera.position.fromArray(cameraPositionAt(time));
    camera.lookAt(0, 0, 0);
    view.draw(camera);
  };
});
