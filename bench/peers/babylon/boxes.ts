import { Color3, Constants, CreateBox, type Mesh, PBRMaterial, Quaternion, type Scene } from '@babylonjs/core';
import { CAMERA_FOV, cameraPositionAt, SUN } from '../../../src/demos/box-field.js';
import { batchesOf, FAR, fieldOf, NEAR, vectorAt } from '../boxes.js';
import { onStage } from '../stage.js';
import { createView, type View } from './view.js';

type Field = ReturnType<typeof fieldOf>;
type Move = ((time: number) => void) | undefined;

function createMaterial(scene: Scene, color: number[], roughness: number): PBRMaterial {
  return Object.assign(new PBRMaterial('', scene), { albedoColor: Color3.FromArray(color), metallic: 0, roughness });
}

function createBox(scene: Scene, { sizes }: Field, mesh: number): Mesh {
  const [width, height, depth] = vectorAt(sizes, mesh);
  return CreateBox('', { width, height, depth }, scene);
}

function addMeshes(scene: Scene, field: Field): Move {
  const { positions, meshOf, materialOf } = field;
  const materials = field.materials.map(({ baseColor, roughness }) => createMaterial(scene, baseColor, roughness));
  const firsts: Mesh[] = [];
  const meshes = Array.from(meshOf, (geometry, box) => {
    const mesh = firsts[geometry]?.clone('', null, true) ?? createBox(scene, field, geometry);
    firsts[geometry] ??= mesh;
    mesh.material = materials[materialOf[box]];
    mesh.position.fromArray(positions, 3 * box);
    mesh.rotationQuaternion = Quaternion.Identity();
    return mesh;
  });
  if (!field.isMoving) return;
  return (time) => {
    for (let box = 0; box < meshes.length; box++) {
      const sine = Math.sin((time + box) / 2);
      const cosine = Math.cos((time + box) / 2);
      meshes[box].position.y = positions[3 * box + 1] + 2 * sine * cosine;
      meshes[box].rotationQuaternion?.set(0, sine, 0, cosine);
    }
  };
}

function addThinInstances(scene: Scene, field: Field): Move {
  const batches = batchesOf(field, { byRoughness: true });
  const materials = new Map<number, PBRMaterial>();
  const meshes = batches.map(({ mesh: geometry, matrices, colors, roughnesses: [roughness] }) => {
    if (!materials.has(roughness)) materials.set(roughness, createMaterial(scene, [1, 1, 1], roughness));
    const mesh = createBox(scene, field, geometry);
    mesh.material = materials.get(roughness) ?? null;
    mesh.doNotSyncBoundingInfo = true;
    mesh.thinInstanceSetBuffer('matrix', matrices, 16, false);
    mesh.thinInstanceSetBuffer('color', colors, 4, true);
    return mesh;
  });
  return (time) => {
    for (const [index, batch] of batches.entries()) {
      batch.move(time);
      meshes[index].thinInstanceBufferUpdated('matrix');
    }
  };
}

/** Records one frame's commands, and from then on replays them without looking at the meshes. */
async function takeSnapshot({ engine, scene, draw }: View): Promise<void> {
  for (const mesh of scene.meshes) mesh.freezeWorldMatrix().alwaysSelectAsActiveMesh = true;
  // The recorded frame must have every mesh in it, so all pipelines are made first.
  draw(cameraPositionAt(0));
  await scene.whenReadyAsync();
  scene.freezeMaterials();
  engine.snapshotRenderingMode = Constants.SNAPSHOTRENDERING_FAST;
  engine.snapshotRendering = true;
}

export default onStage(async (canvas, setup) => {
  const view = await createView(canvas, { sun: SUN, fov: CAMERA_FOV, near: NEAR, far: FAR });
  const { scene } = view;
  // Each new material would otherwise visit every mesh.
  scene.blockMaterialDirtyMechanism = true;
  const move = (setup.mode === 'thin-instances' ? addThinInstances : addMeshes)(scene, fieldOf(setup));
  scene.blockMaterialDirtyMechanism = false;
  await scene.whenReadyAsync();
  if (setup.mode !== 'plain') await takeSnapshot(view);
  return (time) => {
    move?.(time);
    view.draw(cameraPositionAt(time));
  };
});
