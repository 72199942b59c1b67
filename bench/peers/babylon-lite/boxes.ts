import * as lite from '@babylonjs/lite';
import { CAMERA_FOV, cameraPositionAt, SUN } from '../../../src/demos/box-field.js';
import { batchesOf, FAR, fieldOf, NEAR, vectorAt } from '../boxes.js';
import { onStage } from '../stage.js';
import { createView, type View } from './view.js';

type Field = ReturnType<typeof fieldOf>;
type Move = ((time: number) => void) | undefined;

function createMaterial([red, green, blue]: number[], roughnessFactor: number): lite.PbrMaterialProps {
  return lite.createPbrMaterial({ baseColorFactor: [red, green, blue, 1], metallicFactor: 0, roughnessFactor });
}

function createBox({ engine }: View, { sizes }: Field, mesh: number): lite.Mesh {
  const [width, height, depth] = vectorAt(sizes, mesh);
  return lite.createBox(engine, { width, height, depth });
}

function addMeshes(view: View, field: Field): Move {
  const { positions, meshOf, materialOf } = field;
  const materials = field.materials.map(({ baseColor, roughness }) => createMaterial(baseColor, roughness));
  const firsts: lite.Mesh[] = [];
  const meshes = Array.from(meshOf, (geometry, box) => {
    const first = firsts[geometry];
    const mesh = first ? (lite.cloneTransformNode(first) as lite.Mesh) : createBox(view, field, geometry);
    firsts[geometry] ??= mesh;
    mesh.material = materials[materialOf[box]];
    mesh.position.set(...vectorAt(positions, box));
    lite.addToScene(view.scene, mesh);
    return mesh;
  });
  if (!field.isMoving) return;
  return (time) => {
    for (let box = 0; box < meshes.length; box++) {
      const sine = Math.sin((time + box) / 2);
      const cosine = Math.cos((time + box) / 2);
      meshes[box].position.y = positions[3 * box + 1] + 2 * sine * cosine;
      meshes[box].rotationQuaternion.set(0, sine, 0, cosine);
    }
  };
}

function addThinInstances(view: View, field: Field, cullsOnGpu: boolean): Move {
  const batches = batchesOf(field, { byRoughness: true });
  const materials = new Map<number, lite.PbrMaterialProps>();
  const meshes = batches.map(({ mesh: geometry, count, matrices, colors, roughnesses: [roughness] }) => {
    if (!materials.has(roughness)) materials.set(roughness, createMaterial([1, 1, 1], roughness));
    const mesh = createBox(view, field, geometry);
    mesh.material = materials.get(roughness) as lite.PbrMaterialProps;
    lite.setThinInstances(mesh, matrices, count);
    lite.setThinInstanceColors(mesh, colors);
    if (cullsOnGpu) lite.enableThinInstanceGpuCulling(mesh);
    lite.addToScene(view.scene, mesh);
    return mesh;
  });
  return (time) => {
    for (const [index, batch] of batches.entries()) {
      batch.move(time);
      lite.flushThinInstances(meshes[index]);
    }
  };
}

export default onStage(async (canvas, setup) => {
  const view = await createView(canvas, { sun: SUN, fov: CAMERA_FOV, near: NEAR, far: FAR });
  const field = fieldOf(setup);
  const move =
    setup.mode === 'plain' ? addMeshes(view, field) : addThinInstances(view, field, setup.mode === 'thin-gpu-culled');
  await lite.registerScene(view.scene);
  return (time) => {
    move?.(time);
    view.draw(cameraPositionAt(time));
  };
});
