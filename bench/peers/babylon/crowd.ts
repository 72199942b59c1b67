import { LoadAssetContainerAsync, Quaternion, type TransformNode } from '@babylonjs/core';
import '@babylonjs/loaders/glTF/2.0/glTFLoader.js';
import { CROWD_FOV, CROWD_SUN, createStepper, loadFoxes } from '../foxes.js';
import { onStage } from '../stage.js';
import { createView } from './view.js';

export default onStage(async (canvas, setup) => {
  const { file, members, near, far, target, cameraAt } = await loadFoxes(setup);
  const { scene, draw } = await createView(canvas, { sun: CROWD_SUN, fov: CROWD_FOV, near, far });
  // Motions follow the benchmark's clock, not the wall's.
  let step = 0;
  const animate = scene._animate.bind(scene);
  scene._animate = () => animate(1000 * step);
  const model = await LoadAssetContainerAsync(new Uint8Array(file), scene, {
    pluginExtension: '.glb',
    pluginOptions: { gltf: { animationStartMode: 0 } },
  });
  for (const { position, heading, phases, weights } of members) {
    const { rootNodes, animationGroups } = model.instantiateModelsToScene();
    const root = rootNodes[0] as TransformNode;
    root.position.fromArray(position);
    root.rotationQuaternion = Quaternion.FromEulerAngles(0, heading, 0);
    for (const [layer, group] of animationGroups.slice(-2).entries()) {
      group.weight = weights[layer];
      group.start(true).goToFrame(group.from + phases[layer] * (group.to - group.from));
    }
  }
  await scene.whenReadyAsync();
  scene.freezeMaterials();
  animate(0);
  const stepTo = createStepper();
  return (time) => {
    step = stepTo(time);
    draw(cameraAt(time), target);
  };
});
