import * as lite from '@babylonjs/lite';
import { mat4 } from 'wgpu-matrix';
import { CROWD_FOV, CROWD_SUN, createStepper, type Foxes, jsonBytesOf, loadFoxes } from '../foxes.js';
import { onStage } from '../stage.js';
import { createView, type View } from './view.js';

function withoutTextures(file: ArrayBuffer): ArrayBuffer {
  const copy = file.slice(0);
  const bytes = jsonBytesOf(copy);
  const json = { ...JSON.parse(new TextDecoder().decode(bytes)), materials: [{}], textures: [], images: [] };
  new TextEncoder().encodeInto(JSON.stringify(json), bytes.fill(' '.charCodeAt(0)));
  return copy;
}

/** A clone would share its skeleton, so the file is loaded for each fox. They share the first one's material. */
async function addSkeletons({ engine, scene }: View, { file, members }: Foxes): Promise<(step: number) => void> {
  const manager = lite.createAnimationManager({ engine });
  lite.enableAnimationBlending(manager);
  const bare = withoutTextures(file);
  let material: lite.Mesh['material'] | undefined;
  for (const { position, heading, phases, weights } of members) {
    const model = await lite.loadGltf(engine, material ? bare : file);
    const [mesh] = lite.getContainerMeshes(model);
    material ??= mesh.material;
    mesh.material = material;
    const root = model.entities[0] as lite.SceneNode;
    root.position.set(...position);
    root.rotation.y = heading;
    lite.addToScene(scene, root);
    for (const [layer, group] of (model.animationGroups ?? []).slice(-2).entries()) {
      lite.addAnimationGroup(manager, group);
      lite.playAnimation(group);
      lite.setAnimationWeight(group, weights[layer]);
      group.loopAnimation = true;
      group.currentTime = phases[layer] * group.duration;
    }
  }
  return (step) => lite.updateAnimationManager(manager, 1000 * step);
}

/** Bone matrices baked into a texture and mixed by the vertex shader. A fox's two motions then share one phase. */
async function addBaked({ engine, scene }: View, { file, members }: Foxes): Promise<(step: number) => void> {
  const model = await lite.loadGltf(engine, file);
  const [mesh] = lite.getContainerMeshes(model);
  const groups = (model.animationGroups ?? []).slice(-2);
  lite.addToScene(scene, model.entities[0]);
  const baked = lite.attachVat(engine, mesh, lite.bakeVat(engine, mesh, groups));
  const [first, second] = groups.map(({ name }) => baked.clips[name]);
  const rowsOf = ({ fromRow, frameCount }: lite.VatClip): number[] => [fromRow, fromRow + frameCount - 1];
  const matrices = members.flatMap(({ position, heading }) => [...mat4.rotateY(mat4.translation(position), heading)]);
  lite.setThinInstances(mesh, new Float32Array(matrices), members.length);
  const blends = members.flatMap(({ phases, weight }) => [
    ...[...rowsOf(first), phases[0] * first.frameCount, first.fps],
    ...[...rowsOf(second), weight, second.fps],
  ]);
  baked.setInstancesBlend(new Float32Array(blends));
  return (step) => baked.update(step);
}

export default onStage(async (canvas, setup) => {
  const foxes = await loadFoxes(setup);
  const { near, far, target, cameraAt } = foxes;
  const view = await createView(canvas, { sun: CROWD_SUN, fov: CROWD_FOV, near, far }, target);
  const animate = await (setup.mode === 'plain' ? addSkeletons : addBaked)(view, foxes);
  await lite.registerScene(view.scene);
  const stepTo = createStepper();
  return (time) => {
    animate(stepTo(time));
    view.draw(cameraAt(time));
  };
});
